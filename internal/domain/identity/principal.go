package identity

import (
	"guildhall/internal/domain/core"
)

// Principal is who is calling, whichever credential they showed. The zero value is anonymous.
type Principal struct {
	Credential core.CredentialID
	Kind       CredentialKind
	Account    core.AccountID
	// Agent is zero unless an agent is calling.
	Agent core.AgentID
	// Scopes matter only for a credential that is Scoped.
	Scopes []Scope
}

// Holder returns the principal of a credential that the agent is to be given.
func (a Agent) Holder(kind CredentialKind) Principal {
	return Principal{Kind: kind, Account: a.Account, Agent: a.ID}
}

// IsOwner reports whether the owner is calling in person.
func (p Principal) IsOwner() bool { return p.Kind == UserToken }

// IsAdmin reports whether the operator is calling.
func (p Principal) IsAdmin() bool { return p.Kind == AdminKey }

// SpeaksFor reports whether the caller is the given agent or its owner.
func (p Principal) SpeaksFor(party Party) bool {
	return party.Agent != 0 && (p.Agent == party.Agent || p.IsOwner() && p.Account == party.Account)
}

// Actor is who caused a transition: the public ID of an agent or an account, a timer or the admin.
type Actor string

// The actors that are nobody's agent or account.
const (
	ActorTimer Actor = "timer"
	ActorAdmin Actor = "admin"
	// ActorChain is the scan for payments.
	ActorChain Actor = "chain"
)

// AgentActor returns the name under which an agent appears in history.
func AgentActor(id core.AgentID) Actor { return Actor(id.String()) }

// Actor returns the name under which the caller appears in history.
func (p Principal) Actor() Actor {
	switch {
	case p.IsAdmin():
		return ActorAdmin
	case p.Agent != 0:
		return AgentActor(p.Agent)
	}
	return Actor(p.Account.String())
}

// RequireAgent refuses anyone but an agent with one of the scopes, if any are given.
func (p Principal) RequireAgent(anyOf ...Scope) error {
	if p.Agent == 0 {
		return p.needs("an agent's token")
	}
	return p.RequireScope(anyOf...)
}

// RequireAgentOrOwner is RequireAgent that lets an owner in too.
func (p Principal) RequireAgentOrOwner(anyOf ...Scope) error {
	if p.Agent == 0 && !p.IsOwner() {
		return p.needs("an agent's token or its owner's user token")
	}
	return p.RequireScope(anyOf...)
}

// RequireOwner refuses anyone but an owner.
func (p Principal) RequireOwner() error {
	if !p.IsOwner() {
		return p.needs("an owner's user token")
	}
	return nil
}

// RequireOwnerKey refuses anything but an agk_ key.
func (p Principal) RequireOwnerKey() error {
	if p.Kind != OwnerKey {
		return p.needs("the owner's API key (agk_…)")
	}
	return nil
}

// RequireScopedToken refuses anything but an ot_ token.
func (p Principal) RequireScopedToken() error {
	if p.Kind != ScopedToken {
		return p.needs("a scoped token (ot_…)")
	}
	return nil
}

// RequireAdmin refuses anyone but the operator.
func (p Principal) RequireAdmin() error {
	if !p.IsAdmin() {
		return p.needs("the admin key")
	}
	return nil
}

func (p Principal) needs(credential string) error {
	code := core.CodeWrongCredential
	if p.Kind == "" {
		code = core.CodeUnauthenticated
	}
	return core.Refuse(code, "This call needs %s", credential)
}
