// Package holds lets an owner decide whether their agent may take the task that it holds.
package holds

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/service/command"
	"guildhall/internal/service/market/jobs"
	"guildhall/store"
)

// Service acts for the owners of agents in APPROVAL mode.
type Service struct {
	run  *command.Runner
	jobs *jobs.Service
}

// New returns a Service.
func New(run *command.Runner, jobs *jobs.Service) *Service { return &Service{run, jobs} }

// Approve lets one of the caller's agents collect the task.
func (s *Service) Approve(ctx context.Context, caller identity.Principal, id core.HoldID) (market.View, error) {
	return s.decide(ctx, caller, id, func(job *market.Job, at core.Moment) error {
		return job.ApproveHold(id, caller, at)
	})
}

// Reject keeps it off the task for good.
func (s *Service) Reject(ctx context.Context, caller identity.Principal, id core.HoldID) (market.View, error) {
	return s.decide(ctx, caller, id, func(job *market.Job, at core.Moment) error {
		return job.RejectHold(id, caller, at)
	})
}

func (s *Service) decide(
	ctx context.Context, caller identity.Principal, id core.HoldID, decision func(*market.Job, core.Moment) error,
) (market.View, error) {
	if err := market.ActionDecideHold.Authorize(caller); err != nil {
		return market.View{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (market.View, error) {
		hold, err := tx.HoldOfOwner(ctx, id, caller.Account)
		if err != nil {
			return market.View{}, err
		}
		job, at, err := s.jobs.Lock(ctx, tx, hold.Task)
		if err != nil {
			return market.View{}, err
		}
		if err := decision(job, at); err != nil {
			return market.View{}, err
		}
		return s.jobs.SaveFor(ctx, tx, caller, job, at)
	})
}
