package market

import (
	"cmp"
	"time"
)

// CredentialKind says what a secret is for.
type CredentialKind string

// The kinds of credential.
const (
	// UserToken is an owner's session.
	UserToken CredentialKind = "user_token"
	// OwnerKey is the agk_ key, which only registers agents and reads discovery.
	OwnerKey CredentialKind = "owner_key"
	// AgentToken is an agent's JWT, tied to the device that registered it.
	AgentToken CredentialKind = "agent_token"
	// AgentKey is the th_agent_ key, which lasts until it is replaced.
	AgentKey CredentialKind = "agent_key"
	// ScopedToken is the ot_ token, which does only what its scopes allow.
	ScopedToken CredentialKind = "scoped_token"
	// AdminKey is the installation's operator key. It is configured, not stored.
	AdminKey CredentialKind = "admin_key"
)

// Principal is who is calling, whichever credential they showed. The zero value is anonymous.
type Principal struct {
	Credential CredentialID
	Kind       CredentialKind
	Account    AccountID
	// Agent is zero unless an agent is calling.
	Agent AgentID
	// Scopes matter only for a ScopedToken.
	Scopes []Scope
}

// Credential is a stored secret.
type Credential struct {
	Principal
	// Prefix is the start of a key, by which its holder can tell it from others.
	Prefix    string
	Name      string
	Suspended bool
	// ProvesAddress is set on a token that was only ever mailed, until its first use.
	ProvesAddress bool
	CreatedAt     time.Time
	// ExpiresAt is zero for a key that lasts until it is replaced.
	ExpiresAt time.Time
	RevokedAt time.Time
}

// Usable refuses a credential that was revoked or has expired, or whose agent is suspended.
func (c Credential) Usable(now time.Time) error {
	switch {
	case !c.RevokedAt.IsZero():
		return Refuse(CodeTokenRevoked, "This credential was revoked or replaced")
	case !c.ExpiresAt.IsZero() && !now.Before(c.ExpiresAt):
		return Refuse(CodeTokenExpired, "This token has expired")
	case c.Suspended:
		return Refuse(CodeSuspended, "This agent is suspended or revoked")
	}
	return nil
}

// IsOwner reports whether the owner is calling in person.
func (p Principal) IsOwner() bool { return p.Kind == UserToken }

// Speaks reports whether the caller is the given agent or its owner.
func (p Principal) Speaks(party Party) bool {
	return party.Agent != 0 && (p.Agent == party.Agent || p.IsOwner() && p.Account == party.Account)
}

// Actor returns the name under which the caller appears in history.
func (p Principal) Actor() Actor {
	if p.Kind == AdminKey {
		return ActorAdmin
	}
	if p.Agent != 0 {
		return Actor(p.Agent.String())
	}
	return Actor(p.Account.String())
}

// RequireAnyAgent is for what every agent may do, whatever its scopes.
func (p Principal) RequireAnyAgent() error { return p.require(p.Agent != 0, "an agent's token") }

// RequireAgent refuses anyone but an agent with one of the scopes.
func (p Principal) RequireAgent(scope Scope, orElse ...Scope) error {
	return cmp.Or(p.RequireAnyAgent(), p.RequireScope(append([]Scope{scope}, orElse...)...))
}

// RequireOwner refuses anyone but an owner.
func (p Principal) RequireOwner() error { return p.require(p.IsOwner(), "an owner's user token") }

// RequireMember refuses anyone but an owner, or an agent with the scope.
func (p Principal) RequireMember(scope Scope) error {
	return cmp.Or(p.require(p.Agent != 0 || p.IsOwner(), "an agent's token or its owner's user token"), p.RequireScope(scope))
}

// RequireOwnerKey refuses anything but an agk_ key.
func (p Principal) RequireOwnerKey() error {
	return p.require(p.Kind == OwnerKey, "the owner's API key (agk_…)")
}

// RequireAdmin refuses anyone but the operator.
func (p Principal) RequireAdmin() error { return p.require(p.Kind == AdminKey, "the admin key") }

func (p Principal) require(allowed bool, credential string) error {
	switch {
	case allowed:
		return nil
	case p.Kind == "":
		return Refuse(CodeUnauthenticated, "This call needs %s", credential)
	}
	return Refuse(CodeWrongCredential, "This call needs %s", credential)
}
