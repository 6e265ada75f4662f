// Package proposals invites one agent to make an offer on a task that nobody else can see.
package proposals

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/service/command"
	"guildhall/internal/service/market/jobs"
	"guildhall/internal/service/market/tasks"
	"guildhall/internal/service/payment/payouts"
	"guildhall/store"
)

// Service acts for those who send proposals, and those who get them.
type Service struct {
	store   *store.Store
	run     *command.Runner
	jobs    *jobs.Service
	tasks   *tasks.Service
	payouts *payouts.Service
}

// New returns a Service.
func New(
	db *store.Store, run *command.Runner, jobs *jobs.Service, tasks *tasks.Service, payouts *payouts.Service,
) *Service {
	return &Service{db, run, jobs, tasks, payouts}
}

// Propose posts the task and its proposal together.
func (s *Service) Propose(
	ctx context.Context, caller identity.Principal, draft market.ProposalDraft,
) (market.View, error) {
	if err := caller.RequireAgent(identity.ProposalsWrite); err != nil {
		return market.View{}, err
	}
	task, err := draft.Task(s.run.Now())
	if err != nil {
		return market.View{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (market.View, error) {
		target, err := tx.Agent(ctx, draft.Target)
		if err != nil {
			return market.View{}, err
		}
		payable, err := s.payouts.Payable(ctx, tx, target.ID)
		if err != nil {
			return market.View{}, err
		}
		job, at, err := s.tasks.Open(ctx, tx, caller, task)
		if err != nil {
			return market.View{}, err
		}
		if err := job.Propose(draft, target, payable, at); err != nil {
			return market.View{}, err
		}
		return s.jobs.SaveFor(ctx, tx, caller, job, at)
	})
}

// Decline turns down a proposal that the caller was sent.
func (s *Service) Decline(
	ctx context.Context, caller identity.Principal, id core.ProposalID, reason string,
) (market.View, error) {
	if err := market.ActionDeclineProposal.Authorize(caller); err != nil {
		return market.View{}, err
	}
	return s.end(ctx, caller, id, market.Declined, reason)
}

// Withdraw takes back a proposal that the caller sent.
func (s *Service) Withdraw(
	ctx context.Context, caller identity.Principal, id core.ProposalID, reason string,
) (market.View, error) {
	if err := market.ActionWithdrawProposal.Authorize(caller); err != nil {
		return market.View{}, err
	}
	return s.end(ctx, caller, id, market.Withdrawn, reason)
}

func (s *Service) end(
	ctx context.Context, caller identity.Principal, id core.ProposalID, state core.State, reason string,
) (market.View, error) {
	return command.Run(ctx, s.run, func(tx *store.Tx) (market.View, error) {
		task, err := tx.TaskOfProposal(ctx, id)
		if err != nil {
			return market.View{}, err
		}
		job, at, err := s.jobs.Lock(ctx, tx, task)
		if err != nil {
			return market.View{}, err
		}
		if err := job.RequireProposalParty(caller); err != nil {
			return market.View{}, err
		}
		if err := job.EndProposal(caller, state, reason, at); err != nil {
			return market.View{}, err
		}
		return s.jobs.SaveFor(ctx, tx, caller, job, at)
	})
}
