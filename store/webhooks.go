package store

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/messaging"
)

const selectWebhooks = `
	SELECT id, agent_id, url, events, sealed_secret, secret_prefix,
		disabled_at, succeeded_at, created_at, coalesce(task_id, 0), name, format
	FROM webhooks `

func webhookFields(w *messaging.Webhook) []any {
	return []any{
		&w.ID, &w.Agent, &w.URL, &w.Events, &w.SealedSecret, &w.SecretPrefix,
		intoTime(&w.DisabledAt), intoTime(&w.SucceededAt), &w.CreatedAt, &w.Task, &w.Name, &w.Format,
	}
}

// InsertWebhook stores an endpoint and fills in its ID.
func (t *Tx) InsertWebhook(ctx context.Context, w *messaging.Webhook) error {
	columns := row{
		{"agent_id", w.Agent}, {"url", w.URL}, {"events", w.Events}, {"sealed_secret", w.SealedSecret},
		{"secret_prefix", w.SecretPrefix}, {"created_at", w.CreatedAt},
		{"task_id", nullID(w.Task)}, {"name", w.Name}, {"format", w.Format},
	}
	return t.insert(ctx, "webhooks", columns, &w.ID)
}

// Webhooks lists an agent's endpoints, or those of all of an owner's agents. It leaves out their tasks' own.
func (q Queries) Webhooks(ctx context.Context, holder identity.Principal) ([]messaging.Webhook, error) {
	const sql = selectWebhooks + `
		WHERE agent_id IN (SELECT id FROM agents WHERE account_id = $1 AND $2::bigint IN (0, id)) AND task_id IS NULL
		ORDER BY id`
	return collect(ctx, q, webhookFields, sql, holder.Account, holder.Agent)
}

// Webhook reads an endpoint.
func (q Queries) Webhook(ctx context.Context, id core.WebhookID) (messaging.Webhook, error) {
	return q.webhook(ctx, id, "")
}

// LockWebhook reads an endpoint, and guards it and its deliveries.
func (t *Tx) LockWebhook(ctx context.Context, id core.WebhookID) (messaging.Webhook, error) {
	return t.webhook(ctx, id, lockRow)
}

func (q Queries) webhook(ctx context.Context, id core.WebhookID, lock string) (messaging.Webhook, error) {
	hook, err := one(ctx, q, webhookFields, selectWebhooks+`WHERE id = $1`+lock, id)
	return hook, orMissing(err, core.NotFound(core.KindWebhook, id))
}

// UpdateWebhook stores an endpoint's health.
func (t *Tx) UpdateWebhook(ctx context.Context, w messaging.Webhook) error {
	changes := row{{"disabled_at", nullTime(w.DisabledAt)}, {"succeeded_at", nullTime(w.SucceededAt)}}
	return t.update(ctx, "webhooks", int64(w.ID), changes)
}

// DeleteWebhook deletes an endpoint with its log.
func (t *Tx) DeleteWebhook(ctx context.Context, id core.WebhookID) error {
	_, err := t.db.Exec(ctx, `DELETE FROM webhooks WHERE id = $1`, id)
	return err
}
