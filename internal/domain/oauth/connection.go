package oauth

import (
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

const (
	// MaxConnections caps an agent's. Hosts abandon theirs without a word, so the longest unused makes room.
	MaxConnections = 20

	codeLifetime = 5 * time.Minute
	idleLifetime = 90 * 24 * time.Hour
)

// Connection is one client's leave to act as one agent. It is a credential from the moment of approval, so whatever
// ends an agent's credentials ends it too, with its code and all its tokens.
type Connection struct {
	identity.Credential
	Client    string
	Redirect  Redirect
	Challenge string
	// SealedTokens are the newest. There are none until the code is redeemed.
	SealedTokens []byte
}

// Connect is an owner's approval, for one of their agents.
func (r Request) Connect(owner identity.Principal, agent identity.Agent, now time.Time) (Connection, error) {
	if agent.Account != owner.Account {
		return Connection{}, core.NotFound(core.KindAgent, agent.ID)
	}
	if agent.Suspended() {
		return Connection{}, identity.AgentSuspended()
	}
	credential := identity.Credential{
		Principal: agent.Holder(identity.Connection), Name: r.ClientName, RedirectHost: r.Redirect.Host(),
		CreatedAt: now, ExpiresAt: now.Add(codeLifetime),
	}
	credential.Scopes = r.Scopes
	return Connection{Credential: credential, Client: r.Client, Redirect: r.Redirect, Challenge: r.Challenge}, nil
}

// Outcome is what a code or a refresh token leads to.
type Outcome int

// The outcomes.
const (
	// Rotate gives new tokens.
	Rotate Outcome = iota + 1
	// Repeat gives the newest again.
	Repeat
	// Revoke ends the connection: two parties have had the same secret, and nothing says which is the thief.
	Revoke
)

// Redeem decides on a code, given the challenge that its verifier yields. A used code revokes only along with
// its verifier, or whoever read it in a browser's history could end the connection.
func (c Connection) Redeem(call TokenCall, challenge string, now time.Time) (Outcome, error) {
	if err := c.admit(call.Client, now); err != nil {
		return 0, err
	}
	switch {
	case call.Redirect != "" && Redirect(call.Redirect) != c.Redirect:
		return 0, core.Refuse(CodeInvalidGrant, "The redirect_uri is not the one that this code was sent to")
	case challenge != c.Challenge:
		return 0, core.Refuse(CodeInvalidGrant, "The code_verifier does not match the code_challenge")
	case c.SealedTokens != nil:
		return Revoke, nil
	}
	return Rotate, nil
}

// Refresh decides on one of the connection's refresh tokens.
func (c Connection) Refresh(call TokenCall, shown RefreshRecord, now time.Time) (Outcome, error) {
	if err := c.admit(call.Client, now); err != nil {
		return 0, err
	}
	switch {
	case shown.Newest:
		return Rotate, nil
	case now.Before(shown.ReplacedAt.Add(refreshGrace)):
		return Repeat, nil
	}
	return Revoke, nil
}

// Renew keeps a connection that is in use, and returns when its new access token expires.
func (c *Connection) Renew(now time.Time) time.Time {
	c.ExpiresAt = now.Add(idleLifetime)
	return now.Add(accessLifetime)
}

// RequireClient refuses a call that names another client. Only a code must name one.
func (c Connection) RequireClient(id string) error {
	if id != "" && id != c.Client {
		return core.Refuse(CodeInvalidGrant, "This was issued to another client")
	}
	return nil
}

func (c Connection) admit(client string, now time.Time) error {
	if err := c.Usable(now); err != nil {
		return core.Refuse(CodeInvalidGrant, "%s", err)
	}
	return c.RequireClient(client)
}

// Reused is the refusal that goes with Revoke.
func Reused() *core.Error {
	return core.Refuse(CodeInvalidGrant, "This was used before, so its connection is revoked. Sign in again")
}
