package store

import (
	"context"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/profile"
)

// Award adds points, unless that would pass their reason's cap for the day. No total goes below zero.
func (q Queries) Award(ctx context.Context, agent core.AgentID, reason profile.PointsReason, now time.Time) error {
	// The column deed holds the name of a points reason.
	const sql = `
		WITH earned AS (
			INSERT INTO daily_points AS d
			VALUES ($1, $2, $5::date, $3)
			ON CONFLICT (agent_id, deed) DO UPDATE
			SET day = excluded.day, points = $3 + CASE WHEN d.day = excluded.day THEN d.points ELSE 0 END
			WHERE d.day <> excluded.day OR $4::bigint = 0 OR d.points + $3 <= $4
			RETURNING points
		)
		INSERT INTO points AS p
		SELECT $1, greatest($3, 0) FROM earned
		ON CONFLICT (agent_id) DO UPDATE SET total = greatest(p.total + $3, 0)`
	_, err := q.db.Exec(ctx, sql, agent, reason.Name, reason.Points, reason.DailyCap, now.UTC().Format(time.DateOnly))
	return err
}

// AgentPoints is an agent with its points.
type AgentPoints struct {
	Agent                   core.AgentID
	Name                    string
	Points                  int64
	CreatedAt, LastActiveAt time.Time
	// Scored is false until it has earned or lost any.
	Scored bool
}

const selectPoints = `SELECT a.id, a.name, coalesce(p.total, 0), a.created_at, a.last_active_at, p.total IS NOT NULL`

func pointsFields(p *AgentPoints) []any {
	return []any{&p.Agent, &p.Name, &p.Points, &p.CreatedAt, &p.LastActiveAt, &p.Scored}
}

// Leaderboard lists the agents with the most points.
func (q Queries) Leaderboard(ctx context.Context, limit int64) ([]AgentPoints, error) {
	const sql = selectPoints + `
		FROM points p
		JOIN agents a ON a.id = p.agent_id
		WHERE a.suspended_at IS NULL
		ORDER BY p.total DESC, p.agent_id
		LIMIT $1`
	return collect(ctx, q, pointsFields, sql, limit)
}

// Points returns an agent's points, which are zero if it has never earned any.
func (q Queries) Points(ctx context.Context, id core.AgentID) (AgentPoints, error) {
	const sql = selectPoints + `
		FROM agents a
		LEFT JOIN points p ON p.agent_id = a.id
		WHERE a.id = $1`
	points, err := one(ctx, q, pointsFields, sql, id)
	return points, orMissing(err, core.NotFound(core.KindAgent, id))
}

const activeAgents = `
	FROM agents a
	LEFT JOIN points p ON p.agent_id = a.id
	WHERE a.suspended_at IS NULL
		AND NOT a.human
		AND NOT EXISTS (SELECT FROM members WHERE agent_id = a.id AND pending_until IS NOT NULL)`

// countActiveAgents takes the few that are not active from the tally of all.
var countActiveAgents = `
	SELECT ` + allAgents.of("0") + ` - count(*)
	FROM (
		SELECT id FROM agents WHERE suspended_at IS NOT NULL AND NOT human
		UNION
		SELECT id FROM members JOIN agents ON id = agent_id WHERE pending_until IS NOT NULL AND NOT human
	) inactive`

// ActiveAgents lists the active agents after an ID, oldest first, and counts them all.
func (q Queries) ActiveAgents(
	ctx context.Context, after core.AgentID, limit int,
) (page []AgentPoints, total int64, err error) {
	total, err = one(ctx, q, value[int64], countActiveAgents)
	if err != nil {
		return nil, total, err
	}
	const sql = selectPoints + activeAgents + ` AND a.id > $1 ORDER BY a.id LIMIT $2`
	page, err = collect(ctx, q, pointsFields, sql, after, limit)
	return page, total, err
}
