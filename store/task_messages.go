package store

import (
	"context"
	"slices"
	"strconv"
	"time"

	"github.com/jackc/pgx/v5"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
)

// InsertTaskMessage records the message that a saved task was made from.
func (t *Tx) InsertTaskMessage(ctx context.Context, job *market.Job, message market.TaskMessage) error {
	sql, args := row{
		{"task_id", job.Task.ID}, {"agent_id", job.Poster.Agent}, {"message_id", message.ID},
		{"context_id", message.Context}, {"phase", job.Phase()}, {"changed_at", job.Task.ChangedAt},
	}.insertInto("task_messages")
	_, err := t.db.Exec(ctx, sql, args...)
	return err
}

func taskMessageFields(m *market.TaskMessage) []any { return []any{&m.ID, &m.Context} }

// TaskMessage reads the message that an agent made a task from. Any other task is not found.
func (q Queries) TaskMessage(ctx context.Context, agent core.AgentID, task core.TaskID) (market.TaskMessage, error) {
	const sql = `SELECT message_id, context_id FROM task_messages WHERE task_id = $1 AND agent_id = $2`
	message, err := one(ctx, q, taskMessageFields, sql, task, agent)
	return message, orMissing(err, core.NotFound(core.KindTask, task))
}

// queuePhase keeps a task's message in step with it, and has a new phase pushed. Most tasks have no message.
func queuePhase(batch *pgx.Batch, job *market.Job) {
	moved := func(t market.Transition) bool { return t.Subject.Kind == core.KindTask }
	if job.Task.Version == 1 || job.Task.Planned() || !slices.ContainsFunc(job.Effects.Transitions, moved) {
		return
	}
	// The select sees the row as it was before the update.
	const sql = `
		WITH moved AS (UPDATE task_messages SET phase = $3, changed_at = $2 WHERE task_id = $1)` +
		insertPushes + ` AND EXISTS (SELECT FROM task_messages WHERE task_id = $1 AND phase <> $3)` + keepPushes
	batch.Queue(sql, job.Task.ID, job.Task.ChangedAt, job.Phase())
}

// sentBy narrows a list of the tasks that an agent made from messages.
func sentBy(agent core.AgentID, filter market.SentFilter) *conditions {
	var where conditions
	where.add("agent_id = ?", agent)
	addIf(&where, "context_id = ?", filter.Context)
	addIf(&where, "phase = ?", filter.Phase)
	if !filter.Since.IsZero() {
		where.add("changed_at >= ?", filter.Since)
	}
	return &where
}

// SentTasks lists those tasks, the latest to change first. Each has its job as it is stored, and no view of it.
// A position's key is that time, in microseconds.
func (q Queries) SentTasks(
	ctx context.Context, agent core.AgentID, filter market.SentFilter, window Window,
) ([]market.SentTask, error) {
	where := sentBy(agent, filter)
	if after := window.After; after.ID != 0 {
		where.add("(changed_at, task_id) < (?, ?)", time.UnixMicro(int64(after.Key)), after.ID)
	}
	sql := abridged(jobColumns) + `, page.message_id, page.context_id
		FROM ` + jobTables + `
		JOIN (
			SELECT * FROM task_messages` + where.sql() + `
			ORDER BY changed_at DESC, task_id DESC
			LIMIT ` + strconv.Itoa(window.Limit) + `
		) page ON page.task_id = t.id
		ORDER BY page.changed_at DESC, page.task_id DESC`
	fields := func(t *market.SentTask) []any { return append(jobFields(&t.Job), taskMessageFields(&t.Message)...) }
	return list(ctx, q, fields, sql, where)
}

// CountSentTasks counts them, up to a limit.
func (q Queries) CountSentTasks(
	ctx context.Context, agent core.AgentID, filter market.SentFilter, most int,
) (int, error) {
	where := sentBy(agent, filter)
	sql := `SELECT count(*) FROM (SELECT FROM task_messages` + where.sql() + ` LIMIT ` + strconv.Itoa(most) + `) found`
	return one(ctx, q, value[int], sql, where.args...)
}

// CommonCapabilities returns the keys that approved, public, first-claim tasks had most often, among the latest tasks.
// Strangers choose them, so it leaves out any that is more than a plain word.
func (q Queries) CommonCapabilities(ctx context.Context, among, most int) ([]string, error) {
	const sql = `
		SELECT capability_key
		FROM tasks
		WHERE id > (SELECT max(id) FROM tasks) - $1
			AND state IN ('approved', 'auto_approved') AND award = 'first_claim' AND NOT unlisted
		GROUP BY capability_key
		HAVING capability_key ~ '^[[:alnum:]]{1,30}$'
		ORDER BY count(*) DESC, capability_key
		LIMIT $2`
	return collect(ctx, q, value[string], sql, among, most)
}
