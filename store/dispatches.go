package store

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"

	"guildhall/internal/market"
)

// queueHappening writes nothing unless some endpoint might want the event.
func queueHappening(batch *pgx.Batch, h market.Happening) {
	wanted := `agent_id = $2 AND $1 = ANY(events)`
	if h.Event == market.HookNewMatch {
		wanted = `'task.new_match' = ANY(events)`
	}
	batch.Queue(`
		INSERT INTO happenings (event, for_agent_id, task_id, offer_id, delivery_id, agent_id, at)
		SELECT $1::text, $2::bigint, $3, $4, $5, $6, $7 WHERE EXISTS (SELECT FROM webhooks WHERE `+wanted+` AND disabled_at IS NULL)`,
		h.Event, h.For, h.Task, h.Offer, h.Delivery, h.Agent, h.At)
}

// HasWebhookWork is a cheap look at whether FanOut or LeaseDispatches would find anything.
func (s *Store) HasWebhookWork(ctx context.Context) (bool, error) {
	return one(ctx, s.Queries, value[bool], `SELECT EXISTS (SELECT FROM happenings) OR EXISTS (SELECT FROM dispatches WHERE state = 'pending')`)
}

// FanOut turns some happenings into a dispatch for each endpoint that wants them, and returns how many it took.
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

// LeaseDispatches returns pending dispatches whose workflows should be running, and leaves them alone
// until a later time. It takes a few for each endpoint, so that one with a backlog starves no other.
func (s *Store) LeaseDispatches(ctx context.Context, perWebhook, limit int, now, until time.Time) ([]market.DispatchID, error) {
	return collect(ctx, s.Queries, value[market.DispatchID], `
		UPDATE dispatches SET start_at = $4 WHERE id = ANY(ARRAY(
			SELECT id FROM dispatches WHERE start_at <= $3 AND id = ANY(ARRAY(
				SELECT due.id FROM webhooks w, LATERAL (
					SELECT id, row_number() OVER (ORDER BY start_at) AS turn FROM dispatches
					WHERE webhook_id = w.id AND state = 'pending' AND start_at <= $3 ORDER BY start_at LIMIT $1
				) due ORDER BY due.turn, due.id LIMIT $2))
			FOR NO KEY UPDATE SKIP LOCKED))
		RETURNING id`, perWebhook, limit, now, until)
}

// RestartDispatch has a dispatch leased again at a time.
func (s *Store) RestartDispatch(ctx context.Context, id market.DispatchID, at time.Time) error {
	_, err := s.db.Exec(ctx, `UPDATE dispatches SET start_at = $2 WHERE id = $1`, id, at)
	return err
}

const selectDispatches = `
	SELECT id, webhook_id, message_id::text, event, task_id, offer_id, delivery_id, agent_id, at, title, reward, category_id,
		state, attempts, log, round_at, next_attempt_at FROM dispatches`

func dispatchFields(d *market.Dispatch) []any {
	return []any{
		&d.ID, &d.Webhook, &d.MessageID, &d.Event, &d.Task, &d.Offer, &d.Delivery, &d.Agent, &d.At, &d.Title, &d.Reward, &d.Category,
		&d.State, &d.Attempts, &d.Log, &d.RoundAt, intoTime(&d.NextAttemptAt),
	}
}

// Dispatch reads a dispatch. Its webhook's lock keeps it still.
func (q Queries) Dispatch(ctx context.Context, id market.DispatchID) (market.Dispatch, error) {
	dispatch, err := one(ctx, q, dispatchFields, selectDispatches+` WHERE id = $1`, id)
	return dispatch, orMissing(err, market.NotFound(market.KindDispatch, id))
}

// Dispatches lists an endpoint's log, newest first.
func (q Queries) Dispatches(ctx context.Context, hook market.WebhookID, window Window) ([]market.Dispatch, error) {
	var where conditions
	where.add("webhook_id = ?", hook)
	return list(ctx, q, dispatchFields, selectDispatches+where.newestFirst("id", window), &where)
}

// UpdateDispatch stores a dispatch, and when to see to its workflow if it is still pending.
func (t *Tx) UpdateDispatch(ctx context.Context, d market.Dispatch, startAt time.Time) error {
	return t.update(ctx, "dispatches", int64(d.ID), row{
		{"state", d.State}, {"attempts", d.Attempts}, {"log", d.Log}, {"round_at", d.RoundAt},
		{"next_attempt_at", nullTime(d.NextAttemptAt)}, {"start_at", startAt},
	})
}

// FailPendingDispatches gives up on all that wait for an endpoint. They can be redelivered.
func (t *Tx) FailPendingDispatches(ctx context.Context, hook market.WebhookID) error {
	_, err := t.db.Exec(ctx, `UPDATE dispatches SET state = 'failed', next_attempt_at = NULL WHERE webhook_id = $1 AND state = 'pending'`, hook)
	return err
}
