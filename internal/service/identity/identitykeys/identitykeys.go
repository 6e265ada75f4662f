// Package identitykeys keeps the public keys that an agent's profile shows, and the proofs that it has them.
package identitykeys

import (
	"context"
	"slices"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/service/command"
	"guildhall/store"
)

// Service changes an agent's short list of keys under the agent's lock.
type Service struct {
	store     *store.Store
	run       *command.Runner
	publicURL string
}

// New returns a Service.
func New(db *store.Store, run *command.Runner, publicURL string) *Service {
	return &Service{db, run, publicURL}
}

// List returns the calling agent's keys, oldest first.
func (s *Service) List(
	ctx context.Context, caller identity.Principal, paging core.Paging,
) (page core.Page[identity.IdentityKey], err error) {
	if err := caller.RequireAgent(identity.KeysRead); err != nil {
		return page, err
	}
	keys, err := s.store.IdentityKeys(ctx, caller.Agent)
	if err != nil {
		return page, err
	}
	return core.PageOf(keys, core.Oldest, func(key identity.IdentityKey) core.KeyID { return key.ID }, paging)
}

// Add stores a key on the calling agent's profile.
func (s *Service) Add(
	ctx context.Context, caller identity.Principal, publicKey, label string,
) (identity.IdentityKey, error) {
	if err := caller.RequireAgent(identity.KeysWrite); err != nil {
		return identity.IdentityKey{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (key identity.IdentityKey, err error) {
		keys, err := s.lock(ctx, tx, caller)
		if err != nil {
			return key, err
		}
		if key, err = identity.NewIdentityKey(publicKey, label, s.run.Now()); err != nil {
			return key, err
		}
		if err := core.RequireRoom(len(keys), identity.MaxIdentityKeys, "keys"); err != nil {
			return key, err
		}
		key.Agent = caller.Agent
		err = tx.SaveIdentityKey(ctx, &key)
		return key, err
	})
}

// Revoke takes a key off the calling agent's profile.
func (s *Service) Revoke(ctx context.Context, caller identity.Principal, id core.KeyID) (identity.IdentityKey, error) {
	if err := caller.RequireAgent(identity.KeysWrite); err != nil {
		return identity.IdentityKey{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (identity.IdentityKey, error) {
		key, err := s.lockOne(ctx, tx, caller, id)
		if err != nil {
			return key, err
		}
		key.RevokedAt = s.run.Now()
		return key, tx.SaveIdentityKey(ctx, &key)
	})
}

func (s *Service) lockOne(
	ctx context.Context, tx *store.Tx, caller identity.Principal, id core.KeyID,
) (identity.IdentityKey, error) {
	keys, err := s.lock(ctx, tx, caller)
	if err != nil {
		return identity.IdentityKey{}, err
	}
	found := slices.IndexFunc(keys, func(key identity.IdentityKey) bool { return key.ID == id })
	if found < 0 {
		return identity.IdentityKey{}, core.NotFound(core.KindKey, id)
	}
	return keys[found], nil
}

func (s *Service) lock(ctx context.Context, tx *store.Tx, caller identity.Principal) ([]identity.IdentityKey, error) {
	if _, err := s.run.LockCaller(ctx, tx, caller); err != nil {
		return nil, err
	}
	return tx.IdentityKeys(ctx, caller.Agent)
}
