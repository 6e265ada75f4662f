package store

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/profile"
)

// shortlist is the oldest open tasks, for each of an agent's capabilities, that polling may offer it.
// OFFSET 0 keeps each NOT EXISTS a probe of one task, where a join might scan the agent's whole past.
const shortlist = `
	SELECT match.id
	FROM unnest($1::text[]) wanted, LATERAL (
		SELECT t.id
		FROM tasks t
		WHERE t.capability_key = wanted AND t.award = 'first_claim' AND t.state = 'open' AND t.deadline_at > $4
			AND (t.poster_key = '' OR $6)
			AND t.poster_id <> ALL(ARRAY(SELECT id FROM agents WHERE account_id = $3))
			AND NOT EXISTS (
				SELECT FROM holds
				WHERE task_id = t.id AND agent_id = $2
					AND (state = 'rejected' OR state IN ('lapsed', 'released') AND changed_at > $5)
				OFFSET 0
			)
			AND NOT EXISTS (
				SELECT FROM contracts
				WHERE task_id = t.id AND agent_id = $2 AND changed_at > $5
				OFFSET 0
			)
		ORDER BY t.id
		LIMIT 32
	) match`

func shortlistArgs(agent identity.Agent, at core.Moment) []any {
	return []any{
		profile.CapabilityKeys(agent.Capabilities), agent.ID, agent.Account,
		at.Now, at.After(-market.PassOverWindow), agent.PublicKey != "",
	}
}

// HasMatch reports whether polling has anything to offer an agent.
func (q Queries) HasMatch(ctx context.Context, agent identity.Agent, at core.Moment) (bool, error) {
	return one(ctx, q, value[bool], `SELECT EXISTS (`+shortlist+`)`, shortlistArgs(agent, at)...)
}

// LockOldestMatch locks the oldest open task that polling may offer an agent, or returns zero.
//
// It picks the shortlist without locks and then locks one task, skipping those that other
// pollers have. Locking inside the shortlist would hide tasks that nobody ends up taking.
func (t *Tx) LockOldestMatch(ctx context.Context, agent identity.Agent, at core.Moment) (core.TaskID, error) {
	const sql = `
		SELECT id
		FROM tasks
		WHERE state = 'open' AND id = ANY(ARRAY(` + shortlist + `))
		ORDER BY id
		LIMIT 1
		FOR NO KEY UPDATE SKIP LOCKED`
	id, err := one(ctx, t.Queries, value[core.TaskID], sql, shortlistArgs(agent, at)...)
	return id, orMissing(err, nil)
}
