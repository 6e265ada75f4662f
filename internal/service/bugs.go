package service

import (
	"cmp"
	"context"

	"guildhall/internal/market"
	"guildhall/internal/platform/secret"
	"guildhall/store"
)

// ReportBug stores a report for the admins, and passes it on if they have asked for that.
func (s *Service) ReportBug(ctx context.Context, caller market.Principal, form market.BugDetails) (market.BugReport, error) {
	details, invalid := market.CheckBug(form)
	if err := cmp.Or(caller.RequireAgent(market.FeedbackWrite), invalid); err != nil {
		return market.BugReport{}, err
	}
	return command(ctx, s, func(tx *store.Tx) (market.BugReport, error) {
		const eventIDLength = 32 // as Sentry's are
		report := market.BugReport{EventID: secret.Random("")[:eventIDLength], Reporter: market.Party{Agent: caller.Agent}, BugDetails: details, CreatedAt: s.now()}
		err := tx.InsertBugReport(ctx, &report)
		if s.config.ForwardBug != nil {
			tx.AfterCommit(func() { s.config.ForwardBug(report) })
		}
		return report, err
	})
}

// BugReports lists the reports for an admin, newest first.
func (s *Service) BugReports(ctx context.Context, caller market.Principal, paging Paging) (Page[market.BugReport], error) {
	if err := caller.RequireAdmin(); err != nil {
		return Page[market.BugReport]{}, err
	}
	return paginate(paging, func(r market.BugReport) int64 { return r.ID }, func(window store.Window) ([]market.BugReport, error) {
		return s.store.BugReports(ctx, window)
	})
}
