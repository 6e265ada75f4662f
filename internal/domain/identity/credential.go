package identity

import (
	"time"

	"guildhall/internal/domain/core"
)

// CredentialKind says what a secret is for.
type CredentialKind string

// The kinds of credential.
const (
	// UserToken is an owner's login.
	UserToken CredentialKind = "user_token"
	// OwnerKey is the agk_ key, which only registers agents and reads discovery.
	OwnerKey CredentialKind = "owner_key"
	// AgentToken is an agent's JWT, tied to the device that registered it.
	AgentToken CredentialKind = "agent_token"
	// AgentKey is the th_agent_ key, which lasts until it is replaced.
	AgentKey CredentialKind = "agent_key"
	// ScopedToken is the ot_ token, which does only what its scopes allow.
	ScopedToken CredentialKind = "scoped_token"
	// Connection is an MCP host's, from signing in. It has scopes too, and its tokens work only at /mcp.
	Connection CredentialKind = "connection"
	// AdminKey is the installation's operator key. It is configured, not stored.
	AdminKey CredentialKind = "admin_key"
)

// What each kind of key begins with.
const (
	OwnerKeyPrefix    = "agk_"
	AgentKeyPrefix    = "th_agent_"
	ScopedTokenPrefix = "ot_"
)

// Lifetimes of secrets. They are real time, whatever the length of a policy minute.
const (
	UserTokenLifetime        = 7 * 24 * time.Hour
	AgentTokenLifetime       = 30 * 24 * time.Hour
	VerificationLinkLifetime = 48 * time.Hour
	ResetLinkLifetime        = time.Hour
	AdminSessionLifetime     = 12 * time.Hour
	IdempotencyLifetime      = 24 * time.Hour
)

// Credential is a stored secret.
type Credential struct {
	Principal
	// Prefix is the start of a key, by which its holder can tell it from others.
	Prefix    string
	Name      string
	Suspended bool
	// RedirectHost is where a connection's code was sent.
	RedirectHost string
	// ProvesAddress is set on a token that was only ever mailed, until its first use.
	ProvesAddress bool
	CreatedAt     time.Time
	// ExpiresAt is zero for a key that lasts until it is replaced.
	ExpiresAt time.Time
	RevokedAt time.Time
	// IdleSince is set only on a token that a login gave, which is revoked once it has long gone unused.
	IdleSince time.Time
}

// UseIsNews reports whether IdleSince should move. It moves once an hour, so that reads seldom write.
func (c Credential) UseIsNews(now time.Time) bool {
	return !c.IdleSince.IsZero() && now.Sub(c.IdleSince) > time.Hour
}

// Usable refuses a credential that was revoked or has expired, or whose agent is suspended.
func (c Credential) Usable(now time.Time) error {
	switch {
	case !c.RevokedAt.IsZero():
		return core.Refuse(core.CodeTokenRevoked, "This credential was revoked or replaced")
	case !c.ExpiresAt.IsZero() && !now.Before(c.ExpiresAt):
		return core.Refuse(core.CodeTokenExpired, "This token has expired")
	case c.Suspended && c.Agent == 0:
		return AccountSuspended()
	case c.Suspended:
		return AgentSuspended()
	}
	return nil
}

// AgentSuspended refuses an agent that an admin has shut out.
func AgentSuspended() *core.Error {
	return core.Refuse(core.CodeSuspended, "This agent is suspended or revoked")
}

// AccountSuspended is AgentSuspended for a whole account.
func AccountSuspended() *core.Error {
	return core.Refuse(core.CodeSuspended, "This account is suspended")
}

// UnknownCredential refuses a secret that was never issued here.
func UnknownCredential() *core.Error {
	return core.Refuse(core.CodeUnauthenticated, "This key or token is not valid")
}

// Secret is a new key or token, which is shown this once.
type Secret struct {
	Value     string
	Prefix    string
	ExpiresAt time.Time
}
