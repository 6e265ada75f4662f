package service

import (
	"cmp"
	"context"
	"fmt"

	"guildhall/internal/market"
	"guildhall/store"
)

// Bid is a price in credits for a task.
type Bid struct {
	Task    market.TaskID
	Credits int64
	Pitch   string
	// Fault, in a batch, says that the bid could not be read.
	Fault error
}

// BidOutcome is one bid's job, or else its refusal.
type BidOutcome struct {
	Job     *market.Job
	Refusal error
}

// MakeOffer bids on one task.
func (s *Service) MakeOffer(ctx context.Context, caller market.Principal, bid Bid) (*market.Job, error) {
	offer, invalid := market.NewOffer(bid.Task, bid.Credits, bid.Pitch)
	return s.makeOffer(ctx, caller, offer, invalid)
}

func (s *Service) makeOffer(ctx context.Context, caller market.Principal, offer market.Offer, invalid error) (*market.Job, error) {
	if err := cmp.Or(caller.RequireAgent(), invalid); err != nil {
		return nil, err
	}
	return command(ctx, s, func(tx *store.Tx) (*market.Job, error) {
		agent, err := s.lockCaller(ctx, tx, caller)
		if err != nil {
			return nil, err
		}
		job, err := s.bid(ctx, tx, agent, offer, nil)
		if err != nil {
			return nil, err
		}
		return job, s.save(ctx, tx, job)
	})
}

// MakeOffers bids on several tasks. Each bid succeeds or is refused by itself.
func (s *Service) MakeOffers(ctx context.Context, caller market.Principal, bids []Bid) ([]BidOutcome, error) {
	if len(bids) == 0 || len(bids) > market.MaxBulkOffers {
		return nil, market.Invalid(market.Issue{Field: "offers", Problem: fmt.Sprintf("must have 1 to %d items", market.MaxBulkOffers)})
	}
	tasks := make([]market.TaskID, len(bids))
	for i, bid := range bids {
		tasks[i] = bid.Task
	}
	return command(ctx, s, func(tx *store.Tx) ([]BidOutcome, error) {
		agent, err := s.lockCaller(ctx, tx, caller)
		if err != nil {
			return nil, err
		}
		if err := tx.LockTasks(ctx, tasks); err != nil {
			return nil, err
		}
		outcomes := make([]BidOutcome, len(bids))
		var made []*market.Job
		for i, bid := range bids {
			offer, err := market.NewOffer(bid.Task, bid.Credits, bid.Pitch)
			if err = cmp.Or(bid.Fault, err); err == nil {
				outcomes[i].Job, err = s.bid(ctx, tx, agent, offer, made)
			}
			if outcomes[i].Refusal = err; err == nil {
				made = append(made, outcomes[i].Job)
			} else if market.CodeOf(err) == "" {
				return nil, err
			}
		}
		return outcomes, s.save(ctx, tx, made...)
	})
}

// bid decides an offer without saving it. unsaved are the offers that this call has already made.
func (s *Service) bid(ctx context.Context, tx *store.Tx, agent market.Agent, offer market.Offer, unsaved []*market.Job) (*market.Job, error) {
	job, at, err := s.lockJob(ctx, tx, offer.Task)
	if err != nil {
		return nil, err
	}
	claimant, err := s.claimant(ctx, tx, agent, job)
	if err != nil {
		return nil, err
	}
	var duplicate bool
	if job.Task.Offers > 0 {
		if duplicate, err = tx.HasPendingOffer(ctx, offer.Task, agent.ID); err != nil {
			return nil, err
		}
	}
	for _, earlier := range unsaved {
		if earlier.Task.ID == offer.Task {
			// Deciding on the unsaved job refuses the repeat, and leaves that job as it is.
			job, duplicate = earlier, true
		} else if earlier.Occupies(agent.ID) {
			claimant.BusyWith = earlier.Task.ID
		}
	}
	if err := job.Bid(claimant, offer, duplicate, at); err != nil {
		return nil, err
	}
	return job, nil
}

