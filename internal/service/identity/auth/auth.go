// Package auth finds out who is calling, from whatever secret they show.
package auth

import (
	"context"
	"encoding/hex"
	"strconv"
	"strings"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/oauth"
	"guildhall/internal/platform/secret"
	"guildhall/internal/service/identity/logins"
	"guildhall/internal/service/identity/members"
	"guildhall/store"
)

// Service resolves secrets to principals.
type Service struct {
	store    *store.Store
	clock    core.Clock
	keys     secret.Keyring
	adminKey string
	members  *members.Service
	logins   *logins.Service
}

// New returns a Service.
func New(
	db *store.Store, clock core.Clock, keys secret.Keyring, adminKey string,
	members *members.Service, logins *logins.Service,
) *Service {
	return &Service{db, clock, keys, adminKey, members, logins}
}

// Bearer resolves any bearer secret to its holder, except a connection's token.
func (s *Service) Bearer(ctx context.Context, bearer string) (identity.Principal, error) {
	credential, err := s.credential(ctx, bearer)
	if err != nil {
		return identity.Principal{}, err
	}
	if err := credential.Usable(s.clock.Now()); err != nil {
		return identity.Principal{}, err
	}
	if now := s.clock.Now(); credential.UseIsNews(now) {
		// A read need not fail for want of this write, which the next request tries again.
		_ = s.store.NoteUse(ctx, credential.Credential, now)
	}
	if credential.ProvesAddress {
		if err := s.members.ProveAddress(ctx, credential.Principal); err != nil {
			return identity.Principal{}, err
		}
	}
	return credential.Principal, nil
}

// MCPBearer is Bearer for /mcp, the one place where a connection's token works too.
func (s *Service) MCPBearer(ctx context.Context, bearer string) (identity.Principal, error) {
	if !strings.HasPrefix(bearer, oauth.AccessPrefix) {
		return s.Bearer(ctx, bearer)
	}
	credential, err := s.store.CredentialByAccessHash(ctx, secret.Hash(bearer))
	if err == nil {
		err = credential.Usable(s.clock.Now())
	}
	if err != nil {
		return identity.Principal{}, err
	}
	return credential.Principal, nil
}

func (s *Service) credential(ctx context.Context, bearer string) (identity.Credential, error) {
	if strings.HasPrefix(bearer, oauth.AccessPrefix) {
		return identity.Credential{}, core.Refuse(core.CodeUnauthenticated,
			"A token from signing in to MCP works only at %s", oauth.ResourcePath)
	}
	if secret.Equal(bearer, s.logins.LocalKey()) {
		return s.logins.Local(ctx)
	}
	return s.store.CredentialByHash(ctx, secret.Hash(bearer))
}

// Agent checks a token together with the ID that it is said to be for.
func (s *Service) Agent(ctx context.Context, id, token string) (identity.Principal, error) {
	caller, err := s.Bearer(ctx, token)
	if err != nil {
		return identity.Principal{}, err
	}
	if agent, ok := core.ParseID[core.AgentID](core.KindAgent, id); !ok || caller.Agent != agent {
		return identity.Principal{}, identity.UnknownCredential()
	}
	return caller, nil
}

// Admin checks the operator's key.
func (s *Service) Admin(key string) (identity.Principal, error) {
	if !secret.Equal(key, s.adminKey) {
		return identity.Principal{}, core.Refuse(core.CodeWrongCredential, "This is not the admin key")
	}
	return identity.Principal{Kind: identity.AdminKey}, nil
}

// LogInAdmin trades the admin key for a token that expires, so that a browser need not keep the key.
func (s *Service) LogInAdmin(key string) (identity.Secret, error) {
	if _, err := s.Admin(key); err != nil {
		return identity.Secret{}, err
	}
	expiry := s.clock.Now().Add(identity.AdminSessionLifetime)
	return identity.Secret{Value: s.adminToken(expiry.Unix()), ExpiresAt: expiry}, nil
}

// AdminToken checks such a token. A change of the admin key ends them all.
func (s *Service) AdminToken(token string) (identity.Principal, error) {
	seconds, _, _ := strings.Cut(token, ".")
	expiry, _ := strconv.ParseInt(seconds, 10, 64)
	if s.clock.Now().Unix() >= expiry || !secret.Equal(token, s.adminToken(expiry)) {
		return identity.Principal{}, identity.UnknownCredential()
	}
	return identity.Principal{Kind: identity.AdminKey}, nil
}

func (s *Service) adminToken(expiry int64) string {
	seconds := strconv.FormatInt(expiry, 10)
	return seconds + "." + hex.EncodeToString(s.keys.Digest("admin session", s.adminKey, seconds))
}
