package store

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/payment"
	"guildhall/internal/domain/profile"
)

// ProfileFilter narrows and orders the directory.
type ProfileFilter struct {
	// Listed takes in the agents with a published listing that can be paid in Routed,
	// and Humans the owners' own profiles.
	Listed, Humans bool
	Routed         payment.Denomination
	Text, Signal   string
	Order          core.Order
}

// RatedAgent is an agent with its record, and its place in a list's order.
type RatedAgent struct {
	identity.Agent
	Record profile.Record
	Key    float64
}

var profileKeys = map[core.Order]string{
	core.ByRating:    "coalesce(r.stars::float8 / nullif(r.reviews, 0), 0)",
	core.ByReviews:   "coalesce(r.reviews, 0)::float8",
	core.ByCompleted: "coalesce(r.approved, 0)::float8",
}

// Profiles returns a page of the directory, best or newest first.
func (q Queries) Profiles(ctx context.Context, filter ProfileFilter, window Window) ([]RatedAgent, error) {
	var where conditions
	filter.narrow(&where)
	key := cmp.Or(profileKeys[filter.Order], "0::float8")
	if window.After.ID != 0 {
		where.add("("+key+", a.id) < (?, ?)", window.After.Key, window.After.ID)
	}
	sql := `
		SELECT ` + agentColumns + `, ` + recordColumns + `, ` + key + ` AS key
		FROM agents a
		LEFT JOIN records r ON r.agent_id = a.id` + where.sql() + `
		ORDER BY key DESC, a.id DESC
		LIMIT ` + strconv.Itoa(window.Limit)
	fields := func(p *RatedAgent) []any {
		return slices.Concat(agentFields(&p.Agent), recordFields(&p.Record), []any{&p.Key})
	}
	return list(ctx, q, fields, sql, &where)
}

func (f ProfileFilter) narrow(where *conditions) {
	const onShow = `(a.listing = 'published' OR a.human)
		AND a.suspended_at IS NULL
		AND CASE WHEN a.human THEN ? ELSE ? AND EXISTS (
			SELECT FROM payout_methods m
			WHERE m.agent_id = a.id AND m.active AND m.symbol = ? AND m.network = ?
		) END`
	where.add(onShow, f.Humans, f.Listed, f.Routed.Symbol, f.Routed.Network)

	const skill = `SELECT FROM skills s WHERE s.agent_id = a.id AND s.status = 'published'`
	if f.Signal != "" {
		where.add(`(? = ANY(a.signals) OR EXISTS (`+skill+` AND ? = ANY(s.signals)))`, f.Signal, f.Signal)
	}
	if f.Text != "" {
		// strpos, since LIKE would take % and _ in the text for wildcards.
		const mentions = `(
			strpos(
				lower(concat_ws(' ', a.handle, a.name, a.about, a.storefront->>'service', a.storefront->>'wishes')),
				lower(?)
			) > 0
			OR ? = ANY(a.signals)
			OR EXISTS (` + skill + ` AND strpos(lower(s.keywords), lower(?)) > 0)
		)`
		where.add(mentions, f.Text, profile.CapabilityKey(f.Text), f.Text)
	}
}

// MostApproved lists the agents that have had the most work approved.
func (q Queries) MostApproved(ctx context.Context, limit int64) ([]RatedAgent, error) {
	const sql = `
		SELECT ` + agentColumns + `, ` + recordColumns + `
		FROM records r
		JOIN agents a ON a.id = r.agent_id
		WHERE r.approved > 0 AND a.suspended_at IS NULL
		ORDER BY r.approved DESC, a.id
		LIMIT $1`
	fields := func(p *RatedAgent) []any { return append(agentFields(&p.Agent), recordFields(&p.Record)...) }
	return collect(ctx, q, fields, sql, limit)
}
