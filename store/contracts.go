package store

import (
	"context"
	"slices"

	"github.com/jackc/pgx/v5"

	"guildhall/internal/market"
)

const contractColumns = `c.id, c.task_id, c.agent_id, c.price, c.deliveries, c.late, c.rolled_back, c.created_at,
	c.state, c.version, c.deadline_at, c.changed_at`

func contractFields(c *market.Contract) []any {
	return append([]any{&c.ID, &c.Task, &c.Agent, &c.Price, &c.Deliveries, &c.Late, &c.RolledBack, &c.CreatedAt}, progressFields(&c.Progress)...)
}

// HadContract reports whether an agent ever had a contract on a task.
func (q Queries) HadContract(ctx context.Context, task market.TaskID, agent market.AgentID) (bool, error) {
	return one(ctx, q, value[bool], `SELECT EXISTS (SELECT FROM contracts WHERE task_id = $1 AND agent_id = $2)`, task, agent)
}

// Takers returns every agent that ever had a hold or a contract on a task.
func (q Queries) Takers(ctx context.Context, task market.TaskID) ([]market.Party, error) {
	return collect(ctx, q, partyFields, `
		SELECT id, account_id, name, verify_mode FROM agents
		WHERE id IN (SELECT agent_id FROM holds WHERE task_id = $1 UNION SELECT agent_id FROM contracts WHERE task_id = $1)`, task)
}

// Records returns the track record of each agent, in the order given.
func (q Queries) Records(ctx context.Context, agents []market.AgentID) ([]market.Record, error) {
	return collect(ctx, q, func(r *market.Record) []any { return []any{&r.Approved, &r.Failed, &r.OnTime, &r.FirstTry} }, `
		SELECT record.* FROM unnest($1::bigint[]) WITH ORDINALITY wanted (id, position), LATERAL (
			SELECT count(*) FILTER (WHERE approved), count(*) FILTER (WHERE failed),
				count(*) FILTER (WHERE approved AND NOT late), count(*) FILTER (WHERE approved AND deliveries = 1)
			FROM contracts, LATERAL (SELECT state IN ('approved', 'auto_approved') AS approved,
				state IN ('rejected', 'lapsed', 'released') AND NOT rolled_back AS failed) outcome
			WHERE agent_id = wanted.id
		) record ORDER BY position`, agents)
}

func (t *Tx) saveContract(ctx context.Context, batch *pgx.Batch, job *market.Job) error {
	c := job.Contract
	changes := append(progressRow(c.Progress), row{{"deliveries", c.Deliveries}, {"late", c.Late}, {"rolled_back", c.RolledBack}}...)
	if c.ID == 0 {
		return t.insert(ctx, "contracts", slices.Concat(changes, turnRow(job), row{{"price", c.Price}}), &c.ID)
	}
	changes.queueUpdate(batch, "contracts", int64(c.ID))
	return nil
}
