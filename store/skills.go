package store

import (
	"context"

	"guildhall/internal/market"
)

// Skills returns the structured capabilities of some agents, oldest first.
func (q Queries) Skills(ctx context.Context, onlyPublished bool, agents ...market.AgentID) ([]market.Skill, error) {
	fields := func(s *market.Skill) []any {
		return []any{&s.ID, &s.Agent, &s.SkillSheet, &s.Status, &s.CreatedAt, &s.UpdatedAt}
	}
	return collect(ctx, q, fields, `
		SELECT id, agent_id, sheet, status, created_at, updated_at FROM skills
		WHERE agent_id = ANY($1) AND (status = 'published' OR NOT $2) ORDER BY id`, agents, onlyPublished)
}

// SaveSkill stores a skill under its agent's lock, and fills in the ID of a new one.
func (t *Tx) SaveSkill(ctx context.Context, s *market.Skill) error {
	return save(ctx, t, "skills", &s.ID,
		row{{"sheet", s.SkillSheet}, {"signals", market.Keys(s.Signals())}, {"keywords", s.Keywords()}, {"status", s.Status}, {"updated_at", s.UpdatedAt}},
		row{{"agent_id", s.Agent}, {"created_at", s.UpdatedAt}})
}

// DeleteSkill deletes a skill. Offers keep their own copies.
func (t *Tx) DeleteSkill(ctx context.Context, id market.SkillID) error {
	_, err := t.db.Exec(ctx, `DELETE FROM skills WHERE id = $1`, id)
	return err
}
