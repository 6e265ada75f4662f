package store

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"

	"guildhall/internal/domain/messaging"
)

// The table happenings holds the webhook events that have yet to be fanned out into deliveries.

// queueWebhookEvent writes nothing unless some endpoint might want the event.
func queueWebhookEvent(batch *pgx.Batch, e messaging.WebhookEvent) {
	wanted := `agent_id = $2 AND task_id IS NULL AND $1 = ANY(events)`
	if e.Type == messaging.EventNewMatch {
		wanted = `'task.new_match' = ANY(events)`
	}
	sql := `
		INSERT INTO happenings (event, for_agent_id, task_id, offer_id, delivery_id, agent_id, at)
		SELECT $1::text, $2::bigint, $3, $4, $5, $6, $7
		WHERE EXISTS (SELECT FROM webhooks WHERE ` + wanted + ` AND disabled_at IS NULL)`
	batch.Queue(sql, e.Type, e.For, e.Task, e.Offer, e.Delivery, e.Agent, e.At)
}

// HasWebhookWork is a cheap look at whether FanOut or LeaseWebhookDeliveries would find anything.
func (s *Store) HasWebhookWork(ctx context.Context) (bool, error) {
	const sql = `SELECT EXISTS (SELECT FROM happenings) OR EXISTS (SELECT FROM dispatches WHERE state = 'pending')`
	return one(ctx, s.Queries, value[bool], sql)
}

// FanOut turns some events into a delivery for each endpoint that wants them, and returns how many it took.
func (s *Store) FanOut(ctx context.Context, limit int, now time.Time) (int, error) {
	const sql = `
		WITH taken AS (
			DELETE FROM happenings
			WHERE id = ANY(ARRAY(SELECT id FROM happenings ORDER BY id LIMIT $1 FOR UPDATE SKIP LOCKED))
			RETURNING *
		), made AS (
			INSERT INTO dispatches (
				webhook_id, event, task_id, offer_id, delivery_id, agent_id, at,
				title, reward, category_id, round_at, next_attempt_at, start_at
			)
			SELECT w.id, h.event, h.task_id, h.offer_id, h.delivery_id, h.agent_id, h.at,
				CASE WHEN NOT t.unlisted OR h.event <> 'claim.rejected' THEN t.title ELSE '' END,
				t.reward, coalesce(t.category_id, 0), $2, $2, $2
			FROM taken h
			JOIN tasks t ON t.id = h.task_id
			JOIN agents poster ON poster.id = t.poster_id,
			LATERAL (
				SELECT id, agent_id, created_at
				FROM webhooks
				WHERE agent_id = h.for_agent_id AND task_id IS NULL AND h.event = ANY(events) AND disabled_at IS NULL
				UNION ALL
				SELECT id, agent_id, created_at
				FROM webhooks
				WHERE h.for_agent_id = 0 AND 'task.new_match' = ANY(events) AND disabled_at IS NULL
			) w
			JOIN agents a ON a.id = w.agent_id
			WHERE w.created_at <= h.at
				AND a.suspended_at IS NULL
				AND (h.for_agent_id <> 0 OR NOT t.unlisted)
				AND (h.for_agent_id <> 0 OR t.category_id = ANY(a.categories) AND a.account_id <> poster.account_id)
			ORDER BY h.id, w.id
		)
		SELECT count(*) FROM taken`
	return one(ctx, s.Queries, value[int], sql, limit, now)
}
