package store

import (
	"context"
	"encoding/binary"
	"time"

	"github.com/jackc/pgx/v5"
)

// IdempotencyRecord is the reply to a request that had an Idempotency-Key.
type IdempotencyRecord struct {
	ID, Fingerprint, SealedReply []byte
	CreatedAt                    time.Time
}

// IdempotencyRecord returns a record made since a time, or nil.
func (q Queries) IdempotencyRecord(ctx context.Context, id []byte, since time.Time) (*IdempotencyRecord, error) {
	const sql = `SELECT fingerprint, sealed_reply FROM idempotency_records WHERE id = $1 AND created_at > $2`
	fields := func(r *IdempotencyRecord) []any { return []any{&r.Fingerprint, &r.SealedReply} }
	record, err := one(ctx, q, fields, sql, id, since)
	if err != nil {
		return nil, orMissing(err, nil)
	}
	return &record, nil
}

// LockIdempotencyKey makes copies of a request wait for the one in progress. It comes before every other lock.
func (t *Tx) LockIdempotencyKey(ctx context.Context, id []byte) error {
	batch := &pgx.Batch{}
	batch.Queue(`SELECT pg_advisory_xact_lock($1)`, int64(binary.BigEndian.Uint64(id)>>1))
	return t.db.SendBatch(ctx, batch).Close()
}

// SaveIdempotencyRecord stores a record, in place of any that has expired.
func (t *Tx) SaveIdempotencyRecord(ctx context.Context, r IdempotencyRecord) error {
	const sql = `
		INSERT INTO idempotency_records (id, fingerprint, sealed_reply, created_at)
		VALUES ($1, $2, $3, $4)
		ON CONFLICT (id) DO UPDATE SET fingerprint = $2, sealed_reply = $3, created_at = $4`
	_, err := t.db.Exec(ctx, sql, r.ID, r.Fingerprint, r.SealedReply, r.CreatedAt)
	return err
}
