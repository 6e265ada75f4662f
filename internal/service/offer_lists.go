package service

import (
	"cmp"
	"context"

	"guildhall/internal/market"
	"guildhall/store"
)

// ListedOffer is an offer with what lists show of its task.
type ListedOffer = store.ListedOffer

// TaskOffers lists the offers on a task: all of them if its terms show them to the caller, and else the caller's own.
func (s *Service) TaskOffers(ctx context.Context, caller market.Principal, id market.TaskID, state market.State, paging Paging) (Page[ListedOffer], error) {
	job, err := s.jobFor(ctx, caller, id, market.BidsRead)
	if err != nil {
		return Page[ListedOffer]{}, err
	}
	filter := store.OfferFilter{Task: id, State: state, InCredits: true}
	if !job.ShowsOffersTo(caller) {
		filter.Bidder = caller.Agent
	}
	return s.offers(ctx, filter, paging)
}

// OfferFilter narrows a list of offers.
type OfferFilter = store.OfferFilter

// OwnOffers lists the calling agent's offers.
func (s *Service) OwnOffers(ctx context.Context, caller market.Principal, filter OfferFilter, paging Paging) (Page[ListedOffer], error) {
	if err := caller.RequireAgent(market.BidsRead); err != nil {
		return Page[ListedOffer]{}, err
	}
	filter.Bidder = caller.Agent
	return s.offers(ctx, filter, paging)
}

func (s *Service) offers(ctx context.Context, filter store.OfferFilter, paging Paging) (Page[ListedOffer], error) {
	return paginate(paging, func(o ListedOffer) int64 { return int64(o.ID) }, func(window store.Window) ([]ListedOffer, error) {
		return s.store.Offers(ctx, filter, window)
	})
}

// PostersOffers lists the offers on the caller's own task.
func (s *Service) PostersOffers(ctx context.Context, caller market.Principal, id market.TaskID, state market.State, paging Paging) (Page[ListedOffer], error) {
	job, err := s.jobFor(ctx, caller, id, market.BidsRead)
	if err == nil && !job.PostedBy(caller) {
		err = market.Refuse(market.CodeForbidden, "Only the poster of %s can list its bids", id)
	}
	if err != nil {
		return Page[ListedOffer]{}, err
	}
	return s.offers(ctx, store.OfferFilter{Task: id, State: state}, paging)
}

// Offer returns an offer to its bidder or to the task's poster.
func (s *Service) Offer(ctx context.Context, caller market.Principal, id market.OfferID) (ListedOffer, error) {
	return s.offerFor(ctx, caller, id, market.BidsRead)
}

func (s *Service) offerFor(ctx context.Context, caller market.Principal, id market.OfferID, scope market.Scope) (ListedOffer, error) {
	if err := caller.RequireAgent(scope); err != nil {
		return ListedOffer{}, err
	}
	found, err := s.store.Offers(ctx, store.OfferFilter{ID: id}, store.Window{Limit: 1})
	if err != nil || len(found) == 0 {
		return ListedOffer{}, cmp.Or[error](err, market.NotFound(market.KindOffer, id))
	}
	job, err := s.store.Job(ctx, found[0].Task)
	if err != nil {
		return ListedOffer{}, err
	}
	return found[0], job.RequireOfferParty(caller, found[0].Offer)
}

// Listed returns the offer that a command was about, as lists show it.
func Listed(job *market.Job) ListedOffer {
	listed := ListedOffer{Offer: *job.Offer, TaskTitle: job.Task.Title, TaskState: job.Task.State}
	listed.Stale = listed.State == market.Pending && listed.Revision != job.Task.Revision
	if listed.State == market.Accepted {
		listed.Contract = job.Contract.ID
	}
	return listed
}
