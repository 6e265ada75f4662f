package store

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"

	"guildhall/internal/domain/core"
)

// OutboxRow is a leased outbox row: a subject whose workflow is behind.
type OutboxRow struct {
	Subject core.Ref
	// SentVersion is the last transition that the workflow is known to have.
	SentVersion int
	// Recheck is set when the reconciler found the workflow out of step.
	Recheck bool
}

// Lease says which outbox rows to take, and for how long.
type Lease struct {
	Limit int
	For   time.Duration
	// A row is taken once it has waited for Linger, or at once if its deadline is before Urgent.
	Linger time.Duration
	Urgent time.Time
}

// Losing the relay's bookkeeping in a crash only repeats a signal, so it need not wait for the disk.
const skipFsync = `SELECT set_config('synchronous_commit', 'off', true)`

func queueOutbox(batch *pgx.Batch, subject core.Ref, progress core.Progress) {
	batch.Queue(`
		INSERT INTO outbox (subject_kind, subject_id, sent_version, version, deadline_at) VALUES ($1, $2, $3 - 1, $3, $4)
		ON CONFLICT (subject_kind, subject_id) DO UPDATE SET version = excluded.version, deadline_at = excluded.deadline_at`,
		subject.Kind, subject.ID, progress.Version, nullTime(progress.Deadline))
}

// LeaseOutbox takes rows that no other relay has, nearest deadline first.
func (s *Store) LeaseOutbox(ctx context.Context, lease Lease) ([]OutboxRow, error) {
	var leased []OutboxRow
	batch := &pgx.Batch{}
	batch.Queue(skipFsync)
	batch.Queue(`
		WITH leased AS (
			UPDATE outbox SET leased_until = now() + $2
			WHERE (subject_kind, subject_id) IN (
				SELECT subject_kind, subject_id FROM outbox
				WHERE leased_until < now() AND (queued_at <= now() - $3::interval OR deadline_at < $4)
				ORDER BY deadline_at NULLS LAST, queued_at LIMIT $1 FOR UPDATE SKIP LOCKED)
			RETURNING *)
		SELECT subject_kind, subject_id, sent_version, recheck FROM leased ORDER BY deadline_at NULLS LAST, queued_at`,
		lease.Limit, lease.For, lease.Linger, lease.Urgent,
	).Query(func(rows pgx.Rows) (err error) {
		leased, err = pgx.CollectRows(rows, func(row pgx.CollectableRow) (p OutboxRow, err error) {
			err = row.Scan(&p.Subject.Kind, &p.Subject.ID, &p.SentVersion, &p.Recheck)
			return p, err
		})
		return err
	})
	err := s.db.SendBatch(ctx, batch).Close()
	return leased, err
}

// HasUrgentOutboxRow reports whether a row that no relay has taken is due before a time.
func (s *Store) HasUrgentOutboxRow(ctx context.Context, before time.Time) (bool, error) {
	return one(ctx, s.Queries, value[bool], `SELECT EXISTS (SELECT FROM outbox WHERE deadline_at < $1 AND leased_until < now())`, before)
}

// MarkSent deletes a subject's row, or frees it again if the subject changed while it was being sent.
func (s *Store) MarkSent(ctx context.Context, subject core.Ref, version int) error {
	batch := &pgx.Batch{}
	batch.Queue(skipFsync)
	batch.Queue(`DELETE FROM outbox WHERE subject_kind = $1 AND subject_id = $2 AND version <= $3`, subject.Kind, subject.ID, version)
	batch.Queue(`
		UPDATE outbox SET sent_version = $3, queued_at = now(), leased_until = '-infinity', recheck = false
		WHERE subject_kind = $1 AND subject_id = $2`, subject.Kind, subject.ID, version)
	return s.db.SendBatch(ctx, batch).Close()
}

// Postpone frees a row that could not be sent, after a delay that lets other rows go first.
func (s *Store) Postpone(ctx context.Context, subject core.Ref, delay time.Duration) error {
	_, err := s.db.Exec(ctx, `UPDATE outbox SET leased_until = now() + $3 WHERE subject_kind = $1 AND subject_id = $2`,
		subject.Kind, subject.ID, delay)
	return err
}

// QueueRecheck has the relay tell a subject's workflow everything again.
func (s *Store) QueueRecheck(ctx context.Context, subject SubjectProgress) error {
	_, err := s.db.Exec(ctx, `
		INSERT INTO outbox (subject_kind, subject_id, sent_version, version, deadline_at, recheck) VALUES ($1, $2, 0, $3, $4, true)
		ON CONFLICT (subject_kind, subject_id) DO UPDATE SET sent_version = 0, recheck = true`,
		subject.Subject.Kind, subject.Subject.ID, subject.Version, nullTime(subject.Deadline))
	return err
}
