package credentials

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/platform/secret"
	"guildhall/internal/service/command"
	"guildhall/internal/service/waiting"
	"guildhall/store"
)

// NewToken is a scoped token with its value, which is shown this once.
type NewToken struct {
	identity.Credential
	Value string
}

// CreateToken gives the calling agent another token, no wider than its own.
func (s *Service) CreateToken(
	ctx context.Context, caller identity.Principal, form identity.TokenRequest,
) (NewToken, error) {
	if err := caller.RequireAgent(identity.TokensWrite); err != nil {
		return NewToken{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (NewToken, error) {
		agent, err := s.run.LockCaller(ctx, tx, caller)
		if err != nil {
			return NewToken{}, err
		}
		token, err := identity.NewToken(caller, form)
		if err != nil {
			return NewToken{}, err
		}
		live, err := tx.ScopedTokens(ctx, caller, core.Window{Limit: identity.MaxTokens})
		if err != nil {
			return NewToken{}, err
		}
		if err := core.RequireRoom(len(live), identity.MaxTokens, "tokens"); err != nil {
			return NewToken{}, err
		}
		return s.IssueToken(ctx, tx, agent, token)
	})
}

// Tokens lists the calling agent's live scoped tokens, newest first.
func (s *Service) Tokens(
	ctx context.Context, caller identity.Principal, paging core.Paging,
) (core.Page[identity.Credential], error) {
	if err := caller.RequireAgent(identity.TokensRead); err != nil {
		return core.Page[identity.Credential]{}, err
	}
	position := func(token identity.Credential) core.Position { return core.At(token.Credential) }
	return core.Paginate(paging, position, func(window core.Window) ([]identity.Credential, error) {
		return s.store.ScopedTokens(ctx, caller, window)
	})
}

// RevokeToken revokes another of the calling agent's scoped tokens.
func (s *Service) RevokeToken(ctx context.Context, caller identity.Principal, id core.CredentialID) error {
	if err := caller.RequireAgent(identity.TokensWrite); err != nil {
		return err
	}
	return s.run.Do(ctx, func(tx *store.Tx) error {
		// Under the agent's lock, so that two tokens cannot revoke each other at once.
		if _, err := s.run.LockCaller(ctx, tx, caller); err != nil {
			return err
		}
		token, err := tx.Credential(ctx, id)
		switch {
		case err != nil && core.CodeOf(err) == "":
			return err
		case token.Agent != caller.Agent || token.Kind != identity.ScopedToken:
			return core.NotFound(core.KindToken, id)
		}
		if err := token.RequireRevocable(); err != nil {
			return err
		}
		if id == caller.Credential {
			return core.Refuse(core.CodeOwnToken, "A token cannot revoke itself")
		}
		s.run.WakeOnCommit(tx, waiting.Account(caller.Account), waiting.Agent(caller.Agent))
		return tx.RevokeCredential(ctx, id, s.run.Now())
	})
}

// IssueToken gives a value to a token from identity.NewToken, and stores it as the holder's.
func (s *Service) IssueToken(
	ctx context.Context, tx *store.Tx, holder identity.Agent, token identity.Credential,
) (NewToken, error) {
	const prefixLength = len(identity.ScopedTokenPrefix) + 6
	value := secret.Random(identity.ScopedTokenPrefix)
	token.Account, token.Agent = holder.Account, holder.ID
	token.Prefix, token.CreatedAt = value[:prefixLength], s.run.Now()
	err := tx.InsertCredential(ctx, &token, secret.Hash(value))
	return NewToken{token, value}, err
}
