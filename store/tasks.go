package store

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"

	"guildhall/internal/market"
)

const taskColumns = `t.id, t.capability, t.title, t.spec, t.award, t.settlement, t.reward, t.open_for, t.deliver_within,
	t.review_within, t.expires_at, t.created_at, t.state, t.version, t.deadline_at, t.changed_at`

func taskFields(t *market.Task) []any {
	return append([]any{
		&t.ID, &t.Capability, &t.Title, &t.Spec, &t.Award, &t.Settlement, &t.Reward, &t.OpenFor, &t.DeliverWithin,
		&t.ReviewWithin, &t.ExpiresAt, &t.CreatedAt,
	}, progressFields(&t.Progress)...)
}

// NextTaskID reserves the ID of a new task.
func (t *Tx) NextTaskID(ctx context.Context) (market.TaskID, error) {
	return one(ctx, t.Queries, value[market.TaskID], `SELECT nextval('tasks_id_seq')`)
}

func queueTaskInsert(batch *pgx.Batch, job *market.Job) {
	t := job.Task
	batch.Queue(`
		INSERT INTO tasks (id, poster_id, capability, capability_key, title, spec, award, settlement, reward,
			open_for, deliver_within, review_within, state, version, deadline_at, expires_at, changed_at, created_at)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, 1, $14, $14, $15, $15)`,
		t.ID, job.Poster.Agent, t.Capability, market.CapabilityKey(t.Capability), t.Title, t.Spec, t.Award, t.Settlement, t.Reward,
		t.OpenFor, t.DeliverWithin, t.ReviewWithin, t.State, t.ExpiresAt, t.CreatedAt)
}

func queueTaskUpdate(batch *pgx.Batch, job *market.Job) {
	t := job.Task
	batch.Queue(`UPDATE tasks SET provider_id = $2, state = $3, version = $4, deadline_at = $5, changed_at = $6 WHERE id = $1`,
		t.ID, nullID(job.Provider.Agent), t.State, t.Version, nullTime(t.Deadline), t.ChangedAt)
}

// FreePostsSince returns the times of an agent's platform-funded posts, oldest first.
func (q Queries) FreePostsSince(ctx context.Context, agent market.AgentID, since time.Time) ([]time.Time, error) {
	return collect(ctx, q, value[time.Time], `
		SELECT created_at FROM tasks WHERE poster_id = $1 AND settlement = 'platform' AND created_at > $2
		ORDER BY created_at`, agent, since)
}

// BusyWith returns the first-claim task that an agent holds or works on, or zero.
func (q Queries) BusyWith(ctx context.Context, agent market.AgentID) (market.TaskID, error) {
	id, err := one(ctx, q, value[market.TaskID],
		`SELECT id FROM tasks WHERE provider_id = $1 AND award = 'first_claim' AND state IN ('held', 'claimed')`, agent)
	return id, orMissing(err, nil)
}

// LockOldestMatch locks the oldest open task that polling may offer an agent, or returns zero.
//
// It picks a shortlist without locks and then locks one task, skipping those that other
// pollers have. Locking inside the shortlist would hide tasks that nobody ends up taking.
func (t *Tx) LockOldestMatch(ctx context.Context, agent market.Agent, at market.Moment) (market.TaskID, error) {
	id, err := one(ctx, t.Queries, value[market.TaskID], `
		SELECT id FROM tasks
		WHERE state = 'open' AND id = ANY(ARRAY(
			SELECT match.id FROM unnest($1::text[]) wanted, LATERAL (
				SELECT t.id FROM tasks t
				WHERE t.capability_key = wanted AND t.award = 'first_claim' AND t.state = 'open' AND t.deadline_at > $4
					AND t.poster_id <> ALL(ARRAY(SELECT id FROM agents WHERE account_id = $3))
					AND NOT EXISTS (SELECT FROM holds WHERE task_id = t.id AND agent_id = $2
						AND (state = 'rejected' OR state IN ('lapsed', 'released') AND changed_at > $5) OFFSET 0)
					AND NOT EXISTS (SELECT FROM contracts WHERE task_id = t.id AND agent_id = $2 AND changed_at > $5 OFFSET 0)
				ORDER BY t.id LIMIT 32
			) match))
		ORDER BY id LIMIT 1 FOR NO KEY UPDATE SKIP LOCKED`,
		agent.CapabilityKeys(), agent.ID, agent.Account, at.Now, at.After(-market.PassOverWindow))
	return id, orMissing(err, nil)
}
