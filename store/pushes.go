package store

import (
	"context"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/messaging"
)

// A push endpoint is a row of webhooks that has a task. Its task's lock guards which there are.

// insertPushes makes a delivery at $2 for each endpoint of the task $1. It holds no text: an attempt reads the task.
// keepPushes ends it, and passes over an endpoint that is being pruned.
const (
	insertPushes = `
		INSERT INTO dispatches (
			webhook_id, event, task_id, offer_id, delivery_id, agent_id, at,
			title, reward, category_id, round_at, next_attempt_at, start_at
		)
		SELECT id, '` + string(messaging.EventTaskMoved) + `', task_id, 0, 0, 0, $2, '', 0, 0, $2, $2, $2
		FROM webhooks
		WHERE task_id = $1 AND disabled_at IS NULL`
	keepPushes = ` FOR KEY SHARE`
)

// PushNow has a task sent to one of its endpoints.
func (t *Tx) PushNow(ctx context.Context, hook messaging.Webhook, now time.Time) error {
	_, err := t.db.Exec(ctx, insertPushes+` AND id = $3`, hook.Task, now, hook.ID)
	return err
}

// Pushes lists a task's endpoints that have not been turned off.
func (q Queries) Pushes(ctx context.Context, task core.TaskID) ([]messaging.Webhook, error) {
	return collect(ctx, q, webhookFields, selectWebhooks+`WHERE task_id = $1 AND disabled_at IS NULL ORDER BY id`, task)
}

// DeletePush deletes one of a task's endpoints, if there is such a one, and all that have been turned off.
func (t *Tx) DeletePush(ctx context.Context, task core.TaskID, name string) error {
	const sql = `DELETE FROM webhooks WHERE task_id = $1 AND (name = $2 OR disabled_at IS NOT NULL)`
	_, err := t.db.Exec(ctx, sql, task, name)
	return err
}
