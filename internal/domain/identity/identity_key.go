package identity

import (
	"time"

	"guildhall/internal/domain/core"
)

// IdentityKeyLength is in characters.
var IdentityKeyLength = core.Bounds{Min: 16, Max: 4000}

// MaxIdentityKeys caps those of one agent.
const MaxIdentityKeys = 50

// IdentityKey is a public key that a profile shows. It may have any format, and authenticates nothing.
type IdentityKey struct { //nolint:revive // "Key" alone is a credential
	ID                   core.KeyID
	Agent                core.AgentID
	PublicKey, Label     string
	CreatedAt, RevokedAt time.Time
	// VerifiedAt is when its agent last answered a KeyChallenge.
	VerifiedAt time.Time
}

// Verified reports whether the agent has shown that it has the private key.
func (k IdentityKey) Verified() bool { return !k.VerifiedAt.IsZero() }

// NewIdentityKey keeps a key byte for byte, and refuses only what is plainly a private key.
func NewIdentityKey(publicKey, label string, now time.Time) (IdentityKey, error) {
	var check core.Check
	key := IdentityKey{
		PublicKey: check.Text("publicKey", publicKey, IdentityKeyLength),
		Label:     check.Line("label", label, core.LabelLength),
		CreatedAt: now,
	}
	checkNotPrivate(&check, "publicKey", publicKey)
	return key, check.Err()
}
