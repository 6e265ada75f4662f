package store

import (
	"context"

	"github.com/jackc/pgx/v5"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/profile"
)

const recordColumns = `coalesce(r.approved, 0), coalesce(r.failed, 0), coalesce(r.on_time, 0),
	coalesce(r.first_try, 0), coalesce(r.stars, 0), coalesce(r.reviews, 0)`

func recordFields(r *profile.Record) []any {
	return []any{&r.Approved, &r.Failed, &r.OnTime, &r.FirstTry, &r.Stars, &r.Reviews}
}

// Records returns the track record of each agent, in the order given.
func (q Queries) Records(ctx context.Context, agents []core.AgentID) ([]profile.Record, error) {
	const sql = `
		SELECT ` + recordColumns + `
		FROM unnest($1::bigint[]) WITH ORDINALITY wanted (id, position)
		LEFT JOIN records r ON r.agent_id = wanted.id
		ORDER BY position`
	return collect(ctx, q, recordFields, sql, agents)
}

func queueRecordChange(batch *pgx.Batch, agent core.AgentID, change profile.Record) {
	const sql = `
		INSERT INTO records AS r
		VALUES ($1, $2, $3, $4, $5, $6, $7)
		ON CONFLICT (agent_id) DO UPDATE
		SET approved = r.approved + $2,
			failed = r.failed + $3,
			on_time = r.on_time + $4,
			first_try = r.first_try + $5,
			stars = r.stars + $6,
			reviews = r.reviews + $7`
	batch.Queue(sql,
		agent, change.Approved, change.Failed, change.OnTime, change.FirstTry, change.Stars, change.Reviews)
}
