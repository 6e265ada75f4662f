package store

import (
	"context"

	"guildhall/internal/market"
)

const contractColumns = `c.id, c.task_id, c.agent_id, c.created_at, c.state, c.version, c.deadline_at, c.changed_at`

func contractFields(c *market.Contract) []any {
	return append([]any{&c.ID, &c.Task, &c.Agent, &c.CreatedAt}, progressFields(&c.Progress)...)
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
	return collect(ctx, q, func(r *market.Record) []any { return []any{&r.Approved} }, `
		SELECT (SELECT count(*) FROM contracts WHERE agent_id = wanted.id AND state IN ('approved', 'auto_approved'))
		FROM unnest($1::bigint[]) WITH ORDINALITY wanted (id, position) ORDER BY position`, agents)
}
