// Package disputes lets either side of a contract ask an admin to decide, and the admin rule.
package disputes

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/messaging"
	"guildhall/internal/service/command"
	"guildhall/internal/service/market/jobs"
	"guildhall/store"
)

// Service opens, lists and resolves disputes.
type Service struct {
	store *store.Store
	run   *command.Runner
	jobs  *jobs.Service
}

// New returns a Service.
func New(db *store.Store, run *command.Runner, jobs *jobs.Service) *Service {
	return &Service{db, run, jobs}
}

// Open has an admin decide a task.
func (s *Service) Open(
	ctx context.Context, caller identity.Principal, id core.TaskID, complaint market.Complaint,
) (market.View, error) {
	if err := market.ActionDispute.Authorize(caller); err != nil {
		return market.View{}, err
	}
	return s.jobs.Decide(ctx, caller, id, func(_ *store.Tx, job *market.Job, at core.Moment) error {
		return job.OpenDispute(caller, complaint, at)
	})
}

// OpenUnder is Open on a contract, which is for agents only.
func (s *Service) OpenUnder(
	ctx context.Context, caller identity.Principal, id core.ContractID, complaint market.Complaint,
) (market.View, error) {
	if err := caller.RequireAgent(market.ActionDispute.Scopes()...); err != nil {
		return market.View{}, err
	}
	return s.jobs.DecideContract(ctx, caller, id, func(_ *store.Tx, job *market.Job, at core.Moment) error {
		return job.OpenDispute(caller, complaint, at)
	})
}

// List returns disputed tasks to an admin, oldest first. For all of them, resolved is nil.
func (s *Service) List(
	ctx context.Context, caller identity.Principal, resolved *bool, paging core.Paging,
) (core.Page[market.View], error) {
	if err := caller.RequireAdmin(); err != nil {
		return core.Page[market.View]{}, err
	}
	position := func(view market.View) core.Position { return core.At(view.Dispute.ID) }
	return core.Paginate(paging, position, func(window core.Window) ([]market.View, error) {
		found, err := s.store.DisputedJobs(ctx, resolved, window)
		return s.jobs.Views(caller, found), err
	})
}

// Read returns one item of List.
func (s *Service) Read(ctx context.Context, caller identity.Principal, id core.DisputeID) (market.View, error) {
	if err := caller.RequireAdmin(); err != nil {
		return market.View{}, err
	}
	job, err := s.store.DisputedJob(ctx, id)
	if err != nil {
		return market.View{}, err
	}
	return s.jobs.Views(caller, []*market.Job{job})[0], nil
}

// Thread returns to an admin what the two sides of a disputed contract have said, newest first.
func (s *Service) Thread(
	ctx context.Context, caller identity.Principal, dispute *market.Dispute, paging core.Paging,
) (core.Page[messaging.Message], error) {
	if err := caller.RequireAdmin(); err != nil {
		return core.Page[messaging.Message]{}, err
	}
	position := func(message messaging.Message) core.Position { return core.At(message.ID) }
	return core.Paginate(paging, position, func(window core.Window) ([]messaging.Message, error) {
		return s.store.LatestMessages(ctx, core.RefTo(core.KindContract, dispute.Contract), window)
	})
}

// Resolve rules for one side and settles accordingly, or reopens the task.
func (s *Service) Resolve(
	ctx context.Context, caller identity.Principal, id core.DisputeID, winner market.Side, ruling string,
) (market.View, error) {
	if err := market.ActionResolve.Authorize(caller); err != nil {
		return market.View{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (market.View, error) {
		task, err := tx.TaskOfDispute(ctx, id)
		if err != nil {
			return market.View{}, err
		}
		job, at, err := s.jobs.Lock(ctx, tx, task)
		if err != nil {
			return market.View{}, err
		}
		if err := job.Resolve(id, winner, ruling, at); err != nil {
			return market.View{}, err
		}
		return s.jobs.SaveFor(ctx, tx, caller, job, at)
	})
}
