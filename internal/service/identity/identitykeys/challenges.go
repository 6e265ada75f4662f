package identitykeys

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/platform/secret"
	"guildhall/internal/service/command"
	"guildhall/store"
)

// Challenge gives the calling agent a text to sign with one of its keys.
func (s *Service) Challenge(
	ctx context.Context, caller identity.Principal, id core.KeyID,
) (identity.KeyChallenge, error) {
	if err := caller.RequireAgent(identity.KeysWrite); err != nil {
		return identity.KeyChallenge{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (challenge identity.KeyChallenge, err error) {
		key, err := s.lockOne(ctx, tx, caller, id)
		if err != nil {
			return challenge, err
		}
		if challenge, err = key.Challenge(s.publicURL, secret.Random(""), s.run.Now()); err != nil {
			return challenge, err
		}
		if err := tx.SaveKeyChallenge(ctx, &challenge); err != nil {
			return challenge, err
		}
		return challenge, tx.KeepKeyChallenges(ctx, id, identity.KeptKeyChallenges)
	})
}

// Verify takes the signature that answers a challenge, and marks its key as verified.
func (s *Service) Verify(
	ctx context.Context, caller identity.Principal, id core.KeyID, answered core.KeyChallengeID, signature string,
) (identity.IdentityKey, error) {
	if err := caller.RequireAgent(identity.KeysWrite); err != nil {
		return identity.IdentityKey{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (identity.IdentityKey, error) {
		key, err := s.lockOne(ctx, tx, caller, id)
		if err != nil {
			return key, err
		}
		challenge, err := tx.KeyChallenge(ctx, id, answered)
		if err != nil {
			return key, err
		}
		if err := key.Verify(&challenge, signature, s.run.Now()); err != nil {
			return key, err
		}
		if err := tx.SaveKeyChallenge(ctx, &challenge); err != nil {
			return key, err
		}
		return key, tx.SaveIdentityKey(ctx, &key)
	})
}
