package store

import (
	"context"

	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/oauth"
)

// InsertOAuthConnection stores a connection whose credential is stored, and revokes the agent's longest unused
// ones beyond the most that it may have. The agent must be locked.
func (t *Tx) InsertOAuthConnection(ctx context.Context, c oauth.Connection, codeHash []byte) error {
	sql, args := row{
		{"credential_id", c.Principal.Credential}, {"client_id", c.Client}, {"redirect_uri", c.Redirect},
		{"challenge", c.Challenge}, {"code_hash", codeHash},
	}.insertInto("oauth_connections")
	if _, err := t.db.Exec(ctx, sql, args...); err != nil {
		return err
	}
	const makeRoom = `
		UPDATE credentials
		SET revoked_at = $4
		WHERE id IN (
			SELECT id
			FROM credentials
			WHERE account_id = $1 AND kind = 'connection' AND agent_id = $2 AND id <> $3 AND revoked_at IS NULL
			ORDER BY expires_at DESC, id DESC
			OFFSET $5
		)`
	_, err := t.db.Exec(ctx, makeRoom, c.Account, c.Agent, c.Principal.Credential, c.CreatedAt, oauth.MaxConnections-1)
	return err
}

// OAuthHolder finds whose connection has a hash for its code, or for the stem of its refresh tokens.
func (q Queries) OAuthHolder(ctx context.Context, grantType string, hash []byte) (identity.Principal, error) {
	column := "stem_hash"
	if grantType == oauth.GrantCode {
		column = "code_hash"
	}
	sql := selectCredential + `WHERE c.id = (SELECT credential_id FROM oauth_connections WHERE ` + column + ` = $1)`
	credential, err := one(ctx, q, credentialFields, sql, hash)
	return credential.Principal, orMissing(err, oauth.UnknownGrant())
}

// LockOAuthConnection reads a connection under its agent's lock, which guards its tokens too.
func (t *Tx) LockOAuthConnection(ctx context.Context, holder identity.Principal) (c oauth.Connection, err error) {
	if _, c.Credential, err = t.LockCaller(ctx, holder); err != nil {
		return c, err
	}
	const sql = `
		SELECT client_id, redirect_uri, challenge, sealed_tokens FROM oauth_connections WHERE credential_id = $1`
	err = t.db.QueryRow(ctx, sql, holder.Credential).Scan(&c.Client, &c.Redirect, &c.Challenge, &c.SealedTokens)
	return c, orMissing(err, oauth.UnknownGrant())
}

// RenewOAuthConnection stores a connection's new expiry and sealed tokens.
func (t *Tx) RenewOAuthConnection(ctx context.Context, c oauth.Connection, stemHash []byte) error {
	const sql = `UPDATE oauth_connections SET stem_hash = $2, sealed_tokens = $3 WHERE credential_id = $1`
	if _, err := t.db.Exec(ctx, sql, c.Principal.Credential, stemHash, c.SealedTokens); err != nil {
		return err
	}
	return t.update(ctx, "credentials", int64(c.Principal.Credential), row{{"expires_at", c.ExpiresAt}})
}
