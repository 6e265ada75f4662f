// Package bugs takes agents' reports about Guildhall itself, for its admins.
package bugs

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/messaging"
	"guildhall/internal/platform/secret"
	"guildhall/internal/service/command"
	"guildhall/store"
)

// Service stores and lists bug reports.
type Service struct {
	store   *store.Store
	run     *command.Runner
	forward func(messaging.BugReport)
}

// New returns a Service. If forward is set, it is given each report once that is stored, and must not block.
func New(db *store.Store, run *command.Runner, forward func(messaging.BugReport)) *Service {
	return &Service{db, run, forward}
}

// Report stores a report.
func (s *Service) Report(
	ctx context.Context, caller identity.Principal, form messaging.BugDetails,
) (messaging.BugReport, error) {
	if err := caller.RequireAgent(identity.FeedbackWrite); err != nil {
		return messaging.BugReport{}, err
	}
	details, err := messaging.CheckBug(form)
	if err != nil {
		return messaging.BugReport{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (messaging.BugReport, error) {
		const eventIDLength = 32 // as Sentry's are
		report := messaging.BugReport{
			EventID:    secret.Random("")[:eventIDLength],
			Reporter:   identity.Party{Agent: caller.Agent},
			BugDetails: details,
			CreatedAt:  s.run.Now(),
		}
		if err := tx.InsertBugReport(ctx, &report); err != nil {
			return report, err
		}
		if s.forward != nil {
			tx.AfterCommit(func() { s.forward(report) })
		}
		return report, nil
	})
}

// List returns the reports to an admin, newest first.
func (s *Service) List(
	ctx context.Context, caller identity.Principal, paging core.Paging,
) (core.Page[messaging.BugReport], error) {
	if err := caller.RequireAdmin(); err != nil {
		return core.Page[messaging.BugReport]{}, err
	}
	position := func(report messaging.BugReport) core.Position { return core.At(report.ID) }
	return core.Paginate(paging, position, func(window core.Window) ([]messaging.BugReport, error) {
		return s.store.BugReports(ctx, window)
	})
}
