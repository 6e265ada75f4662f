package store

import (
	"context"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/oauth"
)

// InsertOAuthRequest stores a sign-in, and drops the unopened ones that are too far behind it.
func (t *Tx) InsertOAuthRequest(ctx context.Context, r oauth.Request, hash []byte) error {
	columns := row{
		{"secret_hash", hash}, {"client_id", r.Client}, {"client_name", r.ClientName}, {"redirect_uri", r.Redirect},
		{"state", r.State}, {"challenge", r.Challenge}, {"scopes", r.Scopes}, {"expires_at", r.ExpiresAt},
	}
	var id int64
	if err := t.insert(ctx, "oauth_requests", columns, &id); err != nil {
		return err
	}
	behind := someOf("oauth_requests", "id <= $1 AND account_id IS NULL")
	_, err := t.db.Exec(ctx, `DELETE FROM oauth_requests WHERE `+behind, id-oauth.MaxRequests)
	return err
}

// ClaimOAuthRequest locks a live sign-in and makes it an account's, unless it is another's.
func (t *Tx) ClaimOAuthRequest(
	ctx context.Context, hash []byte, account core.AccountID, now time.Time,
) (oauth.Request, error) {
	const sql = `
		UPDATE oauth_requests
		SET account_id = $2
		WHERE secret_hash = $1 AND coalesce(account_id, $2) = $2 AND expires_at > $3
		RETURNING client_id, client_name, redirect_uri, state, challenge, scopes, expires_at`
	fields := func(r *oauth.Request) []any {
		return []any{&r.Client, &r.ClientName, &r.Redirect, &r.State, &r.Challenge, &r.Scopes, &r.ExpiresAt}
	}
	request, err := one(ctx, t.Queries, fields, sql, hash, account, now)
	return request, orMissing(err, oauth.NoRequest())
}

// DeleteOAuthRequest ends a sign-in that was answered.
func (t *Tx) DeleteOAuthRequest(ctx context.Context, hash []byte) error {
	_, err := t.db.Exec(ctx, `DELETE FROM oauth_requests WHERE secret_hash = $1`, hash)
	return err
}
