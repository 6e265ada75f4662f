package connections

import (
	"context"
	"strings"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/oauth"
	"guildhall/internal/platform/secret"
	"guildhall/internal/service/waiting"
	"guildhall/store"
)

// Revoke ends the connection that an access or a refresh token is of. It reports whether that was still to do.
// Any other token is no error, since it is as useless as its holder wants it to be.
func (s *Service) Revoke(ctx context.Context, token, client string) (ended bool, err error) {
	if token == "" {
		return false, core.Refuse(oauth.CodeInvalidRequest, "token is required, in a form-encoded body")
	}
	holder, err := s.holderOf(ctx, token)
	if core.CodeOf(err) != "" {
		return false, nil
	} else if err != nil {
		return false, err
	}
	err = s.run.Do(ctx, func(tx *store.Tx) error {
		connection, err := tx.LockOAuthConnection(ctx, holder)
		if err != nil {
			return err
		}
		if err := connection.RequireClient(client); err != nil {
			return err
		}
		ended = connection.RevokedAt.IsZero()
		return s.revoke(ctx, tx, holder)
	})
	return ended, err
}

func (s *Service) holderOf(ctx context.Context, token string) (identity.Principal, error) {
	if strings.HasPrefix(token, oauth.RefreshPrefix) {
		return s.store.OAuthHolder(ctx, oauth.GrantRefresh, secret.Hash(oauth.Stem(token)))
	}
	credential, err := s.store.CredentialByAccessHash(ctx, secret.Hash(token))
	return credential.Principal, err
}

func (s *Service) revoke(ctx context.Context, tx *store.Tx, holder identity.Principal) error {
	s.run.WakeOnCommit(tx, waiting.Account(holder.Account), waiting.Agent(holder.Agent))
	return tx.RevokeCredential(ctx, holder.Credential, s.run.Now())
}
