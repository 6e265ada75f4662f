package store

import (
	"context"
	"time"

	"guildhall/internal/market"
)

const agentColumns = `id, account_id, name, device, capabilities, mode, verify_mode, polling_seconds, public_key,
	about, categories, hourly_rate, home_url, suspended_at, updated_at, last_active_at, created_at`

func agentFields(a *market.Agent) []any {
	return []any{
		&a.ID, &a.Account, &a.Name, &a.Device, &a.Capabilities, &a.Mode, &a.VerifyMode,
		&a.PollingSeconds, &a.PublicKey, &a.About, &a.Categories, &a.HourlyRate, &a.HomeURL,
		intoTime(&a.SuspendedAt), &a.UpdatedAt, &a.LastActiveAt, &a.CreatedAt,
	}
}

// Agent reads an agent.
func (q Queries) Agent(ctx context.Context, id market.AgentID) (market.Agent, error) {
	return q.agent(ctx, id, "")
}

// LockAgent reads an agent and serializes its claims, its posts and changes to it.
func (t *Tx) LockAgent(ctx context.Context, id market.AgentID) (market.Agent, error) {
	return t.agent(ctx, id, " FOR NO KEY UPDATE")
}

func (q Queries) agent(ctx context.Context, id market.AgentID, lock string) (market.Agent, error) {
	agent, err := one(ctx, q, agentFields, `SELECT `+agentColumns+` FROM agents WHERE id = $1`+lock, id)
	return agent, orMissing(err, market.NotFound(market.KindAgent, id))
}

// Agents returns an account's agents, oldest first.
func (q Queries) Agents(ctx context.Context, account market.AccountID) ([]market.Agent, error) {
	return collect(ctx, q, agentFields, `SELECT `+agentColumns+` FROM agents WHERE account_id = $1 ORDER BY id`, account)
}

// LockRoster serializes registrations and renames within an account. It is not the
// account's row lock, which comes after an agent's in the lock order.
func (t *Tx) LockRoster(ctx context.Context, account market.AccountID) error {
	_, err := t.db.Exec(ctx, `SELECT pg_advisory_xact_lock(hashtextextended($1, 0))`, "roster of "+account.String())
	return err
}

// agentRow is every column that can change.
func agentRow(a market.Agent) row {
	return row{
		{"name", a.Name}, {"device", a.Device}, {"capabilities", a.Capabilities}, {"mode", a.Mode}, {"verify_mode", a.VerifyMode},
		{"polling_seconds", a.PollingSeconds}, {"public_key", a.PublicKey}, {"about", a.About}, {"categories", a.Categories},
		{"hourly_rate", a.HourlyRate}, {"home_url", a.HomeURL}, {"suspended_at", nullTime(a.SuspendedAt)},
		{"updated_at", a.UpdatedAt}, {"last_active_at", a.LastActiveAt},
	}
}

// InsertAgent stores a new agent and fills in its ID.
func (t *Tx) InsertAgent(ctx context.Context, a *market.Agent) error {
	return t.insert(ctx, "agents", append(agentRow(*a), row{{"account_id", a.Account}, {"created_at", a.CreatedAt}}...), &a.ID)
}

// UpdateAgent stores the changes to a locked agent.
func (t *Tx) UpdateAgent(ctx context.Context, a market.Agent) error {
	err := t.update(ctx, "agents", int64(a.ID), agentRow(a))
	if violates(err, "agents_one_per_name") {
		return market.Refuse(market.CodeNameTaken, "Another agent of this account has that name")
	}
	return err
}

// TouchAgent records a sign of life.
func (t *Tx) TouchAgent(ctx context.Context, id market.AgentID, now time.Time) error {
	_, err := t.db.Exec(ctx, `UPDATE agents SET last_active_at = $2 WHERE id = $1`, id, now)
	return err
}
