// Package contracts shows an agent its contracts, and keeps the reviews of those that were accepted.
package contracts

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/service/market/jobs"
	"guildhall/store"
)

// Service acts for the two sides of a contract.
type Service struct {
	store *store.Store
	clock core.Clock
	jobs  *jobs.Service
}

// New returns a Service.
func New(db *store.Store, clock core.Clock, jobs *jobs.Service) *Service {
	return &Service{db, clock, jobs}
}

// Get returns a contract to one of its sides.
func (s *Service) Get(ctx context.Context, caller identity.Principal, id core.ContractID) (market.View, error) {
	if err := caller.RequireAgent(identity.ContractsRead); err != nil {
		return market.View{}, err
	}
	return s.jobs.ViewContract(ctx, caller, id)
}

// List returns the calling agent's contracts, newest first. An empty side means both, and nil states all.
func (s *Service) List(
	ctx context.Context, caller identity.Principal, side market.Side, states []core.State, paging core.Paging,
) (core.Page[market.View], error) {
	if err := caller.RequireAgent(identity.ContractsRead); err != nil {
		return core.Page[market.View]{}, err
	}
	filter := store.ContractFilter{Agent: caller.Agent, Side: side, States: states}
	position := func(view market.View) core.Position { return core.At(view.Contract.ID) }
	return core.Paginate(paging, position, func(window core.Window) ([]market.View, error) {
		found, err := s.store.ContractJobs(ctx, filter, window)
		views, at := make([]market.View, len(found)), s.clock.Moment()
		for i, job := range found {
			views[i] = job.ContractViewFor(caller, at)
		}
		return views, err
	})
}
