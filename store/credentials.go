package store

import (
	"context"
	"time"

	"guildhall/internal/market"
)

const selectCredential = `SELECT id, kind, account_id, coalesce(agent_id, 0), created_at, expires_at, revoked_at FROM credentials `

func credentialFields(c *market.Credential) []any {
	return []any{&c.Credential, &c.Kind, &c.Account, &c.Agent, &c.CreatedAt, intoTime(&c.ExpiresAt), intoTime(&c.RevokedAt)}
}

// InsertCredential stores the hash of a new secret.
func (q Queries) InsertCredential(ctx context.Context, c market.Credential, hash []byte) error {
	_, err := q.db.Exec(ctx, `
		INSERT INTO credentials (kind, secret_hash, account_id, agent_id, created_at, expires_at) VALUES ($1, $2, $3, $4, $5, $6)`,
		c.Kind, hash, c.Account, nullID(c.Agent), c.CreatedAt, nullTime(c.ExpiresAt))
	return err
}

// CredentialByHash finds the credential behind a secret, usable or not.
func (q Queries) CredentialByHash(ctx context.Context, hash []byte) (market.Credential, error) {
	credential, err := one(ctx, q, credentialFields, selectCredential+`WHERE secret_hash = $1`, hash)
	return credential, orMissing(err, market.UnknownCredential())
}

// Credential reads a credential, usable or not.
func (q Queries) Credential(ctx context.Context, id market.CredentialID) (market.Credential, error) {
	credential, err := one(ctx, q, credentialFields, selectCredential+`WHERE id = $1`, id)
	return credential, orMissing(err, market.UnknownCredential())
}

// RevokeCredential revokes one credential.
func (t *Tx) RevokeCredential(ctx context.Context, id market.CredentialID, now time.Time) error {
	_, err := t.db.Exec(ctx, `UPDATE credentials SET revoked_at = $2 WHERE id = $1 AND revoked_at IS NULL`, id, now)
	return err
}

// RevokeOthers revokes every credential of the holder's kind, account and agent, except
// the holder's own if it names one.
func (t *Tx) RevokeOthers(ctx context.Context, holder market.Principal, now time.Time) error {
	_, err := t.db.Exec(ctx, `
		UPDATE credentials SET revoked_at = $5
		WHERE account_id = $1 AND kind = $2 AND coalesce(agent_id, 0) = $3 AND id <> $4 AND revoked_at IS NULL`,
		holder.Account, holder.Kind, holder.Agent, holder.Credential, now)
	return err
}
