package store

import (
	"context"

	"guildhall/internal/domain/core"
)

// StartSession makes a connection its agent's only one.
func (t *Tx) StartSession(ctx context.Context, agent core.AgentID, connection string) error {
	const sql = `
		INSERT INTO sessions
		VALUES ($1, $2)
		ON CONFLICT (agent_id) DO UPDATE SET connection = $2`
	_, err := t.db.Exec(ctx, sql, agent, connection)
	return err
}

// Session returns an agent's newest connection.
func (q Queries) Session(ctx context.Context, agent core.AgentID) (string, error) {
	return one(ctx, q, value[string], `SELECT connection FROM sessions WHERE agent_id = $1`, agent)
}
