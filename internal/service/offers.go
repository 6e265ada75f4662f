package service

import (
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

// bidding is the market's part of making an offer.
type bidding func(job *market.Job, claimant market.Claimant, duplicate bool, at market.Moment) error

func (b Bid) decision() bidding {
	return func(job *market.Job, claimant market.Claimant, duplicate bool, at market.Moment) error {
		offer, err := market.NewOffer(b.Task, b.Credits, b.Pitch)
		if err != nil {
			return err
		}
		return job.Bid(claimant, offer, duplicate, at)
	}
}

// MakeOffer bids credits on one task.
func (s *Service) MakeOffer(ctx context.Context, caller market.Principal, bid Bid) (*market.Job, error) {
	return command(ctx, s, func(tx *store.Tx) (*market.Job, error) { return s.makeOffer(ctx, tx, caller, bid.Task, bid.decision()) })
}

// MakeQuote bids a price in words on one task.
func (s *Service) MakeQuote(ctx context.Context, caller market.Principal, id market.TaskID, form market.Quote) (*market.Job, error) {
	return command(ctx, s, func(tx *store.Tx) (*market.Job, error) {
		return s.makeOffer(ctx, tx, caller, id, func(job *market.Job, claimant market.Claimant, duplicate bool, at market.Moment) error {
			skills, err := skillsFor(ctx, tx, caller, form)
			if err != nil {
				return err
			}
			return job.BidQuote(claimant, form, skills, duplicate, at)
		})
	})
}

func skillsFor(ctx context.Context, tx *store.Tx, caller market.Principal, form market.Quote) ([]market.Skill, error) {
	if form.Pledges == nil {
		return nil, nil
	}
	return tx.Skills(ctx, true, caller.Agent)
}

func (s *Service) makeOffer(ctx context.Context, tx *store.Tx, caller market.Principal, id market.TaskID, decision bidding) (*market.Job, error) {
	agent, err := s.lockCaller(ctx, tx, caller, market.BidsWrite)
	if err != nil {
		return nil, err
	}
	job, err := s.bid(ctx, tx, caller, agent, id, decision, nil)
	if err != nil {
		return nil, err
	}
	return job, s.save(ctx, tx, job)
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
		agent, err := s.lockCaller(ctx, tx, caller, market.BidsWrite)
		if err != nil {
			return nil, err
		}
		if err := tx.LockTasks(ctx, tasks); err != nil {
			return nil, err
		}
		outcomes := make([]BidOutcome, len(bids))
		var made []*market.Job
		for i, bid := range bids {
			err := bid.Fault
			if err == nil {
				outcomes[i].Job, err = s.bid(ctx, tx, caller, agent, bid.Task, bid.decision(), made)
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
func (s *Service) bid(ctx context.Context, tx *store.Tx, caller market.Principal, agent market.Agent, id market.TaskID, decision bidding, unsaved []*market.Job) (*market.Job, error) {
	job, at, err := s.lockJob(ctx, tx, id)
	if err != nil {
		return nil, err
	}
	if !job.VisibleTo(caller) {
		return nil, market.NotFound(market.KindTask, id)
	}
	claimant, err := s.claimant(ctx, tx, agent, job)
	if err != nil {
		return nil, err
	}
	var duplicate bool
	if job.Task.Offers > 0 {
		if duplicate, err = tx.HasPendingOffer(ctx, id, agent.ID); err != nil {
			return nil, err
		}
	}
	for _, earlier := range unsaved {
		if earlier.Task.ID == id {
			// Deciding on the unsaved job refuses the repeat, and leaves that job as it is.
			job, duplicate = earlier, true
		} else if earlier.Occupies(agent.ID) {
			claimant.BusyWith = earlier.Task.ID
		}
	}
	if err := decision(job, claimant, duplicate, at); err != nil {
		return nil, err
	}
	return job, nil
}
