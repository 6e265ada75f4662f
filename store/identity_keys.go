package store

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

// IdentityKeys returns an agent's keys that are not revoked, oldest first.
func (q Queries) IdentityKeys(ctx context.Context, agent core.AgentID) ([]identity.IdentityKey, error) {
	const sql = `
		SELECT id, agent_id, public_key, label, created_at, verified_at
		FROM identity_keys
		WHERE agent_id = $1 AND revoked_at IS NULL
		ORDER BY id`
	fields := func(k *identity.IdentityKey) []any {
		return []any{&k.ID, &k.Agent, &k.PublicKey, &k.Label, &k.CreatedAt, intoTime(&k.VerifiedAt)}
	}
	return collect(ctx, q, fields, sql, agent)
}

// SaveIdentityKey stores a key, and fills in the ID of a new one.
func (t *Tx) SaveIdentityKey(ctx context.Context, k *identity.IdentityKey) error {
	changes := row{{"revoked_at", nullTime(k.RevokedAt)}, {"verified_at", nullTime(k.VerifiedAt)}}
	fixed := row{{"agent_id", k.Agent}, {"public_key", k.PublicKey}, {"label", k.Label}, {"created_at", k.CreatedAt}}
	return save(ctx, t, "identity_keys", &k.ID, changes, fixed)
}