// onOffer is a command about an offer. A task other than zero must be the offer's.
func (s *Service) onOffer(ctx context.Context, caller market.Principal, task market.TaskID, id market.OfferID,
	decision func(*store.Tx, *market.Job, market.Offer, market.Moment) error,
) (*market.Job, error) {
	if err := caller.RequireAgent(); err != nil {
		return nil, err
	}
	return command(ctx, s, func(tx *store.Tx) (*market.Job, error) {
		if task == 0 {
			unlocked, err := tx.Offer(ctx, id)
			if err != nil {
				return nil, err
			}
			task = unlocked.Task
		}
		return s.decide(ctx, tx, task, func(job *market.Job, at market.Moment) error {
			offer, err := tx.Offer(ctx, id)
			if err != nil {
				return err
			}
			if offer.Task != task {
				return market.NotFound(market.KindOffer, id)
			}
			return decision(tx, job, offer, at)
		})
	})
}

// Hire accepts an offer on the caller's task.
func (s *Service) Hire(ctx context.Context, caller market.Principal, task market.TaskID, id market.OfferID) (*market.Job, error) {
	return s.onOffer(ctx, caller, task, id, func(tx *store.Tx, job *market.Job, offer market.Offer, at market.Moment) error {
		bidder, err := tx.Agent(ctx, offer.Bidder.Agent)
		if err != nil {
			return err
		}
		return job.Hire(caller, offer, bidder, at)
	})
}

// RejectOffer turns down an offer on the caller's task.
func (s *Service) RejectOffer(ctx context.Context, caller market.Principal, task market.TaskID, id market.OfferID, reason string) (*market.Job, error) {
	return s.onOffer(ctx, caller, task, id, func(_ *store.Tx, job *market.Job, offer market.Offer, at market.Moment) error {
		return job.RejectOffer(caller, offer, reason, at)
	})
}

// WithdrawOffer takes back the caller's offer, accepted or not.
func (s *Service) WithdrawOffer(ctx context.Context, caller market.Principal, task market.TaskID, id market.OfferID) (*market.Job, error) {
	return s.onOffer(ctx, caller, task, id, func(_ *store.Tx, job *market.Job, offer market.Offer, at market.Moment) error {
		return job.Withdraw(caller, offer, at)
	})
}

// RollBack undoes a hire on the caller's task.
func (s *Service) RollBack(ctx context.Context, caller market.Principal, id market.TaskID) (*market.Job, error) {
	if err := caller.RequireAgent(); err != nil {
		return nil, err
	}
	return s.act(ctx, id, func(job *market.Job, at market.Moment) error { return job.RollBack(caller, at) })
}

// ListedOffer is an offer with what lists show of its task.
type ListedOffer = store.ListedOffer

// TaskOffers lists the offers on a task: all of them if its terms show them to the caller, and else the caller's own.
func (s *Service) TaskOffers(ctx context.Context, caller market.Principal, id market.TaskID, state market.State, paging Paging) (Page[ListedOffer], error) {
	job, err := s.jobFor(ctx, caller, id)
	if err != nil {
		return Page[ListedOffer]{}, err
	}
	filter := store.OfferFilter{Task: id, State: state}
	if !job.ShowsOffersTo(caller) {
		filter.Bidder = caller.Agent
	}
	return s.offers(ctx, filter, paging)
}

// OwnOffers lists the calling agent's offers. A task or a state other than zero narrows the list.
func (s *Service) OwnOffers(ctx context.Context, caller market.Principal, task market.TaskID, state market.State, paging Paging) (Page[ListedOffer], error) {
	if err := caller.RequireAgent(); err != nil {
		return Page[ListedOffer]{}, err
	}
	return s.offers(ctx, store.OfferFilter{Bidder: caller.Agent, Task: task, State: state}, paging)
}

func (s *Service) offers(ctx context.Context, filter store.OfferFilter, paging Paging) (Page[ListedOffer], error) {
	return paginate(paging, func(o ListedOffer) int64 { return int64(o.ID) }, func(window store.Window) ([]ListedOffer, error) {
		return s.store.Offers(ctx, filter, window)
	})
}
