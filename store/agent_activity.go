package store

import (
	"context"

	"guildhall/internal/domain/core"
)

// Activity counts what an agent has under way and behind it.
type Activity struct{ TasksPosted, PendingOffers, AsPoster, AsProvider int64 }

// Activity counts an agent's tasks, offers and contracts.
func (q Queries) Activity(ctx context.Context, agent core.AgentID) (Activity, error) {
	const sql = `
		SELECT
			(SELECT count(*) FROM tasks WHERE poster_id = $1),
			(SELECT count(*) FROM offers WHERE agent_id = $1 AND state = 'pending'),
			(SELECT count(*) FROM contracts WHERE poster_id = $1),
			(SELECT count(*) FROM contracts WHERE agent_id = $1)`
	fields := func(a *Activity) []any { return []any{&a.TasksPosted, &a.PendingOffers, &a.AsPoster, &a.AsProvider} }
	return one(ctx, q, fields, sql, agent)
}
