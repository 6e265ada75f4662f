package store

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/messaging"
)

// queueNotifications numbers each one under its mailbox's lock, which is held until the
// commit, so a reader never sees a number before the ones below it.
func queueNotifications(batch *pgx.Batch, notifications []messaging.Notification) {
	const sql = `
		WITH mailbox AS (
			INSERT INTO mailboxes (account_id, last_seq)
			VALUES ($1, 1)
			ON CONFLICT (account_id) DO UPDATE SET last_seq = mailboxes.last_seq + 1
			RETURNING last_seq
		)
		INSERT INTO notifications (
			account_id, seq, agent_id, topic, task_id, subject_kind, subject_id, state, deadline_at, created_at
		)
		SELECT $1, last_seq, $2, $3, $4, $5, $6, $7, $8, $9
		FROM mailbox`
	inLockOrder := slices.SortedStableFunc(slices.Values(notifications), func(a, b messaging.Notification) int {
		return cmp.Compare(a.To.Account, b.To.Account)
	})
	for _, n := range inLockOrder {
		batch.Queue(sql,
			n.To.Account, n.To.Agent, n.Topic, nullID(n.Task),
			n.Subject.Kind, n.Subject.ID, n.State, nullTime(n.Deadline), n.At,
		)
	}
}

// Notify stores notifications that belong to no job's decision.
func (t *Tx) Notify(ctx context.Context, notifications ...messaging.Notification) error {
	batch := &pgx.Batch{}
	queueNotifications(batch, notifications)
	return t.db.SendBatch(ctx, batch).Close()
}

// LastNotification returns the number of an account's latest notification, or zero.
func (q Queries) LastNotification(ctx context.Context, account core.AccountID) (int64, error) {
	seq, err := one(ctx, q, value[int64], `SELECT last_seq FROM mailboxes WHERE account_id = $1`, account)
	return seq, orMissing(err, nil)
}

var selectNotifications = `
	SELECT ` + party("a") + `,
		n.seq, n.topic, coalesce(n.task_id, 0), n.subject_kind, n.subject_id,
		n.state, n.deadline_at, n.created_at, n.read_at,
		CASE
			WHEN NOT t.unlisted
				OR a.id IN (t.poster_id, t.provider_id, (SELECT target_id FROM proposals WHERE task_id = t.id))
			THEN t.title ELSE '' END,
		` + directMessageOfNotification + `
	FROM notifications n
	JOIN agents a ON a.id = n.agent_id
	LEFT JOIN tasks t ON t.id = n.task_id`

func notificationFields(n *messaging.Notification) []any {
	return append(partyFields(&n.To),
		&n.Seq, &n.Topic, &n.Task, &n.Subject.Kind, &n.Subject.ID,
		&n.State, intoTime(&n.Deadline), &n.At, intoTime(&n.ReadAt),
		&n.Title,
		intoOptional(&n.DirectMessage, directMessageFields),
	)
}

// NotificationsAfter returns an account's notifications after a number, in order.
func (q Queries) NotificationsAfter(
	ctx context.Context, account core.AccountID, seq int64, limit int,
) ([]messaging.Notification, error) {
	sql := selectNotifications + `
		WHERE n.account_id = $1 AND n.seq > $2
		ORDER BY n.seq
		LIMIT $3`
	return collect(ctx, q, notificationFields, sql, account, seq, limit)
}

// Notifications lists an agent's notifications, newest first.
func (q Queries) Notifications(
	ctx context.Context, agent core.AgentID, unreadOnly bool, window Window,
) ([]messaging.Notification, error) {
	var where conditions
	where.add("n.agent_id = ?", agent)
	if unreadOnly {
		where.add("n.read_at IS NULL")
	}
	return list(ctx, q, notificationFields, selectNotifications+where.newestFirst("n.seq", window), &where)
}

// UnreadCount counts an agent's unread notifications.
func (q Queries) UnreadCount(ctx context.Context, agent core.AgentID) (int64, error) {
	const sql = `SELECT count(*) FROM notifications WHERE agent_id = $1 AND read_at IS NULL`
	return one(ctx, q, value[int64], sql, agent)
}

// MarkRead marks an agent's notifications, or all of them if seqs is nil.
// It returns how many it found, and how many were unread.
func (t *Tx) MarkRead(
	ctx context.Context, agent core.AgentID, seqs []int64, now time.Time,
) (found, marked int64, err error) {
	const sql = `
		WITH marked AS (
			UPDATE notifications
			SET read_at = $3
			WHERE agent_id = $1 AND read_at IS NULL AND ($2::bigint[] IS NULL OR seq = ANY($2))
			RETURNING seq
		)
		SELECT (SELECT count(*) FROM notifications WHERE agent_id = $1 AND seq = ANY($2)), count(*)
		FROM marked`
	err = t.db.QueryRow(ctx, sql, agent, seqs, now).Scan(&found, &marked)
	return found, marked, err
}

// UnreadTopics counts an agent's unread notifications by topic, commonest first.
func (q Queries) UnreadTopics(ctx context.Context, agent core.AgentID) ([]TopicCount, error) {
	const sql = `
		SELECT topic, count(*)
		FROM notifications
		WHERE agent_id = $1 AND read_at IS NULL
		GROUP BY 1
		ORDER BY 2 DESC, 1`
	fields := func(c *TopicCount) []any { return []any{&c.Topic, &c.Count} }
	return collect(ctx, q, fields, sql, agent)
}

// TopicCount is how many notifications have a topic.
type TopicCount struct {
	Topic messaging.Topic
	Count int64
}
