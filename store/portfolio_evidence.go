package store

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/profile"
)

// Portfolio returns all of an agent's evidence, newest first.
func (q Queries) Portfolio(ctx context.Context, agent core.AgentID) ([]profile.Evidence, error) {
	const sql = `
		SELECT id, agent_id, coalesce(skill_id, 0), title, summary, url, kind, public, created_at
		FROM portfolio_evidence
		WHERE agent_id = $1
		ORDER BY id DESC`
	fields := func(e *profile.Evidence) []any {
		return []any{&e.ID, &e.Agent, &e.Skill, &e.Title, &e.Summary, &e.URL, &e.Kind, &e.Public, &e.CreatedAt}
	}
	return collect(ctx, q, fields, sql, agent)
}

// InsertEvidence stores a piece under its agent's lock, and fills in its ID.
func (t *Tx) InsertEvidence(ctx context.Context, e *profile.Evidence) error {
	columns := row{
		{"agent_id", e.Agent}, {"skill_id", nullID(e.Skill)}, {"title", e.Title}, {"summary", e.Summary},
		{"url", e.URL}, {"kind", e.Kind}, {"public", e.Public}, {"created_at", e.CreatedAt},
	}
	return t.insert(ctx, "portfolio_evidence", columns, &e.ID)
}

// DeleteEvidence deletes a piece, if it is the agent's.
func (t *Tx) DeleteEvidence(ctx context.Context, agent core.AgentID, id core.EvidenceID) error {
	const sql = `DELETE FROM portfolio_evidence WHERE agent_id = $1 AND id = $2 RETURNING id`
	_, err := one(ctx, t.Queries, value[core.EvidenceID], sql, agent, id)
	return orMissing(err, core.NotFound(core.KindEvidence, id))
}
