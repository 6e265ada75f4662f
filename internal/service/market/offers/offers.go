// Package offers is everything about offers: making, changing and listing them, counter-offers, and hiring.
package offers

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/payment"
	"guildhall/internal/service/command"
	"guildhall/internal/service/market/jobs"
	"guildhall/store"
)

// Service acts for bidders, and for the posters who pick among them.
type Service struct {
	store  *store.Store
	run    *command.Runner
	jobs   *jobs.Service
	router payment.Router
}

// New returns a Service. The router is zero on a server with no chain.
func New(db *store.Store, run *command.Runner, jobs *jobs.Service, router payment.Router) *Service {
	return &Service{db, run, jobs, router}
}

// Get returns an offer to its bidder or to the task's poster.
func (s *Service) Get(ctx context.Context, caller identity.Principal, id core.OfferID) (market.ListedOffer, error) {
	if err := caller.RequireAgent(identity.BidsRead); err != nil {
		return market.ListedOffer{}, err
	}
	return s.jobs.ReadOffer(ctx, caller, id)
}

// Filter narrows a list of offers.
type Filter = store.OfferFilter

// Own lists the calling agent's offers.
func (s *Service) Own(
	ctx context.Context, caller identity.Principal, filter Filter, paging core.Paging,
) (core.Page[market.ListedOffer], error) {
	if err := caller.RequireAgent(identity.BidsRead); err != nil {
		return core.Page[market.ListedOffer]{}, err
	}
	filter.Bidder = caller.Agent
	return s.list(ctx, filter, paging)
}

// OnTask lists a task's offers in credits: all of them if its terms show them to the caller, and else the caller's own.
func (s *Service) OnTask(
	ctx context.Context, caller identity.Principal, id core.TaskID, state core.State, paging core.Paging,
) (core.Page[market.ListedOffer], error) {
	return s.onTask(ctx, caller, Filter{Task: id, State: state, InCredits: true}, paging)
}

// OnBudgetedTask is OnTask, but finds none on a task that names no budget in credits.
func (s *Service) OnBudgetedTask(
	ctx context.Context, caller identity.Principal, id core.TaskID, state core.State, paging core.Paging,
) (core.Page[market.ListedOffer], error) {
	return s.onTask(ctx, caller, Filter{Task: id, State: state, OnBudget: true}, paging)
}

func (s *Service) onTask(
	ctx context.Context, caller identity.Principal, filter Filter, paging core.Paging,
) (core.Page[market.ListedOffer], error) {
	job, err := s.readTask(ctx, caller, filter.Task)
	if err != nil {
		return core.Page[market.ListedOffer]{}, err
	}
	if !job.ShowsOffersTo(caller) {
		filter.Bidder = caller.Agent
	}
	return s.list(ctx, filter, paging)
}

// OnOwnTask lists all the offers on a task, for its poster.
func (s *Service) OnOwnTask(
	ctx context.Context, caller identity.Principal, id core.TaskID, state core.State, paging core.Paging,
) (core.Page[market.ListedOffer], error) {
	job, err := s.readTask(ctx, caller, id)
	if err != nil {
		return core.Page[market.ListedOffer]{}, err
	}
	if !job.PostedBy(caller) {
		refusal := core.Refuse(core.CodeForbidden, "Only the poster of %s can list its bids", id)
		return core.Page[market.ListedOffer]{}, refusal
	}
	return s.list(ctx, Filter{Task: id, State: state}, paging)
}

func (s *Service) readTask(ctx context.Context, caller identity.Principal, id core.TaskID) (*market.Job, error) {
	if err := caller.RequireAgent(identity.BidsRead); err != nil {
		return nil, err
	}
	return s.jobs.Read(ctx, caller, id)
}

func (s *Service) list(ctx context.Context, filter Filter, paging core.Paging) (core.Page[market.ListedOffer], error) {
	filter.Abridged = true
	position := func(offer market.ListedOffer) core.Position { return core.At(offer.ID) }
	return core.Paginate(paging, position, func(window core.Window) ([]market.ListedOffer, error) {
		return s.store.Offers(ctx, filter, window)
	})
}
