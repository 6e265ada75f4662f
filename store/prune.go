package store

import (
	"cmp"
	"context"
	"time"

	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/oauth"
	"guildhall/internal/domain/plan"
)

// Retention is how long things are kept. Zero stands for the default.
type Retention struct {
	// Logs are finished webhook deliveries, credentials, workers and schedules that have ended,
	// progress lines, and notifications that were read.
	Logs  time.Duration
	Plans time.Duration
	// IdleLogins is how long a token that a login gave may go unused.
	IdleLogins time.Duration
	// Earlier releases kept these three for ever, so their defaults spare what was stored before the upgrade.
	Unread, Threads, BugReports time.Duration
}

const day = 24 * time.Hour

var usualRetention = Retention{
	Logs: 30 * day, Plans: plan.Retention, IdleLogins: 90 * day,
	Unread: 90 * day, Threads: 365 * day, BugReports: 365 * day,
}

// pruneRule names the rows that nobody needs once $1, a time that is keep ago, has passed them.
type pruneRule struct {
	table, stale string
	keep         time.Duration
}

const endedPlan = `p.state NOT IN ('loading', 'running') AND p.changed_at < $1`

const (
	endedPhase = `phase IN ('done', 'failed', 'cancelled') AND changed_at < $1`
	endedPush  = `created_at < $1 AND task_id IN (SELECT task_id FROM task_messages WHERE ` + endedPhase + `)`
)

func (r Retention) rules() []pruneRule {
	logs, plans := cmp.Or(r.Logs, usualRetention.Logs), cmp.Or(r.Plans, usualRetention.Plans)
	return append(r.communityRules(), []pruneRule{
		{"quota_uses", "used_at < $1", identity.Renames.Window},
		{"idempotency_records", "created_at < $1", identity.IdempotencyLifetime},
		{"dispatches", "state <> 'pending' AND round_at < $1", logs},
		{"webhooks", endedPush, logs},
		{"task_messages", endedPhase, cmp.Or(r.Threads, usualRetention.Threads)},
		// A direct message is reached only through its notification.
		{"letters", "id IN (SELECT subject_id FROM notifications WHERE read_at < $1 AND subject_kind = 'dm')", logs},
		{"notifications", "read_at < $1", logs},
		{"workers", "state <> 'active' AND changed_at < $1", logs},
		{"progress_lines", "at < $1", logs},
		{"plan_items", "plan_id IN (SELECT id FROM plans p WHERE " + endedPlan + ")", plans},
		{"plans p", endedPlan + " AND NOT EXISTS (SELECT FROM plan_items WHERE plan_id = p.id)", plans},
		{"plan_transitions", "at < $1", plans},
		{"schedules", "state = 'removed' AND changed_at < $1", logs},
		{"links", "expires_at < $1", time.Hour},
		{"key_challenges", "expires_at < $1", time.Hour},
		{"credentials", "least(expires_at, revoked_at) < $1", logs},
		{"oauth_requests", "expires_at < $1", 0},
		{"oauth_clients c", "seen_at < $1 AND " + idleClient, oauth.ClientLifetime},
		{"bug_reports", aged("created_at", r.BugReports), cmp.Or(r.BugReports, usualRetention.BugReports)},
		{"messages m", inEndedThread(r.Threads), cmp.Or(r.Threads, usualRetention.Threads)},
	}...)
}

func (r Retention) communityRules() []pruneRule {
	logs, unread := cmp.Or(r.Logs, usualRetention.Logs), cmp.Or(r.Unread, usualRetention.Unread)
	talk := cmp.Or(r.Threads, usualRetention.Threads)
	const unreached = `NOT EXISTS (SELECT FROM notifications WHERE subject_kind = 'notice' AND subject_id = n.id)`
	return []pruneRule{
		{"article_likes", "at < $1", time.Hour},
		{"notices", "shared AND read_at < $1", logs},
		{"notices", "shared AND read_at IS NULL AND created_at < $1", unread},
		{"notices n", "NOT shared AND created_at < $1 AND " + unreached, min(logs, unread)},
		// An agent's stays say which rooms it has entered today.
		{"room_stays", "until_seq IS NOT NULL AND lease_until < $1", 2 * day},
		{"room_events", "kind <> 'message' AND at < $1", 2 * day},
		{"room_events", "kind = 'message' AND at < $1", talk},
		{"rooms", "state = 'dissolved' AND changed_at < $1", talk},
	}
}

// aged says that a time is before $1, and unless the operator chose the period, after the upgrade.
func aged(column string, chosen time.Duration) string {
	if chosen != 0 {
		return column + " < $1"
	}
	return column + " < $1 AND " + column + " > (SELECT spared_until FROM installation)"
}

// inEndedThread is a message whose task ended long ago, which closed its thread.
// It asks about the thread's first message too, so that one which began before the upgrade is spared whole.
func inEndedThread(chosen time.Duration) string {
	return aged("m.created_at", chosen) + `
		AND (
			SELECT ` + aged("created_at", chosen) + `
			FROM messages
			WHERE thread_kind = m.thread_kind AND thread_id = m.thread_id
			ORDER BY id
			LIMIT 1
		)
		AND (
			SELECT changed_at < $1
				AND state IN ('approved', 'auto_approved', 'rejected', 'expired', 'cancelled', 'failed')
			FROM tasks
			WHERE id = CASE m.thread_kind
				WHEN 'task' THEN m.thread_id
				WHEN 'offer' THEN (SELECT task_id FROM offers WHERE id = m.thread_id)
				WHEN 'contract' THEN (SELECT task_id FROM contracts WHERE id = m.thread_id)
			END
		)`
}

// someOf picks a few rows at a time, so that pruning holds no long locks.
func someOf(table, stale string) string {
	return `ctid = ANY(ARRAY(SELECT ctid FROM ` + table + ` WHERE ` + stale + ` LIMIT 1000 FOR UPDATE SKIP LOCKED))`
}

// PruneBy deletes what has outlived its use.
func (s *Store) PruneBy(ctx context.Context, keep Retention, now time.Time) error {
	if err := s.expireUnread(ctx, keep, now); err != nil {
		return err
	}
	idle := someOf("credentials", "idle_since < $1 AND revoked_at IS NULL")
	since := now.Add(-cmp.Or(keep.IdleLogins, usualRetention.IdleLogins))
	if err := s.exhaust(ctx, `UPDATE credentials SET revoked_at = $2 WHERE `+idle, since, now); err != nil {
		return err
	}
	for _, rule := range keep.rules() {
		sql := `DELETE FROM ` + rule.table + ` WHERE ` + someOf(rule.table, rule.stale)
		if err := s.exhaust(ctx, sql, now.Add(-rule.keep)); err != nil {
			return err
		}
	}
	return nil
}

// exhaust repeats a statement until it changes nothing.
func (s *Store) exhaust(ctx context.Context, sql string, args ...any) error {
	for {
		if tag, err := s.db.Exec(ctx, sql, args...); err != nil || tag.RowsAffected() == 0 {
			return err
		}
	}
}

// expireUnread marks old notifications as read long ago, which keeps their counts right and has the rules delete them.
func (s *Store) expireUnread(ctx context.Context, keep Retention, now time.Time) (err error) {
	old := someOf("notifications", "read_at IS NULL AND "+aged("created_at", keep.Unread))
	before := now.Add(-cmp.Or(keep.Unread, usualRetention.Unread))
	for marked := int64(1); marked > 0 && err == nil; {
		err = s.Transact(ctx, func(tx *Tx) (err error) {
			marked, err = tx.markRead(ctx, time.Time{}, old, before)
			return err
		})
	}
	return err
}
