package store

import (
	"context"

	"guildhall/internal/domain/messaging"
)

// InsertBugReport stores a report and fills in its ID.
func (t *Tx) InsertBugReport(ctx context.Context, r *messaging.BugReport) error {
	columns := row{
		{"event_id", r.EventID}, {"agent_id", r.Reporter.Agent}, {"details", r.BugDetails}, {"created_at", r.CreatedAt},
	}
	return t.insert(ctx, "bug_reports", columns, &r.ID)
}

// BugReports lists the reports, newest first.
func (q Queries) BugReports(ctx context.Context, window Window) ([]messaging.BugReport, error) {
	var where conditions
	sql := `
		SELECT ` + party("a") + `, b.id, b.event_id, b.details, b.created_at
		FROM bug_reports b
		JOIN agents a ON a.id = b.agent_id` + where.newestFirst("b.id", window)
	fields := func(r *messaging.BugReport) []any {
		return append(partyFields(&r.Reporter), &r.ID, &r.EventID, &r.BugDetails, &r.CreatedAt)
	}
	return list(ctx, q, fields, sql, &where)
}
