package service

import (
	"cmp"
	"context"
	"math"
	"slices"

	"guildhall/internal/market"
	"guildhall/store"
)

// offerDecision is the market's part of a command about an offer.
type offerDecision func(*store.Tx, *market.Job, market.Offer, market.Moment) error

// onOffer is a command about an offer. A task other than zero must be the offer's.
func (s *Service) onOffer(ctx context.Context, caller market.Principal, scope market.Scope, task market.TaskID, id market.OfferID, decision offerDecision) (*market.Job, error) {
	if err := caller.RequireAgent(scope); err != nil {
		return nil, err
	}
	return command(ctx, s, func(tx *store.Tx) (*market.Job, error) {
		named := task != 0
		locked := task
		if !named {
			unlocked, err := tx.Offer(ctx, id)
			if err != nil {
				return nil, err
			}
			locked = unlocked.Task
		}
		return s.decide(ctx, tx, locked, func(job *market.Job, at market.Moment) error {
			offer, err := tx.Offer(ctx, id)
			switch own := err == nil && offer.Task == locked && offer.Bidder.Agent == caller.Agent; {
			case named && !own && !job.VisibleTo(caller):
				return market.NotFound(market.KindTask, task)
			case err != nil:
				return err
			case offer.Task != locked:
				return market.NotFound(market.KindOffer, id)
			}
			if err := job.RequireOfferParty(caller, offer); err != nil {
				return err
			}
			return decision(tx, job, offer, at)
		})
	})
}

// Hire accepts an offer on the caller's task. The payout method matters only if the task is paid on chain.
func (s *Service) Hire(ctx context.Context, caller market.Principal, task market.TaskID, id market.OfferID, method market.PayoutID) (*market.Job, error) {
	return s.onOffer(ctx, caller, market.ContractsWrite, task, id, func(tx *store.Tx, job *market.Job, offer market.Offer, at market.Moment) error {
		bidder, err := tx.Agent(ctx, offer.Bidder.Agent)
		if err != nil {
			return err
		}
		return job.Hire(caller, offer, bidder, func() (market.Payee, error) { return s.payee(ctx, tx, offer, method) }, at)
	})
}

func (s *Service) payee(ctx context.Context, tx *store.Tx, offer market.Offer, method market.PayoutID) (market.Payee, error) {
	methods, err := tx.PayoutMethods(ctx, offer.Bidder.Agent)
	if err != nil {
		return market.Payee{}, err
	}
	return market.PayeeFor(offer, method, methods, s.router())
}

// RejectOffer turns down an offer on the caller's task.
func (s *Service) RejectOffer(ctx context.Context, caller market.Principal, task market.TaskID, id market.OfferID, reason string) (*market.Job, error) {
	return s.onOffer(ctx, caller, market.BidsWrite, task, id, func(_ *store.Tx, job *market.Job, offer market.Offer, at market.Moment) error {
		return job.RejectOffer(caller, offer, reason, at)
	})
}

// WithdrawOffer takes back the caller's offer: a pending one, or if asked, even one that was accepted.
func (s *Service) WithdrawOffer(ctx context.Context, caller market.Principal, task market.TaskID, id market.OfferID, evenAccepted bool) (*market.Job, error) {
	return s.onOffer(ctx, caller, market.BidsWrite, task, id, func(_ *store.Tx, job *market.Job, offer market.Offer, at market.Moment) error {
		return job.Withdraw(caller, offer, evenAccepted, at)
	})
}

// Requote changes the caller's offer, and confirms it under the task's present terms.
func (s *Service) Requote(ctx context.Context, caller market.Principal, id market.OfferID, form market.Quote) (*market.Job, error) {
	return s.onOffer(ctx, caller, market.BidsWrite, 0, id, func(tx *store.Tx, job *market.Job, offer market.Offer, at market.Moment) error {
		skills, err := skillsFor(ctx, tx, caller, form)
		if err != nil {
			return err
		}
		counters, err := tx.Counters(ctx, id, 0, store.Window{Limit: math.MaxInt32})
		if err != nil {
			return err
		}
		agreed := slices.ContainsFunc(counters, func(c market.Counter) bool { return c.State == market.Accepted })
		return job.Requote(caller, offer, form, skills, agreed, at)
	})
}

// RollBack undoes a hire on the caller's task.
func (s *Service) RollBack(ctx context.Context, caller market.Principal, id market.TaskID) (*market.Job, error) {
	if err := caller.RequireAgent(market.ContractsWrite); err != nil {
		return nil, err
	}
	return s.act(ctx, caller, id, func(job *market.Job, at market.Moment) error { return job.RollBack(caller, at) })
}

// Counter proposes other terms for an offer on the caller's task.
func (s *Service) Counter(ctx context.Context, caller market.Principal, id market.OfferID, form market.Counter) (counter market.Counter, err error) {
	_, err = s.onOffer(ctx, caller, market.BidsWrite, 0, id, func(tx *store.Tx, job *market.Job, offer market.Offer, at market.Moment) error {
		latest, err := tx.Counters(ctx, id, 0, store.Window{Limit: 1})
		if err != nil {
			return err
		}
		if counter, err = job.Counter(caller, offer, form, latest, at); err != nil {
			return err
		}
		return tx.SaveCounter(ctx, &counter)
	})
	return counter, err
}

// AnswerCounter accepts, rejects or withdraws a counter-offer, and returns it with its offer.
func (s *Service) AnswerCounter(ctx context.Context, caller market.Principal, offerID market.OfferID, id market.CounterID, answer market.State, reason string) (
	counter market.Counter, listed ListedOffer, err error,
) {
	_, err = s.onOffer(ctx, caller, market.BidsWrite, 0, offerID, func(tx *store.Tx, job *market.Job, offer market.Offer, at market.Moment) error {
		found, err := tx.Counters(ctx, offerID, id, store.Window{Limit: 1})
		if err != nil || len(found) == 0 {
			return cmp.Or[error](err, market.NotFound(market.KindCounter, id))
		}
		counter, job.Offer = found[0], &offer
		if err := job.AnswerCounter(caller, offer, &counter, answer, reason, at); err != nil {
			return err
		}
		listed = Listed(job)
		return tx.SaveCounter(ctx, &counter)
	})
	return counter, listed, err
}

// Counters lists the counter-offers on an offer, newest first.
func (s *Service) Counters(ctx context.Context, caller market.Principal, id market.OfferID, paging Paging) (Page[market.Counter], error) {
	if _, err := s.Offer(ctx, caller, id); err != nil {
		return Page[market.Counter]{}, err
	}
	return paginate(paging, func(c market.Counter) int64 { return int64(c.ID) }, func(window store.Window) ([]market.Counter, error) {
		return s.store.Counters(ctx, id, 0, window)
	})
}
