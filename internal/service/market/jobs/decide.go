package jobs

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/service/command"
	"guildhall/store"
)

// Decision is the market's part of a command. It uses the transaction to look up what its rule needs.
type Decision func(tx *store.Tx, job *market.Job, at core.Moment) error

// OfferDecision is a Decision about one of the job's offers.
type OfferDecision func(tx *store.Tx, job *market.Job, offer market.Offer, at core.Moment) error

// Decide is a whole command on a task: it locks the job, applies one decision and saves the outcome.
func (s *Service) Decide(
	ctx context.Context, caller identity.Principal, id core.TaskID, decision Decision,
) (market.View, error) {
	return command.Run(ctx, s.run, func(tx *store.Tx) (market.View, error) {
		job, at, err := s.LockFor(ctx, tx, caller, id)
		if err != nil {
			return market.View{}, err
		}
		if err := decision(tx, job, at); err != nil {
			return market.View{}, err
		}
		return s.SaveFor(ctx, tx, caller, job, at)
	})
}

// DecideContract is Decide for one of a contract's sides. It refuses a contract that has fallen through.
func (s *Service) DecideContract(
	ctx context.Context, caller identity.Principal, id core.ContractID, decision Decision,
) (market.View, error) {
	return command.Run(ctx, s.run, func(tx *store.Tx) (market.View, error) {
		named, err := readContract(ctx, tx.Queries, caller, id)
		if err != nil {
			return market.View{}, err
		}
		job, at, err := s.Lock(ctx, tx, named.Task.ID)
		if err != nil {
			return market.View{}, err
		}
		if err := job.RequireCurrent(id); err != nil {
			return market.View{}, err
		}
		if err := decision(tx, job, at); err != nil {
			return market.View{}, err
		}
		return s.SaveFor(ctx, tx, caller, job, at)
	})
}

// DecideOffer is Decide for an offer's bidder or its task's poster. A task other than zero must be the offer's.
func (s *Service) DecideOffer(
	ctx context.Context, caller identity.Principal, task core.TaskID, id core.OfferID, decision OfferDecision,
) (market.View, error) {
	return command.Run(ctx, s.run, func(tx *store.Tx) (market.View, error) {
		locked, err := taskOfOffer(ctx, tx, task, id)
		if err != nil {
			return market.View{}, err
		}
		job, at, err := s.Lock(ctx, tx, locked)
		if err != nil {
			return market.View{}, err
		}
		offer, err := tx.Offer(ctx, id)
		// A bidder may still name a task that has been hidden since it made its offer.
		own := err == nil && offer.Task == locked && offer.Bidder.Agent == caller.Agent
		switch {
		case task != 0 && !own && !job.VisibleTo(caller):
			return market.View{}, core.NotFound(core.KindTask, task)
		case err != nil:
			return market.View{}, err
		case offer.Task != locked:
			return market.View{}, core.NotFound(core.KindOffer, id)
		}
		if err := job.RequireOfferParty(caller, offer); err != nil {
			return market.View{}, err
		}
		if err := decision(tx, job, offer, at); err != nil {
			return market.View{}, err
		}
		return s.SaveFor(ctx, tx, caller, job, at)
	})
}

func taskOfOffer(ctx context.Context, tx *store.Tx, named core.TaskID, id core.OfferID) (core.TaskID, error) {
	if named != 0 {
		return named, nil
	}
	offer, err := tx.Offer(ctx, id)
	return offer.Task, err
}
