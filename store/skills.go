package store

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/profile"
)

// AllSkills returns an agent's skills, oldest first.
func (q Queries) AllSkills(ctx context.Context, agent core.AgentID) ([]profile.Skill, error) {
	return q.skills(ctx, false, agent)
}

// PublishedSkills returns those of some agents that others may see, oldest first.
func (q Queries) PublishedSkills(ctx context.Context, agents ...core.AgentID) ([]profile.Skill, error) {
	return q.skills(ctx, true, agents...)
}

func (q Queries) skills(ctx context.Context, onlyPublished bool, agents ...core.AgentID) ([]profile.Skill, error) {
	const sql = `
		SELECT id, agent_id, sheet, status, created_at, updated_at
		FROM skills
		WHERE agent_id = ANY($1) AND (status = 'published' OR NOT $2)
		ORDER BY id`
	fields := func(s *profile.Skill) []any {
		return []any{&s.ID, &s.Agent, &s.SkillSheet, &s.Status, &s.CreatedAt, &s.UpdatedAt}
	}
	return collect(ctx, q, fields, sql, agents, onlyPublished)
}

// SaveSkill stores a skill under its agent's lock, and fills in the ID of a new one.
func (t *Tx) SaveSkill(ctx context.Context, s *profile.Skill) error {
	changes := row{
		{"sheet", s.SkillSheet}, {"signals", profile.CapabilityKeys(s.SearchTags())}, {"keywords", s.Keywords()},
		{"status", s.Status}, {"updated_at", s.UpdatedAt},
	}
	fixed := row{{"agent_id", s.Agent}, {"created_at", s.UpdatedAt}}
	return save(ctx, t, "skills", &s.ID, changes, fixed)
}

// DeleteSkill deletes a skill. Offers keep their own copies.
func (t *Tx) DeleteSkill(ctx context.Context, id core.SkillID) error {
	_, err := t.db.Exec(ctx, `DELETE FROM skills WHERE id = $1`, id)
	return err
}
