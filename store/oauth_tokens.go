package store

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/oauth"
)

// InsertOAuthTokens makes a pair of hashes a connection's newest, and forgets its oldest.
func (t *Tx) InsertOAuthTokens(
	ctx context.Context, id core.CredentialID, access, refresh []byte, expiresAt, now time.Time,
) error {
	const forget = `
		DELETE FROM oauth_tokens
		WHERE id IN (SELECT id FROM oauth_tokens WHERE credential_id = $1 ORDER BY id DESC OFFSET $2)`
	insert, args := row{
		{"credential_id", id}, {"access_hash", access}, {"refresh_hash", refresh}, {"expires_at", expiresAt},
	}.insertInto("oauth_tokens")
	batch := &pgx.Batch{}
	batch.Queue(`UPDATE oauth_tokens SET replaced_at = $2 WHERE credential_id = $1 AND replaced_at IS NULL`, id, now)
	batch.Queue(insert, args...)
	batch.Queue(forget, id, oauth.KeptTokens)
	return t.db.SendBatch(ctx, batch).Close()
}

// OAuthRefreshRecord returns what is remembered of one of a connection's refresh tokens.
func (t *Tx) OAuthRefreshRecord(ctx context.Context, id core.CredentialID, hash []byte) (oauth.RefreshRecord, error) {
	const sql = `
		SELECT replaced_at IS NULL, replaced_at FROM oauth_tokens WHERE credential_id = $1 AND refresh_hash = $2`
	fields := func(r *oauth.RefreshRecord) []any { return []any{&r.Newest, intoTime(&r.ReplacedAt)} }
	record, err := one(ctx, t.Queries, fields, sql, id, hash)
	return record, orMissing(err, nil)
}

// CredentialByAccessHash finds the connection behind an access token, usable or not, with that token's expiry.
func (q Queries) CredentialByAccessHash(ctx context.Context, hash []byte) (identity.Credential, error) {
	const sql = `
		SELECT connection.*, t.expires_at
		FROM oauth_tokens t, LATERAL (` + selectCredential + `WHERE c.id = t.credential_id) connection
		WHERE t.access_hash = $1`
	fields := func(c *identity.Credential) []any { return append(credentialFields(c), &c.ExpiresAt) }
	credential, err := one(ctx, q, fields, sql, hash)
	return credential, orMissing(err, identity.UnknownCredential())
}
