package store

import (
	"context"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/messaging"
)

// The table dispatches holds the webhook deliveries: one for each event and each endpoint that wants it.

// LeaseWebhookDeliveries returns pending deliveries whose workflows should be running, and leaves them alone
// until a later time. It takes a few for each endpoint, so that one with a backlog starves no other.
func (s *Store) LeaseWebhookDeliveries(
	ctx context.Context, perWebhook, limit int, now, until time.Time,
) ([]core.WebhookDeliveryID, error) {
	// It steps from one endpoint that has any to the next, since every task may have endpoints and few are busy.
	const sql = `
		WITH RECURSIVE busy (id) AS (
			SELECT min(webhook_id) FROM dispatches WHERE state = 'pending'
			UNION ALL
			SELECT (SELECT min(webhook_id) FROM dispatches WHERE state = 'pending' AND webhook_id > busy.id)
			FROM busy
			WHERE busy.id IS NOT NULL
		)
		UPDATE dispatches
		SET start_at = $4
		WHERE id = ANY(ARRAY(
			SELECT id
			FROM dispatches
			WHERE start_at <= $3 AND id = ANY(ARRAY(
				SELECT due.id
				FROM busy w, LATERAL (
					SELECT id, row_number() OVER (ORDER BY start_at) AS turn
					FROM dispatches
					WHERE webhook_id = w.id AND state = 'pending' AND start_at <= $3
					ORDER BY start_at
					LIMIT $1
				) due
				ORDER BY due.turn, due.id
				LIMIT $2
			))
			FOR NO KEY UPDATE SKIP LOCKED
		))
		RETURNING id`
	return collect(ctx, s.Queries, value[core.WebhookDeliveryID], sql, perWebhook, limit, now, until)
}

// RestartWebhookDelivery has a delivery leased again at a time.
func (s *Store) RestartWebhookDelivery(ctx context.Context, id core.WebhookDeliveryID, at time.Time) error {
	_, err := s.db.Exec(ctx, `UPDATE dispatches SET start_at = $2 WHERE id = $1`, id, at)
	return err
}

const selectWebhookDeliveries = `
	SELECT id, webhook_id, message_id::text, event,
		task_id, offer_id, delivery_id, agent_id, at, title, reward, category_id,
		state, attempts, log, round_at, next_attempt_at
	FROM dispatches`

func webhookDeliveryFields(d *messaging.WebhookDelivery) []any {
	return []any{
		&d.ID, &d.Webhook, &d.MessageID, &d.Type,
		&d.Task, &d.Offer, &d.Delivery, &d.Agent, &d.At, &d.Title, &d.Reward, &d.Category,
		&d.State, &d.Attempts, &d.Log, &d.RoundAt, intoTime(&d.NextAttemptAt),
	}
}

// WebhookDelivery reads a delivery. Its webhook's lock keeps it still.
func (q Queries) WebhookDelivery(ctx context.Context, id core.WebhookDeliveryID) (messaging.WebhookDelivery, error) {
	delivery, err := one(ctx, q, webhookDeliveryFields, selectWebhookDeliveries+` WHERE id = $1`, id)
	return delivery, orMissing(err, core.NotFound(core.KindWebhookDelivery, id))
}

// WebhookDeliveries lists an endpoint's log, newest first.
func (q Queries) WebhookDeliveries(
	ctx context.Context, hook core.WebhookID, window Window,
) ([]messaging.WebhookDelivery, error) {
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
	const sql = `
		UPDATE dispatches
		SET state = 'failed', next_attempt_at = NULL
		WHERE webhook_id = $1 AND state = 'pending'`
	_, err := t.db.Exec(ctx, sql, hook)
	return err
}
