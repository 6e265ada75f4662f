package connections

import (
	"context"
	"encoding/json"

	"golang.org/x/oauth2"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/oauth"
	"guildhall/internal/platform/secret"
	"guildhall/internal/service/command"
	"guildhall/store"
)

// Granted is a connection's newest tokens, with what they may do.
type Granted struct {
	oauth.Tokens
	Scopes []identity.Scope
}

// Exchange trades a code or a refresh token for tokens. count is asked before any are given, and may refuse.
// It is not asked about a reuse, or a thief could keep a connection at its limit and so from being revoked.
func (s *Service) Exchange(
	ctx context.Context, call oauth.TokenCall, count func(core.CredentialID) error,
) (Granted, error) {
	if err := call.Check(s.site); err != nil {
		return Granted{}, err
	}
	holder, err := s.holder(ctx, call)
	if err != nil {
		return Granted{}, err
	}
	var outcome oauth.Outcome
	tokens, err := command.Run(ctx, s.run, func(tx *store.Tx) (none oauth.Tokens, err error) {
		connection, err := tx.LockOAuthConnection(ctx, holder)
		if err != nil {
			return none, err
		}
		if outcome, err = s.decide(ctx, tx, connection, call); err != nil {
			return none, err
		}
		if outcome == oauth.Revoke {
			// This must commit, so the refusal comes after.
			return none, s.revoke(ctx, tx, holder)
		}
		if err := count(holder.Credential); err != nil {
			return none, err
		}
		if outcome == oauth.Repeat {
			return s.newest(connection)
		}
		return s.rotate(ctx, tx, connection, call)
	})
	if err == nil && outcome == oauth.Revoke {
		err = oauth.Reused()
	}
	return Granted{tokens, holder.Scopes}, err
}

func (s *Service) holder(ctx context.Context, call oauth.TokenCall) (identity.Principal, error) {
	shown := call.Code
	if call.GrantType == oauth.GrantRefresh {
		shown = oauth.Stem(call.RefreshToken)
	}
	holder, err := s.store.OAuthHolder(ctx, call.GrantType, secret.Hash(shown))
	if core.CodeOf(err) != "" && call.Client != "" && !oauth.NamesDocument(call.Client) {
		// A host that hears that it is forgotten registers again, where otherwise its user would meet an error page.
		if _, err := s.store.OAuthClient(ctx, call.Client); err != nil {
			return holder, err
		}
	}
	return holder, err
}

func (s *Service) decide(
	ctx context.Context, tx *store.Tx, connection oauth.Connection, call oauth.TokenCall,
) (oauth.Outcome, error) {
	if call.GrantType == oauth.GrantCode {
		return connection.Redeem(call, oauth2.S256ChallengeFromVerifier(call.Verifier), s.run.Now())
	}
	shown, err := tx.OAuthRefreshRecord(ctx, connection.Principal.Credential, secret.Hash(call.RefreshToken))
	if err != nil {
		return 0, err
	}
	return connection.Refresh(call, shown, s.run.Now())
}

func (s *Service) rotate(
	ctx context.Context, tx *store.Tx, connection oauth.Connection, call oauth.TokenCall,
) (oauth.Tokens, error) {
	now, stem := s.run.Now(), oauth.Stem(call.RefreshToken)
	if call.GrantType == oauth.GrantCode {
		stem = secret.Random(oauth.RefreshPrefix)
		// An agent that its owner made in the console has now connected.
		if err := tx.TouchAgent(ctx, connection.Agent, now); err != nil {
			return oauth.Tokens{}, err
		}
	}
	tokens := oauth.Tokens{
		Access:    secret.Random(oauth.AccessPrefix),
		Refresh:   oauth.RefreshToken(stem, secret.Random("")),
		ExpiresAt: connection.Renew(now),
	}
	plain, err := json.Marshal(tokens)
	if err != nil {
		return oauth.Tokens{}, err
	}
	connection.SealedTokens = s.keys.Seal(plain)
	if err := tx.RenewOAuthConnection(ctx, connection, secret.Hash(stem)); err != nil {
		return oauth.Tokens{}, err
	}
	access, refresh := secret.Hash(tokens.Access), secret.Hash(tokens.Refresh)
	return tokens, tx.InsertOAuthTokens(ctx, connection.Principal.Credential, access, refresh, tokens.ExpiresAt, now)
}

func (s *Service) newest(connection oauth.Connection) (tokens oauth.Tokens, err error) {
	plain, err := s.keys.Open(connection.SealedTokens)
	if err == nil {
		err = json.Unmarshal(plain, &tokens)
	}
	return tokens, err
}
