package offers

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/store"
)

// Counter proposes other terms for an offer on the caller's task.
func (s *Service) Counter(
	ctx context.Context, caller identity.Principal, id core.OfferID, form market.CounterOffer,
) (counter market.CounterOffer, err error) {
	if err := caller.RequireAgent(identity.BidsWrite); err != nil {
		return counter, err
	}
	decision := func(tx *store.Tx, job *market.Job, offer market.Offer, at core.Moment) error {
		latest, err := tx.CounterOffers(ctx, id, 0, core.Window{Limit: 1})
		if err != nil {
			return err
		}
		if counter, err = job.MakeCounterOffer(caller, offer, form, latest, at); err != nil {
			return err
		}
		return tx.SaveCounterOffer(ctx, &counter)
	}
	_, err = s.jobs.DecideOffer(ctx, caller, 0, id, decision)
	return counter, err
}

// Answer ends a counter-offer.
type Answer struct {
	Offer   core.OfferID
	Counter core.CounterOfferID
	// State is the bidder's Accepted or Rejected, or the poster's Withdrawn.
	State  core.State
	Reason string
}

// AnswerCounter applies an answer, and returns the counter-offer with its offer as that then stands.
func (s *Service) AnswerCounter(
	ctx context.Context, caller identity.Principal, answer Answer,
) (counter market.CounterOffer, listed market.ListedOffer, err error) {
	if err := caller.RequireAgent(identity.BidsWrite); err != nil {
		return counter, listed, err
	}
	decision := func(tx *store.Tx, job *market.Job, offer market.Offer, at core.Moment) error {
		found, err := tx.CounterOffers(ctx, answer.Offer, answer.Counter, core.Window{Limit: 1})
		if err != nil {
			return err
		}
		if len(found) == 0 {
			return core.NotFound(core.KindCounterOffer, answer.Counter)
		}
		counter = found[0]
		if err := job.AnswerCounterOffer(caller, offer, &counter, answer.State, answer.Reason, at); err != nil {
			return err
		}
		listed = job.ListedOffer()
		return tx.SaveCounterOffer(ctx, &counter)
	}
	_, err = s.jobs.DecideOffer(ctx, caller, 0, answer.Offer, decision)
	return counter, listed, err
}

// Counters lists the counter-offers on an offer, newest first.
func (s *Service) Counters(
	ctx context.Context, caller identity.Principal, id core.OfferID, paging core.Paging,
) (core.Page[market.CounterOffer], error) {
	if _, err := s.Get(ctx, caller, id); err != nil {
		return core.Page[market.CounterOffer]{}, err
	}
	position := func(counter market.CounterOffer) core.Position { return core.At(counter.ID) }
	return core.Paginate(paging, position, func(window core.Window) ([]market.CounterOffer, error) {
		return s.store.CounterOffers(ctx, id, 0, window)
	})
}
