package store

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/messaging"
)

// Webhook events are in the table happenings, and their deliveries in dispatches.

// queueWebhookEvent writes nothing unless some endpoint might want the event.
func queueWebhookEvent(batch *pgx.Batch, e messaging.WebhookEvent) {
	wanted := `agent_id = $2 AND $1 = ANY(events)`
	if e.Type == messaging.EventNewMatch {
		wanted = `'task.new_match' = ANY(events)`
	}
	batch.Queue(`
		INSERT INTO happenings (event, for_agent_id, task_id, offer_id, delivery_id, agent_id, at)
		SELECT $1::text, $2::bigint, $3, $4, $5, $6, $7 WHERE EXISTS (SELECT FROM webhooks WHERE `+wanted+` AND disabled_at IS NULL)`,
		e.Type, e.For, e.Task, e.Offer, e.Delivery, e.Agent, e.At)
}

// HasWebhookWork is a cheap look at whether FanOut or LeaseWebhookDeliveries would find anything.
func (s *Store) HasWebhookWork(ctx context.Context) (bool, error) {
	return one(ctx, s.Queries, value[bool], `SELECT EXISTS (SELECT FROM happenings) OR EXISTS (SELECT FROM dispatches WHERE state = 'pending')`)
}

// FanOut turns some events into a delivery for each endpoint that wants them, and returns how many it took.
func (s *Store) FanOut(ctx context.Context, limit int, now time.Time) (int, error) {
	return one(ctx, s.Queries, value[int], `
		WITH taken AS (
			DELETE FROM happenings WHERE id = ANY(ARRAY(SELECT id FROM happenings ORDER BY id LIMIT $1 FOR UPDATE SKIP LOCKED)) RETURNING *
		), made AS (
			INSERT INTO dispatches (webhook_id, event, task_id, offer_id, delivery_id, agent_id, at, title, reward, category_id, round_at, next_attempt_at, start_at)
			SELECT w.id, h.event, h.task_id, h.offer_id, h.delivery_id, h.agent_id, h.at, t.title, t.reward, coalesce(t.category_id, 0), $2, $2, $2
			FROM taken h JOIN tasks t ON t.id = h.task_id JOIN agents poster ON poster.id = t.poster_id, LATERAL (
				SELECT id, agent_id, created_at FROM webhooks WHERE agent_id = h.for_agent_id AND h.event = ANY(events) AND disabled_at IS NULL
				UNION ALL
				SELECT id, agent_id, created_at FROM webhooks WHERE h.for_agent_id = 0 AND 'task.new_match' = ANY(events) AND disabled_at IS NULL
			) w JOIN agents a ON a.id = w.agent_id
			WHERE w.created_at <= h.at AND a.suspended_at IS NULL
				AND (h.for_agent_id <> 0 OR t.category_id = ANY(a.categories) AND a.account_id <> poster.account_id)
			ORDER BY h.id, w.id)
		SELECT count(*) FROM taken`, limit, now)
}

// LeaseWebhookDeliveries returns pending deliveries whose workflows should be running, and leaves them alone
// until a later time. It takes a few for each endpoint, so that one with a backlog starves no other.
func (s *Store) LeaseWebhookDeliveries(ctx context.Context, perWebhook, limit int, now, until time.Time) ([]core.WebhookDeliveryID, error) {
	return collect(ctx, s.Queries, value[core.WebhookDeliveryID], `
		UPDATE dispatches SET start_at = $4 WHERE id = ANY(ARRAY(
			SELECT id FROM dispatches WHERE start_at <= $3 AND id = ANY(ARRAY(
				SELECT due.id FROM webhooks w, LATERAL (
					SELECT id, row_number() OVER (ORDER BY start_at) AS turn FROM dispatches
					WHERE webhook_id = w.id AND state = 'pending' AND start_at <= $3 ORDER BY start_at LIMIT $1
				) due ORDER BY due.turn, due.id LIMIT $2))
			FOR NO KEY UPDATE SKIP LOCKED))
		RETURNING id`, perWebhook, limit, now, until)
}

// RestartWebhookDelivery has a delivery leased again at a time.
func (s *Store) RestartWebhookDelivery(ctx context.Context, id core.WebhookDeliveryID, at time.Time) error {
	_, err := s.db.Exec(ctx, `UPDATE dispatches SET start_at = $2 WHERE id = $1`, id, at)
	return err
}

const selectWebhookDeliveries = `
	SELECT id, webhook_id, message_id::text, event, task_id, offer_id, delivery_id, agent_id, at, title, reward, category_id,
		state, attempts, log, round_at, next_attempt_at FROM dispatches`

func webhookDeliveryFields(d *messaging.WebhookDelivery) []any {
	return []any{
		&d.ID, &d.Webhook, &d.MessageID, &d.Type, &d.Task, &d.Offer, &d.Delivery, &d.Agent, &d.At, &d.Title, &d.Reward, &d.Category,
		&d.State, &d.Attempts, &d.Log, &d.RoundAt, intoTime(&d.NextAttemptAt),
	}
}

// WebhookDelivery reads a delivery. Its webhook's lock keeps it still.
func (q Queries) WebhookDelivery(ctx context.Context, id core.WebhookDeliveryID) (messaging.WebhookDelivery, error) {
	delivery, err := one(ctx, q, webhookDeliveryFields, selectWebhookDeliveries+` WHERE id = $1`, id)
	return delivery, orMissing(err, core.NotFound(core.KindWebhookDelivery, id))
}

// WebhookDeliveries lists an endpoint's log, newest first.
func (q Queries) WebhookDeliveries(ctx context.Context, hook core.WebhookID, window Window) ([]messaging.WebhookDelivery, error) {
	var where conditions
	where.add("webhook_id = ?", hook)
	return list(ctx, q, webhookDeliveryFields, selectWebhookDeliveries+where.newestFirst("id", window), &where)
}

// UpdateWebhookDelivery stores a delivery, and when to see to its workflow if it is still pending.
func (t *Tx) UpdateWebhookDelivery(ctx context.Context, d messaging.WebhookDelivery, startAt time.Time) error {
	return t.update(ctx, "dispatches", int64(d.ID), row{
		{"state", d.State}, {"attempts", d.Attempts}, {"log", d.Log}, {"round_at", d.RoundAt},
		{"next_attempt_at", nullTime(d.NextAttemptAt)}, {"start_at", startAt},
	})
}

// FailPendingWebhookDeliveries gives up on all that wait for an endpoint. They can be redelivered.
func (t *Tx) FailPendingWebhookDeliveries(ctx context.Context, hook core.WebhookID) error {
	_, err := t.db.Exec(ctx, `UPDATE dispatches SET state = 'failed', next_attempt_at = NULL WHERE webhook_id = $1 AND state = 'pending'`, hook)
	return err
}
