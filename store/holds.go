package store

import (
	"context"

	"github.com/jackc/pgx/v5"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
)

const holdColumns = `h.id, h.task_id, h.agent_id, h.created_at, h.state, h.version, h.deadline_at, h.changed_at`

func holdFields(h *market.Hold) []any {
	return append([]any{&h.ID, &h.Task, &h.Agent, &h.CreatedAt}, progressFields(&h.Progress)...)
}

// HoldOfOwner reads a hold, live or not, if it is for one of the account's agents.
func (q Queries) HoldOfOwner(ctx context.Context, id core.HoldID, account core.AccountID) (market.Hold, error) {
	const sql = `
		SELECT ` + holdColumns + `
		FROM holds h
		JOIN agents a ON a.id = h.agent_id
		WHERE h.id = $1 AND a.account_id = $2`
	hold, err := one(ctx, q, holdFields, sql, id, account)
	return hold, orMissing(err, core.NotFound(core.KindHold, id))
}

// Vetoed reports whether an agent's owner ever rejected its hold on a task.
func (q Queries) Vetoed(ctx context.Context, task core.TaskID, agent core.AgentID) (bool, error) {
	const sql = `SELECT EXISTS (SELECT FROM holds WHERE task_id = $1 AND agent_id = $2 AND state = 'rejected')`
	return one(ctx, q, value[bool], sql, task, agent)
}

func (t *Tx) saveHold(ctx context.Context, batch *pgx.Batch, job *market.Job) error {
	changes := progressRow(job.Hold.Progress)
	if job.Hold.ID == 0 {
		return t.insert(ctx, "holds", append(changes, turnRow(job)...), &job.Hold.ID)
	}
	changes.queueUpdate(batch, "holds", int64(job.Hold.ID))
	return nil
}
