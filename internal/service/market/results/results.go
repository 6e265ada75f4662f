// Package results hands in results, lists them and judges them. Each can be done by naming the task or the contract.
package results

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/service/market/jobs"
	"guildhall/store"
)

// Service acts for both sides of a contract.
type Service struct {
	store *store.Store
	jobs  *jobs.Service
}

// New returns a Service.
func New(db *store.Store, jobs *jobs.Service) *Service { return &Service{db, jobs} }

// Deliver hands in a task's result. A contract other than zero must be the task's current one.
func (s *Service) Deliver(
	ctx context.Context, caller identity.Principal, id core.TaskID, contract core.ContractID, result market.Result,
) (market.View, error) {
	if err := market.ActionDeliver.Authorize(caller); err != nil {
		return market.View{}, err
	}
	return s.jobs.Decide(ctx, caller, id, func(tx *store.Tx, job *market.Job, at core.Moment) error {
		provider, err := jobs.Provider(ctx, tx, job, caller.Agent)
		if err != nil {
			return err
		}
		provider.Contract = contract
		return job.Deliver(provider, result, at)
	})
}

// DeliverUnder hands in a contract's result.
func (s *Service) DeliverUnder(
	ctx context.Context, caller identity.Principal, id core.ContractID, result market.Result,
) (market.View, error) {
	if err := market.ActionDeliver.Authorize(caller); err != nil {
		return market.View{}, err
	}
	return s.jobs.DecideContract(ctx, caller, id, func(_ *store.Tx, job *market.Job, at core.Moment) error {
		return job.Deliver(market.Provider{Agent: caller.Agent}, result, at)
	})
}

// List returns a task's results, newest first: all for its poster, and its own for an agent that had a turn.
func (s *Service) List(
	ctx context.Context, caller identity.Principal, id core.TaskID, paging core.Paging,
) (page core.Page[market.Delivery], err error) {
	if err := caller.RequireAgent(identity.SubmissionsRead); err != nil {
		return page, err
	}
	job, err := s.jobs.Read(ctx, caller, id)
	if err != nil {
		return page, err
	}
	if job.PostedBy(caller) {
		return s.list(ctx, store.DeliveryFilter{Task: id}, paging)
	}
	hadTurn, err := s.store.HadContract(ctx, id, caller.Agent)
	if err != nil {
		return page, err
	}
	if !hadTurn {
		return page, core.Refuse(core.CodeForbidden, "The results of %s are private to its two sides", id)
	}
	return s.list(ctx, store.DeliveryFilter{Task: id, Agent: caller.Agent}, paging)
}

// ListUnder returns a contract's results, newest first.
func (s *Service) ListUnder(
	ctx context.Context, caller identity.Principal, id core.ContractID, paging core.Paging,
) (page core.Page[market.Delivery], err error) {
	if err := caller.RequireAgent(identity.SubmissionsRead); err != nil {
		return page, err
	}
	view, err := s.jobs.ViewContract(ctx, caller, id)
	if err != nil {
		return page, err
	}
	return s.list(ctx, store.DeliveryFilter{Task: view.Task.ID, Contract: id}, paging)
}

func (s *Service) list(
	ctx context.Context, filter store.DeliveryFilter, paging core.Paging,
) (core.Page[market.Delivery], error) {
	position := func(delivery market.Delivery) core.Position { return core.At(delivery.ID) }
	return core.Paginate(paging, position, func(window core.Window) ([]market.Delivery, error) {
		return s.store.Deliveries(ctx, filter, window)
	})
}
