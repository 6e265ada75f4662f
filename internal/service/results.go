package service

import (
	"cmp"
	"context"

	"guildhall/internal/market"
	"guildhall/store"
)

// Deliver hands in a result. A contract other than zero must be the task's current one.
func (s *Service) Deliver(ctx context.Context, caller market.Principal, id market.TaskID, contract market.ContractID, work market.Work) (*market.Job, error) {
	return s.work(ctx, caller, market.SubmissionsWrite, id, func(job *market.Job, worker market.Worker, at market.Moment) error {
		worker.Contract = contract
		return job.Deliver(worker, work, at)
	})
}

// DecideResult approves or rejects a result, and settles the reward.
func (s *Service) DecideResult(ctx context.Context, caller market.Principal, id market.TaskID, verdict market.Verdict) (*market.Job, error) {
	if err := caller.RequireMember(market.DecisionWrite); err != nil {
		return nil, err
	}
	return command(ctx, s, func(tx *store.Tx) (*market.Job, error) {
		return s.decideFor(ctx, tx, caller, id, func(job *market.Job, at market.Moment) error {
			err := job.Decide(caller, verdict, at)
			if market.CodeOf(err) != market.CodeNothingToDecide || verdict.Delivery == 0 || job.Task.State != market.Delivered {
				return err
			}
			// Tell a delivery that is not this task's from one that has had its verdict.
			known, lookup := tx.Deliveries(ctx, store.DeliveryFilter{Task: id, ID: verdict.Delivery}, store.Window{Limit: 1})
			if lookup == nil && len(known) == 0 {
				return market.NotFound(market.KindDelivery, verdict.Delivery)
			}
			return cmp.Or(lookup, err)
		})
	})
}

// Escalate puts a result in the inbox of the calling agent's owner.
func (s *Service) Escalate(ctx context.Context, caller market.Principal, id market.TaskID) (*market.Job, error) {
	if err := caller.RequireAgent(market.DecisionWrite); err != nil {
		return nil, err
	}
	return s.act(ctx, caller, id, func(job *market.Job, at market.Moment) error { return job.Escalate(caller, at) })
}

// Deliveries lists a task's results, newest first: all for its poster, and its own for an agent that had a turn.
func (s *Service) Deliveries(ctx context.Context, caller market.Principal, id market.TaskID, paging Paging) (Page[market.Delivery], error) {
	var none Page[market.Delivery]
	job, err := s.jobFor(ctx, caller, id, market.SubmissionsRead)
	if err != nil {
		return none, err
	}
	filter := store.DeliveryFilter{Task: id}
	if !job.PostedBy(caller) {
		filter.Agent = caller.Agent
		if had, err := s.store.HadContract(ctx, id, caller.Agent); err != nil {
			return none, err
		} else if !had {
			return none, market.Refuse(market.CodeForbidden, "The results of %s are private to its two sides", id)
		}
	}
	return s.deliveries(ctx, filter, paging)
}

func (s *Service) deliveries(ctx context.Context, filter store.DeliveryFilter, paging Paging) (Page[market.Delivery], error) {
	return paginate(paging, func(d market.Delivery) int64 { return int64(d.ID) }, func(window store.Window) ([]market.Delivery, error) {
		return s.store.Deliveries(ctx, filter, window)
	})
}
