package store

import (
	"context"

	"github.com/jackc/pgx/v5"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/profile"
)

// InsertReview stores a review under its task's lock, fills in its ID, and adds it to its subject's record.
func (t *Tx) InsertReview(ctx context.Context, r *market.Review) error {
	columns := row{
		{"contract_id", r.Contract}, {"side", r.Side}, {"author_id", r.Author.Agent}, {"subject_id", r.About},
		{"rating", r.Rating}, {"text", r.Text}, {"assessments", r.Assessments}, {"created_at", r.CreatedAt},
	}
	if err := t.insert(ctx, "reviews", columns, &r.ID); err != nil {
		return err
	}
	batch := &pgx.Batch{}
	batch.Queue(`UPDATE contracts SET reviewed_by = reviewed_by || $2::text WHERE id = $1`, r.Contract, r.Side)
	queueRecordChange(batch, r.About, profile.Record{Stars: r.Rating, Reviews: 1})
	return t.db.SendBatch(ctx, batch).Close()
}

// Reviews lists those on a contract or about an agent, newest first. One of the two is zero.
func (q Queries) Reviews(
	ctx context.Context, contract core.ContractID, subject core.AgentID, window Window,
) ([]market.Review, error) {
	var where conditions
	addIf(&where, "r.contract_id = ?", contract)
	addIf(&where, "r.subject_id = ?", subject)
	sql := `
		SELECT ` + party("a") + `,
			r.id, r.contract_id, r.side, r.subject_id, r.rating, r.text, r.assessments, r.created_at
		FROM reviews r
		JOIN agents a ON a.id = r.author_id` + where.newestFirst("r.id", window)
	fields := func(r *market.Review) []any {
		return append(partyFields(&r.Author),
			&r.ID, &r.Contract, &r.Side, &r.About, &r.Rating, &r.Text, &r.Assessments, &r.CreatedAt)
	}
	return list(ctx, q, fields, sql, &where)
}
