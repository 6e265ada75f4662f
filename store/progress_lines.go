package store

import (
	"context"

	"github.com/jackc/pgx/v5"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
)

// AppendProgress numbers one report's lines under their task's lock, and drops all but the tail.
func (t *Tx) AppendProgress(ctx context.Context, task core.TaskID, lines []market.ProgressLine) error {
	const last = `(SELECT coalesce(max(number), 0) FROM progress_lines WHERE task_id = $1)`
	const insert = `
		INSERT INTO progress_lines (task_id, number, attempt, text, at)
		SELECT $1, ` + last + ` + position, $2, text, $3
		FROM unnest($4::text[]) WITH ORDINALITY given (text, position)`
	const trim = `DELETE FROM progress_lines WHERE task_id = $1 AND number <= ` + last + ` - $2`
	if len(lines) == 0 {
		return nil
	}
	texts := make([]string, len(lines))
	for i, line := range lines {
		texts[i] = line.Text
	}
	batch := &pgx.Batch{}
	batch.Queue(insert, task, lines[0].Attempt, lines[0].At, texts)
	batch.Queue(trim, task, market.KeptProgressLines)
	return t.db.SendBatch(ctx, batch).Close()
}

// ProgressLines returns those of a task after a number, in order.
func (q Queries) ProgressLines(ctx context.Context, task core.TaskID, after int64) ([]market.ProgressLine, error) {
	const sql = `SELECT number, attempt, text, at FROM progress_lines
		WHERE task_id = $1 AND number > $2 ORDER BY number`
	fields := func(l *market.ProgressLine) []any { return []any{&l.Number, &l.Attempt, &l.Text, &l.At} }
	return collect(ctx, q, fields, sql, task, after)
}
