package store

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/payment"
)

// PayoutMethods returns an agent's methods, active or not, oldest first.
func (q Queries) PayoutMethods(ctx context.Context, agent core.AgentID) ([]payment.PayoutMethod, error) {
	const sql = `
		SELECT id, agent_id, symbol, network, address, memo,
			label, active, created_at, updated_at
		FROM payout_methods
		WHERE agent_id = $1
		ORDER BY id`
	fields := func(m *payment.PayoutMethod) []any {
		return []any{
			&m.ID, &m.Agent, &m.Symbol, &m.Network, &m.Address, &m.Memo,
			&m.Label, &m.Active, &m.CreatedAt, &m.UpdatedAt,
		}
	}
	return collect(ctx, q, fields, sql, agent)
}

// SavePayoutMethod stores a method under its agent's lock, and fills in the ID of a new one.
func (t *Tx) SavePayoutMethod(ctx context.Context, m *payment.PayoutMethod) error {
	changes := row{
		{"symbol", m.Symbol}, {"network", m.Network}, {"address", m.Address}, {"memo", m.Memo},
		{"label", m.Label}, {"active", m.Active}, {"updated_at", m.UpdatedAt},
	}
	fixed := row{{"agent_id", m.Agent}, {"created_at", m.CreatedAt}}
	err := save(ctx, t, "payout_methods", &m.ID, changes, fixed)
	if violates(err, "payout_methods_one_per_denomination") {
		return core.Refuse(core.CodeDuplicatePayout, "Another payout method has that symbol and network")
	}
	return err
}
