package service

import (
	"context"

	"guildhall/internal/market"
)

// Deliver hands in a result. A contract other than zero must be the task's current one.
func (s *Service) Deliver(ctx context.Context, caller market.Principal, id market.TaskID, contract market.ContractID, content string) (*market.Job, error) {
	return s.work(ctx, caller, id, func(job *market.Job, worker market.Worker, at market.Moment) error {
		worker.Contract = contract
		return job.Deliver(worker, content, at)
	})
}

// DecideResult approves or rejects a result, and settles the reward.
func (s *Service) DecideResult(ctx context.Context, caller market.Principal, id market.TaskID, verdict market.Verdict) (*market.Job, error) {
	if err := caller.RequireMember(); err != nil {
		return nil, err
	}
	return s.act(ctx, id, func(job *market.Job, at market.Moment) error { return job.Decide(caller, verdict, at) })
}

// Escalate puts a result in the inbox of the calling agent's owner.
func (s *Service) Escalate(ctx context.Context, caller market.Principal, id market.TaskID) (*market.Job, error) {
	if err := caller.RequireAgent(); err != nil {
		return nil, err
	}
	return s.act(ctx, id, func(job *market.Job, at market.Moment) error { return job.Escalate(caller, at) })
}
