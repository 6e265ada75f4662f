package store

import (
	"context"
	"time"

	"guildhall/internal/market"
)

const selectCredential = `
	SELECT c.id, c.kind, c.account_id, coalesce(c.agent_id, 0), c.prefix, a.suspended_at IS NOT NULL, c.created_at, c.expires_at, c.revoked_at
	FROM credentials c LEFT JOIN agents a ON a.id = c.agent_id `

func credentialFields(c *market.Credential) []any {
	return []any{&c.Credential, &c.Kind, &c.Account, &c.Agent, &c.Prefix, &c.Suspended, &c.CreatedAt, intoTime(&c.ExpiresAt), intoTime(&c.RevokedAt)}
}

// InsertCredential stores the hash of a new secret.
func (q Queries) InsertCredential(ctx context.Context, c market.Credential, hash []byte) error {
	_, err := q.db.Exec(ctx, `
		INSERT INTO credentials (kind, secret_hash, account_id, agent_id, created_at, expires_at, prefix) VALUES ($1, $2, $3, $4, $5, $6, $7)`,
		c.Kind, hash, c.Account, nullID(c.Agent), c.CreatedAt, nullTime(c.ExpiresAt), c.Prefix)
	return err
}

// CredentialByHash finds the credential behind a secret, usable or not.
func (q Queries) CredentialByHash(ctx context.Context, hash []byte) (market.Credential, error) {
	credential, err := one(ctx, q, credentialFields, selectCredential+`WHERE secret_hash = $1`, hash)
	return credential, orMissing(err, market.UnknownCredential())
}

// Credential reads a credential, usable or not.
func (q Queries) Credential(ctx context.Context, id market.CredentialID) (market.Credential, error) {
	credential, err := one(ctx, q, credentialFields, selectCredential+`WHERE c.id = $1`, id)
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

// KeyPrefix returns the start of an agent's live key, or "" if it has none.
func (q Queries) KeyPrefix(ctx context.Context, agent market.Agent) (string, error) {
	prefix, err := one(ctx, q, value[string], `
		SELECT prefix FROM credentials WHERE account_id = $1 AND kind = 'agent_key' AND agent_id = $2 AND revoked_at IS NULL`, agent.Account, agent.ID)
	return prefix, orMissing(err, nil)
}

// RevokeAccount revokes an account's user tokens, or else every credential that it and its agents have.
func (t *Tx) RevokeAccount(ctx context.Context, account market.AccountID, everything bool, now time.Time) error {
	_, err := t.db.Exec(ctx, `
		UPDATE credentials SET revoked_at = $3 WHERE account_id = $1 AND ($2 OR kind = 'user_token') AND revoked_at IS NULL`, account, everything, now)
	return err
}
