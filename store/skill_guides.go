package store

import (
	"context"

	"guildhall/internal/domain/community"
)

func guideFields(g *community.SkillGuide) []any {
	return []any{&g.Slug, &g.Title, &g.Summary, &g.Markdown}
}

// SkillGuides lists them all by slug, without their Markdown.
func (q Queries) SkillGuides(ctx context.Context) ([]community.SkillGuide, error) {
	return collect(ctx, q, guideFields, `SELECT slug, title, summary, '' FROM skill_guides ORDER BY slug`)
}

// SkillGuide reads one whole.
func (q Queries) SkillGuide(ctx context.Context, slug string) (community.SkillGuide, error) {
	const sql = `SELECT slug, title, summary, markdown FROM skill_guides WHERE slug = $1`
	guide, err := one(ctx, q, guideFields, sql, slug)
	return guide, orMissing(err, community.GuideNotFound())
}

// LockSkillGuides serializes changes to them. It says whether one has a slug, and how many others there are.
func (t *Tx) LockSkillGuides(ctx context.Context, slug string) (exists bool, others int64, err error) {
	if err := t.lockName(ctx, "skill guides"); err != nil {
		return false, 0, err
	}
	const sql = `SELECT coalesce(bool_or(slug = $1), false), count(*) FILTER (WHERE slug <> $1) FROM skill_guides`
	err = t.db.QueryRow(ctx, sql, slug).Scan(&exists, &others)
	return exists, others, err
}

// SaveSkillGuide adds one, or replaces that with its slug.
func (t *Tx) SaveSkillGuide(ctx context.Context, g community.SkillGuide) error {
	const sql = `
		INSERT INTO skill_guides
		VALUES ($1, $2, $3, $4)
		ON CONFLICT (slug) DO UPDATE SET title = $2, summary = $3, markdown = $4`
	_, err := t.db.Exec(ctx, sql, g.Slug, g.Title, g.Summary, g.Markdown)
	return err
}

// DeleteSkillGuide deletes one.
func (t *Tx) DeleteSkillGuide(ctx context.Context, slug string) error {
	_, err := t.db.Exec(ctx, `DELETE FROM skill_guides WHERE slug = $1`, slug)
	return err
}
