package jobs

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
	"guildhall/internal/service/command"
	"guildhall/store"
)

// ApplyDeadline is what a workflow calls when its timer fires. It applies the subject's
// deadline if that has come, and reports what followed the given version. It is safe to repeat.
func (s *Service) ApplyDeadline(ctx context.Context, subject core.Ref, knownVersion int) (market.Report, error) {
	report, err := s.store.Report(ctx, subject, knownVersion)
	if err != nil || !s.run.Moment().Reached(report.Deadline) {
		return report, err
	}
	if err := s.lapse(ctx, core.TaskID(report.Task.ID)); err != nil {
		return report, err
	}
	return s.store.Report(ctx, subject, knownVersion)
}

// overdue stops a command that found a deadline which its timer has yet to apply.
func (s *Service) overdue(id core.TaskID) error {
	return command.Retry{
		Why:   id.String() + " is overdue",
		After: func(ctx context.Context) error { return s.lapse(ctx, id) },
	}
}

// lapse applies a job's deadline if it has come.
func (s *Service) lapse(ctx context.Context, id core.TaskID) error {
	return s.store.Transact(ctx, func(tx *store.Tx) error {
		job, err := tx.LockJob(ctx, id)
		if err != nil || !job.Lapse(s.run.Moment()) {
			return err
		}
		for _, t := range job.Effects.Transitions {
			if !t.Due.IsZero() && s.observeTimer != nil {
				tx.AfterCommit(func() { s.observeTimer(t.Subject.Kind, t.At.Sub(t.Due)) })
			}
		}
		return s.Save(ctx, tx, job)
	})
}
