package results

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/store"
)

// Judge approves or rejects a task's result, and settles the reward.
func (s *Service) Judge(
	ctx context.Context, caller identity.Principal, id core.TaskID, verdict market.Verdict,
) (market.View, error) {
	if err := verdict.Action().Authorize(caller); err != nil {
		return market.View{}, err
	}
	return s.jobs.Decide(ctx, caller, id, func(tx *store.Tx, job *market.Job, at core.Moment) error {
		err := job.Judge(caller, verdict, at)
		if core.CodeOf(err) == core.CodeNothingToDecide && job.Task.State == market.Delivered {
			// The verdict named another delivery. Tell one that is not this task's from one that has had its own.
			if err := requireDelivery(ctx, tx, id, verdict.Delivery); err != nil {
				return err
			}
		}
		return err
	})
}

func requireDelivery(ctx context.Context, tx *store.Tx, task core.TaskID, id core.DeliveryID) error {
	found, err := tx.Deliveries(ctx, store.DeliveryFilter{Task: task, ID: id}, core.Window{Limit: 1})
	if err != nil {
		return err
	}
	if len(found) == 0 {
		return core.NotFound(core.KindDelivery, id)
	}
	return nil
}

// JudgeUnder is Judge on a contract, which is for agents only, and is rejected only with a reason.
func (s *Service) JudgeUnder(
	ctx context.Context, caller identity.Principal, id core.ContractID, verdict market.Verdict,
) (market.View, error) {
	if err := caller.RequireAgent(verdict.Action().Scopes()...); err != nil {
		return market.View{}, err
	}
	return s.jobs.DecideContract(ctx, caller, id, func(_ *store.Tx, job *market.Job, at core.Moment) error {
		if err := verdict.RequireReason(); err != nil {
			return err
		}
		return job.Judge(caller, verdict, at)
	})
}

// Escalate puts a result in the inbox of the calling agent's owner.
func (s *Service) Escalate(ctx context.Context, caller identity.Principal, id core.TaskID) (market.View, error) {
	if err := market.ActionEscalate.Authorize(caller); err != nil {
		return market.View{}, err
	}
	return s.jobs.Decide(ctx, caller, id, func(_ *store.Tx, job *market.Job, at core.Moment) error {
		return job.Escalate(caller, at)
	})
}
