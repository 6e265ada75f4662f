package store

import (
	"bytes"
	"context"
	"time"

	"guildhall/internal/domain/core"
)

// AdoptKey records the fingerprint of the first secret key that it sees, and reports
// whether this one is the same.
func (q Queries) AdoptKey(ctx context.Context, fingerprint []byte) (bool, error) {
	const sql = `
		INSERT INTO installation (key_fingerprint)
		VALUES ($1)
		ON CONFLICT (only_row) DO UPDATE SET only_row = true
		RETURNING key_fingerprint`
	var stored []byte
	err := q.db.QueryRow(ctx, sql, fingerprint).Scan(&stored)
	return bytes.Equal(stored, fingerprint), err
}

// ServedAt returns when the API was last noted to answer.
func (q Queries) ServedAt(ctx context.Context) (time.Time, error) {
	return one(ctx, q, func(t *time.Time) []any { return []any{intoTime(t)} }, `SELECT served_at FROM installation`)
}

// NoteServing records that the API answers, and reports whether that ends a silence that began before a time.
// With no workers it writes nothing, and reports false.
func (t *Tx) NoteServing(ctx context.Context, now, since time.Time) (bool, error) {
	const sql = `
		UPDATE installation
		SET served_at = $1
		FROM (SELECT served_at FROM installation) old
		WHERE EXISTS (SELECT FROM workers WHERE state = 'active')
		RETURNING coalesce(old.served_at < $2, true)`
	resumed, err := one(ctx, t.Queries, value[bool], sql, now, since)
	return resumed, orMissing(err, nil)
}

// BeginServing records that the API answers if there is no worker, since nobody has missed it until now.
func (t *Tx) BeginServing(ctx context.Context, now time.Time) error {
	const sql = `UPDATE installation SET served_at = $1 WHERE NOT EXISTS (SELECT FROM workers WHERE state = 'active')`
	_, err := t.db.Exec(ctx, sql, now)
	return err
}

// LocalAccount returns the account of whoever can read the data folder, or zero if that has yet to be made.
func (q Queries) LocalAccount(ctx context.Context) (core.AccountID, error) {
	return one(ctx, q, value[core.AccountID], `SELECT coalesce(local_account_id, 0) FROM installation`)
}

// LockLocalAccount is LocalAccount for the one transaction that may make it.
func (t *Tx) LockLocalAccount(ctx context.Context) (core.AccountID, error) {
	if err := t.lockName(ctx, "local account"); err != nil {
		return 0, err
	}
	return t.LocalAccount(ctx)
}

// SetLocalAccount records it.
func (t *Tx) SetLocalAccount(ctx context.Context, id core.AccountID) error {
	_, err := t.db.Exec(ctx, `UPDATE installation SET local_account_id = $1`, id)
	return err
}
