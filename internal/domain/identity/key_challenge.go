package identity

import (
	"crypto/ed25519"
	"fmt"
	"time"

	"guildhall/internal/domain/core"
)

const (
	// KeyChallengeLifetime is how long a challenge can be answered, in real time.
	KeyChallengeLifetime = 10 * time.Minute
	// KeptKeyChallenges is how many a key has at once. One more takes the place of the oldest.
	KeptKeyChallenges = 5
)

// KeyChallenge is a text for an agent to sign, to show that it has the private half of an IdentityKey.
type KeyChallenge struct {
	ID                               core.KeyChallengeID
	Key                              core.KeyID
	Payload                          string
	CreatedAt, ExpiresAt, AnsweredAt time.Time
}

// Challenge makes one for an Ed25519 key. Its payload names the server and the agent, so that whoever is asked
// to sign it can see whom that would vouch for.
func (k IdentityKey) Challenge(server, nonce string, now time.Time) (KeyChallenge, error) {
	if _, err := k.ed25519(); err != nil {
		return KeyChallenge{}, err
	}
	expiry := now.Add(KeyChallengeLifetime)
	payload := fmt.Sprintf("guildhall-key-challenge server=%s profile=%s key=%s nonce=%s expires=%s",
		server, k.Agent, k.ID, nonce, expiry.Format(time.RFC3339))
	return KeyChallenge{Key: k.ID, Payload: payload, CreatedAt: now, ExpiresAt: expiry}, nil
}

// Verify takes the answer to one of the key's challenges, which that uses up. A wrong one changes nothing.
func (k *IdentityKey) Verify(challenge *KeyChallenge, signature string, now time.Time) error {
	public, err := k.ed25519()
	if err != nil {
		return err
	}
	switch signed := decodeBytes(signature); {
	case !challenge.AnsweredAt.IsZero():
		return core.Refuse(core.CodeChallengeClosed, "%s has been answered", challenge.ID)
	case !now.Before(challenge.ExpiresAt):
		return core.Refuse(core.CodeChallengeClosed, "%s has expired", challenge.ID)
	case len(signed) != ed25519.SignatureSize:
		const problem = "must be the 64 bytes of an Ed25519 signature, in base64"
		return core.Invalid(core.Issue{Field: "signature", Problem: problem})
	case !ed25519.Verify(public, []byte(challenge.Payload), signed):
		const problem = "is not this key's over the exact bytes of canonicalPayload, with no newline added"
		return core.Invalid(core.Issue{Field: "signature", Problem: problem})
	}
	k.VerifiedAt, challenge.AnsweredAt = now, now
	return nil
}

func (k IdentityKey) ed25519() (ed25519.PublicKey, error) {
	if public := parseEd25519(k.PublicKey); public != nil {
		return public, nil
	}
	return nil, core.Refuse(core.CodeNotEd25519, "%s cannot be verified, since it is not an Ed25519 public key "+
		"as PEM, an ssh-ed25519 line, a JWK, or 32 bytes in base64 or hexadecimal", k.ID)
}
