package store

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

// KeyChallenge reads one of a key's challenges.
func (q Queries) KeyChallenge(
	ctx context.Context, key core.KeyID, id core.KeyChallengeID,
) (identity.KeyChallenge, error) {
	const sql = `
		SELECT id, key_id, payload, created_at, expires_at, answered_at
		FROM key_challenges
		WHERE key_id = $1 AND id = $2`
	fields := func(c *identity.KeyChallenge) []any {
		return []any{&c.ID, &c.Key, &c.Payload, &c.CreatedAt, &c.ExpiresAt, intoTime(&c.AnsweredAt)}
	}
	challenge, err := one(ctx, q, fields, sql, key, id)
	return challenge, orMissing(err, core.NotFound(core.KindKeyChallenge, id))
}

// SaveKeyChallenge stores a challenge under its agent's lock, and fills in the ID of a new one.
func (t *Tx) SaveKeyChallenge(ctx context.Context, c *identity.KeyChallenge) error {
	changes := row{{"answered_at", nullTime(c.AnsweredAt)}}
	fixed := row{{"key_id", c.Key}, {"payload", c.Payload}, {"created_at", c.CreatedAt}, {"expires_at", c.ExpiresAt}}
	return save(ctx, t, "key_challenges", &c.ID, changes, fixed)
}

// KeepKeyChallenges deletes all of a key's but the newest few.
func (t *Tx) KeepKeyChallenges(ctx context.Context, key core.KeyID, newest int) error {
	const sql = `
		DELETE FROM key_challenges
		WHERE id IN (SELECT id FROM key_challenges WHERE key_id = $1 ORDER BY id DESC OFFSET $2)`
	_, err := t.db.Exec(ctx, sql, key, newest)
	return err
}
