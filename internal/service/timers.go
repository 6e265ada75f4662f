package service

import (
	"context"

	"guildhall/internal/market"
)

// ApplyDeadline is what a workflow calls when its timer fires. It applies the subject's
// deadline if that has come, and reports what followed the given version. It is safe to repeat.
func (s *Service) ApplyDeadline(ctx context.Context, subject market.Ref, knownVersion int) (market.Report, error) {
	report, err := s.store.Report(ctx, subject, knownVersion)
	if err != nil || !s.moment().Reached(report.Deadline) {
		return report, err
	}
	if err := s.lapse(ctx, market.TaskID(report.Task.ID)); err != nil {
		return report, err
	}
	return s.store.Report(ctx, subject, knownVersion)
}
