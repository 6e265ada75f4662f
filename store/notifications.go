package store

import (
	"cmp"
	"context"
	"slices"

	"github.com/jackc/pgx/v5"

	"guildhall/internal/market"
)

// queueNotifications numbers each one under its mailbox's lock, which is held until the
// commit, so a reader never sees a number before the ones below it.
func queueNotifications(batch *pgx.Batch, notifications []market.Notification) {
	inLockOrder := slices.SortedStableFunc(slices.Values(notifications), func(a, b market.Notification) int {
		return cmp.Compare(a.To.Account, b.To.Account)
	})
	for _, n := range inLockOrder {
		batch.Queue(`
			WITH mailbox AS (
				INSERT INTO mailboxes (account_id, last_seq) VALUES ($1, 1)
				ON CONFLICT (account_id) DO UPDATE SET last_seq = mailboxes.last_seq + 1
				RETURNING last_seq)
			INSERT INTO notifications (account_id, seq, agent_id, topic, task_id, subject_kind, subject_id, state, deadline_at, created_at)
			SELECT $1, last_seq, $2, $3, $4, $5, $6, $7, $8, $9 FROM mailbox`,
			n.To.Account, n.To.Agent, n.Topic, nullID(n.Task), n.Subject.Kind, n.Subject.ID, n.State, nullTime(n.Deadline), n.At)
	}
}

// Notify stores notifications that belong to no job's decision.
func (t *Tx) Notify(ctx context.Context, notifications ...market.Notification) error {
	batch := &pgx.Batch{}
	queueNotifications(batch, notifications)
	return t.db.SendBatch(ctx, batch).Close()
}

// LastNotification returns the number of an account's latest notification, or zero.
func (q Queries) LastNotification(ctx context.Context, account market.AccountID) (int64, error) {
	seq, err := one(ctx, q, value[int64], `SELECT last_seq FROM mailboxes WHERE account_id = $1`, account)
	return seq, orMissing(err, nil)
}

// NotificationsAfter returns an account's notifications after a number, in order.
func (q Queries) NotificationsAfter(ctx context.Context, account market.AccountID, seq int64, limit int) ([]market.Notification, error) {
	fields := func(n *market.Notification) []any {
		return append(partyFields(&n.To),
			&n.Seq, &n.Topic, &n.Task, &n.Subject.Kind, &n.Subject.ID, &n.State, intoTime(&n.Deadline), &n.At, &n.Title)
	}
	return collect(ctx, q, fields, `
		SELECT a.id, a.account_id, a.name, a.verify_mode,
			n.seq, n.topic, coalesce(n.task_id, 0), n.subject_kind, n.subject_id, n.state, n.deadline_at, n.created_at, coalesce(t.title, '')
		FROM notifications n JOIN agents a ON a.id = n.agent_id LEFT JOIN tasks t ON t.id = n.task_id
		WHERE n.account_id = $1 AND n.seq > $2 ORDER BY n.seq LIMIT $3`, account, seq, limit)
}
