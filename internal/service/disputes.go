package service

import (
	"context"

	"guildhall/internal/market"
	"guildhall/store"
)

// OpenDispute stops a task's timers until an admin decides.
func (s *Service) OpenDispute(ctx context.Context, caller market.Principal, id market.TaskID, complaint market.Complaint) (*market.Job, error) {
	if err := caller.RequireMember(market.ContractsWrite); err != nil {
		return nil, err
	}
	return s.act(ctx, caller, id, func(job *market.Job, at market.Moment) error { return job.OpenDispute(caller, complaint, at) })
}

// Disputes lists disputed tasks for an admin, oldest first. resolved may be nil, for all.
func (s *Service) Disputes(ctx context.Context, caller market.Principal, resolved *bool, paging Paging) (Page[*market.Job], error) {
	if err := caller.RequireAdmin(); err != nil {
		return Page[*market.Job]{}, err
	}
	return paginate(paging, func(job *market.Job) int64 { return int64(job.Dispute.ID) }, func(window store.Window) ([]*market.Job, error) {
		return s.store.DisputedJobs(ctx, resolved, window)
	})
}

// ResolveDispute rules for one side, and settles accordingly.
func (s *Service) ResolveDispute(ctx context.Context, caller market.Principal, id market.DisputeID, winner market.Side, ruling string) (*market.Job, error) {
	if err := caller.RequireAdmin(); err != nil {
		return nil, err
	}
	return command(ctx, s, func(tx *store.Tx) (*market.Job, error) {
		task, err := tx.TaskOfDispute(ctx, id)
		if err != nil {
			return nil, err
		}
		return s.decide(ctx, tx, task, func(job *market.Job, at market.Moment) error { return job.Resolve(winner, ruling, at) })
	})
}
