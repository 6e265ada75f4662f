package service

import (
	"context"
	"time"

	"guildhall/internal/market"
	"guildhall/internal/platform/secret"
	"guildhall/store"
)

// What each kind of key begins with.
const (
	OwnerKeyPrefix    = "agk_"
	scopedTokenPrefix = "ot_"
	agentKeyPrefix    = "th_agent_"
	// shownLength is how much of a key may be shown again.
	shownLength = 14
)

// Token is a new secret, which is shown this once.
type Token struct {
	Value     string
	Prefix    string
	ExpiresAt time.Time
}

// Authenticate resolves any bearer secret to its holder.
func (s *Service) Authenticate(ctx context.Context, bearer string) (market.Principal, error) {
	credential, err := s.store.CredentialByHash(ctx, secret.Hash(bearer))
	if err == nil {
		err = credential.Usable(s.now())
	}
	if err == nil && credential.ProvesAddress {
		err = s.proveAddress(ctx, credential.Principal)
	}
	if err != nil {
		return market.Principal{}, err
	}
	return credential.Principal, nil
}

// AuthenticateAdmin checks the operator's key.
func (s *Service) AuthenticateAdmin(key string) (market.Principal, error) {
	if !secret.Equal(key, s.config.AdminKey) {
		return market.Principal{}, market.Refuse(market.CodeWrongCredential, "This is not the admin key")
	}
	return market.Principal{Kind: market.AdminKey}, nil
}

// recheck refuses a caller whose credential has ended since it was authenticated.
func (s *Service) recheck(ctx context.Context, db store.Queries, caller market.Principal) error {
	if caller.Credential == 0 {
		return nil
	}
	credential, err := db.Credential(ctx, caller.Credential)
	if err != nil {
		return err
	}
	return credential.Usable(s.now())
}

func (s *Service) issue(ctx context.Context, tx *store.Tx, holder market.Principal, now time.Time) (Token, error) {
	var token Token
	var err error
	switch holder.Kind {
	case market.UserToken:
		token.ExpiresAt = now.Add(market.UserTokenLifetime).Truncate(time.Second)
		token.Value, err = s.config.Keys.SignJWT("user", holder.Account.String(), now, token.ExpiresAt)
	case market.AgentToken:
		token.ExpiresAt = now.Add(market.AgentTokenLifetime).Truncate(time.Second)
		token.Value, err = s.config.Keys.SignJWT("agent", holder.Agent.String(), now, token.ExpiresAt)
	case market.AgentKey:
		token.Value = secret.Random(agentKeyPrefix)
		token.Prefix = token.Value[:shownLength]
	default:
		token.Value = secret.Random(OwnerKeyPrefix)
	}
	if err != nil {
		return Token{}, err
	}
	credential := market.Credential{Principal: holder, Prefix: token.Prefix, CreatedAt: now, ExpiresAt: token.ExpiresAt}
	return token, tx.InsertCredential(ctx, &credential, secret.Hash(token.Value))
}

// replace issues a secret and revokes the holder's others of that kind, sparing the one
// that holder.Credential names.
func (s *Service) replace(ctx context.Context, tx *store.Tx, holder market.Principal, now time.Time) (Token, error) {
	if err := tx.RevokeOthers(ctx, holder, now); err != nil {
		return Token{}, err
	}
	s.wakeOnCommit(tx, accountKey(holder.Account), agentKey(holder.Agent))
	return s.issue(ctx, tx, holder, now)
}

// RotateOwnerKey replaces the account's agk_ key. Agents that it registered keep their tokens.
func (s *Service) RotateOwnerKey(ctx context.Context, caller market.Principal) (Token, error) {
	if err := caller.RequireOwner(); err != nil {
		return Token{}, err
	}
	return command(ctx, s, func(tx *store.Tx) (Token, error) {
		if err := tx.LockRoster(ctx, caller.Account); err != nil {
			return Token{}, err
		}
		return s.replace(ctx, tx, market.Principal{Kind: market.OwnerKey, Account: caller.Account}, s.now())
	})
}

// RefreshAgentToken issues a new token. The one presented lives on until it expires or
// the new one is refreshed, so an agent that misses the reply is not locked out.
func (s *Service) RefreshAgentToken(ctx context.Context, caller market.Principal) (Token, error) {
	if err := caller.RequireAnyAgent(); err != nil {
		return Token{}, err
	}
	if caller.Kind != market.AgentToken {
		return Token{}, market.Refuse(market.CodeWrongCredential, "Only an agent's JWT expires and is refreshed")
	}
	return command(ctx, s, func(tx *store.Tx) (Token, error) {
		if _, err := s.lockCaller(ctx, tx, caller, market.TokensWrite); err != nil {
			return Token{}, err
		}
		return s.replace(ctx, tx, caller, s.now())
	})
}

// LogOut revokes the caller's user token.
func (s *Service) LogOut(ctx context.Context, caller market.Principal) error {
	if err := caller.RequireOwner(); err != nil {
		return err
	}
	return s.do(ctx, func(tx *store.Tx) error {
		s.wakeOnCommit(tx, accountKey(caller.Account))
		return tx.RevokeCredential(ctx, caller.Credential, s.now())
	})
}
