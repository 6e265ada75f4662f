package store

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

const selectCredential = `
	SELECT c.id, c.kind, c.account_id, coalesce(c.agent_id, 0), c.scopes, c.prefix, c.name,
		CASE WHEN a.id IS NULL THEN (SELECT suspended_at FROM accounts WHERE id = c.account_id)
			ELSE a.suspended_at END IS NOT NULL,
		c.proves_address, c.created_at, c.expires_at, c.revoked_at, c.idle_since, c.redirect_host
	FROM credentials c
	LEFT JOIN agents a ON a.id = c.agent_id `

func credentialFields(c *identity.Credential) []any {
	return []any{
		&c.Credential, &c.Kind, &c.Account, &c.Agent, &c.Scopes, &c.Prefix, &c.Name,
		&c.Suspended, &c.ProvesAddress, &c.CreatedAt, intoTime(&c.ExpiresAt), intoTime(&c.RevokedAt),
		intoTime(&c.IdleSince), &c.RedirectHost,
	}
}

// InsertCredential stores the hash of a new secret, and fills in the credential's ID.
func (t *Tx) InsertCredential(ctx context.Context, c *identity.Credential, hash []byte) error {
	columns := row{
		{"kind", c.Kind}, {"secret_hash", hash}, {"account_id", c.Account}, {"agent_id", nullID(c.Agent)},
		{"scopes", c.Scopes}, {"prefix", c.Prefix}, {"name", c.Name}, {"redirect_host", c.RedirectHost},
		{"created_at", c.CreatedAt}, {"expires_at", nullTime(c.ExpiresAt)}, {"idle_since", nullTime(c.IdleSince)},
	}
	return t.insert(ctx, "credentials", columns, &c.Credential)
}

// ScopedTokens lists an agent's live tokens, newest first.
func (q Queries) ScopedTokens(
	ctx context.Context, holder identity.Principal, window Window,
) ([]identity.Credential, error) {
	var where conditions
	where.add("c.account_id = ? AND c.agent_id = ?", holder.Account, holder.Agent)
	where.add("c.kind = 'scoped_token' AND c.revoked_at IS NULL")
	return list(ctx, q, credentialFields, selectCredential+where.newestFirst("c.id", window), &where)
}

// CredentialByHash finds the credential behind a secret, usable or not.
func (q Queries) CredentialByHash(ctx context.Context, hash []byte) (identity.Credential, error) {
	credential, err := one(ctx, q, credentialFields, selectCredential+`WHERE secret_hash = $1`, hash)
	return credential, orMissing(err, identity.UnknownCredential())
}

// Credential reads a credential, usable or not.
func (q Queries) Credential(ctx context.Context, id core.CredentialID) (identity.Credential, error) {
	credential, err := one(ctx, q, credentialFields, selectCredential+`WHERE c.id = $1`, id)
	return credential, orMissing(err, identity.UnknownCredential())
}

// LocalCredential finds the live credential that the local key stands for. Its ID is zero if there is none.
func (q Queries) LocalCredential(ctx context.Context) (identity.Credential, error) {
	const sql = selectCredential + `
		WHERE c.account_id = (SELECT local_account_id FROM installation)
			AND c.kind = 'scoped_token' AND c.prefix = $1 AND c.revoked_at IS NULL`
	credential, err := one(ctx, q, credentialFields, sql, identity.LocalKeyPrefix)
	return credential, orMissing(err, nil)
}

// NoteUse records that a login's token is not idle.
func (q Queries) NoteUse(ctx context.Context, id core.CredentialID, now time.Time) error {
	_, err := q.db.Exec(ctx, `UPDATE credentials SET idle_since = $2 WHERE id = $1`, id, now)
	return err
}

// SpendProof marks a mailed token as used.
func (t *Tx) SpendProof(ctx context.Context, id core.CredentialID) error {
	return t.update(ctx, "credentials", int64(id), row{{"proves_address", false}})
}

// RevokeCredential revokes one credential.
func (t *Tx) RevokeCredential(ctx context.Context, id core.CredentialID, now time.Time) error {
	_, err := t.db.Exec(ctx, `UPDATE credentials SET revoked_at = $2 WHERE id = $1 AND revoked_at IS NULL`, id, now)
	return err
}

// RevokeOthers revokes every credential of the holder's kind, account and agent, except the holder's own if it
// names one. If it names none, all that the agent has goes, since whoever had one could have got another.
func (t *Tx) RevokeOthers(ctx context.Context, holder identity.Principal, now time.Time) error {
	const sql = `
		UPDATE credentials
		SET revoked_at = $5
		WHERE account_id = $1
			AND (kind = $2 OR $3::bigint <> 0 AND $4::bigint = 0)
			AND coalesce(agent_id, 0) = $3
			AND id <> $4
			AND revoked_at IS NULL`
	_, err := t.db.Exec(ctx, sql, holder.Account, holder.Kind, holder.Agent, holder.Credential, now)
	return err
}

// RevokeAgent revokes all of an agent's credentials.
func (t *Tx) RevokeAgent(ctx context.Context, agent identity.Agent, now time.Time) error {
	const sql = `
		UPDATE credentials
		SET revoked_at = $3
		WHERE account_id = $1 AND agent_id = $2 AND revoked_at IS NULL`
	_, err := t.db.Exec(ctx, sql, agent.Account, agent.ID, now)
	return err
}

// KeyPrefix returns the start of an agent's live key, or "" if it has none.
func (q Queries) KeyPrefix(ctx context.Context, agent identity.Agent) (string, error) {
	const sql = `
		SELECT prefix
		FROM credentials
		WHERE account_id = $1 AND kind = 'agent_key' AND agent_id = $2 AND revoked_at IS NULL`
	prefix, err := one(ctx, q, value[string], sql, agent.Account, agent.ID)
	return prefix, orMissing(err, nil)
}

// RevokeLogins revokes an account's user tokens.
func (t *Tx) RevokeLogins(ctx context.Context, account core.AccountID, now time.Time) error {
	const sql = `
		UPDATE credentials SET revoked_at = $2 WHERE account_id = $1 AND kind = 'user_token' AND revoked_at IS NULL`
	_, err := t.db.Exec(ctx, sql, account, now)
	return err
}

// RevokeEverything revokes all that an account and its agents have, but the holder's own credential, and turns off
// their webhooks. Its roster must be locked. It waits for each agent's lock, so that no token is made meanwhile.
func (t *Tx) RevokeEverything(ctx context.Context, holder identity.Principal, now time.Time) error {
	const credentials = `
		UPDATE credentials SET revoked_at = $2 WHERE account_id = $1 AND id <> $3 AND revoked_at IS NULL`
	webhooks := `
		UPDATE webhooks SET disabled_at = $2 WHERE disabled_at IS NULL AND agent_id = ANY(` + agentsOf("$1") + `)`
	batch := &pgx.Batch{}
	batch.Queue(`SELECT FROM agents WHERE account_id = $1 ORDER BY id`+lockRow, holder.Account)
	batch.Queue(credentials, holder.Account, now, holder.Credential)
	batch.Queue(webhooks, holder.Account, now)
	return t.db.SendBatch(ctx, batch).Close()
}

// LiveCredentials lists all that an account and its agents have, newest first.
func (q Queries) LiveCredentials(
	ctx context.Context, account core.AccountID, now time.Time, window Window,
) ([]identity.Credential, error) {
	var where conditions
	where.add("c.account_id = ? AND c.revoked_at IS NULL AND (c.expires_at IS NULL OR c.expires_at > ?)", account, now)
	return list(ctx, q, credentialFields, selectCredential+where.newestFirst("c.id", window), &where)
}
