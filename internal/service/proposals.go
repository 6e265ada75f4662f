package service

import (
	"cmp"
	"context"
	"time"

	"guildhall/internal/market"
	"guildhall/store"
)

// Invitation asks one agent to bid on a new, unlisted task.
type Invitation struct {
	Target    market.AgentID
	Message   string
	ExpiresAt time.Time
	Task      market.Commission
	Windows   market.Windows
}

// Propose posts the task and its proposal together.
func (s *Service) Propose(ctx context.Context, caller market.Principal, form Invitation) (*market.Job, error) {
	form.Task.Unlisted = new(true)
	task, invalid := market.NewCommission(form.Task, form.Windows, s.now())
	if err := cmp.Or(caller.RequireAgent(market.ProposalsWrite), invalid); err != nil {
		return nil, err
	}
	return command(ctx, s, func(tx *store.Tx) (*market.Job, error) {
		target, err := tx.Agent(ctx, form.Target)
		if err != nil {
			return nil, err
		}
		payable, err := s.payable(ctx, tx.Queries, target.ID)
		if err != nil {
			return nil, err
		}
		job, at, err := s.open(ctx, tx, caller, market.ProposalsWrite, task)
		if err != nil {
			return nil, err
		}
		if err := job.Propose(target, payable && target.OnShow(), form.Message, form.ExpiresAt, at); err != nil {
			return nil, err
		}
		return job, s.save(ctx, tx, job)
	})
}

func requireProposalParty(caller market.Principal, job *market.Job) error {
	if !job.PostedBy(caller) && !caller.Speaks(job.Proposal.Target) {
		return market.NotFound(market.KindProposal, job.Proposal.ID)
	}
	return nil
}

// readProposals checks the caller, and expires any of its proposals whose timers are late, so that none reads as pending.
func (s *Service) readProposals(ctx context.Context, caller market.Principal) error {
	if err := caller.RequireAgent(market.ProposalsRead); err != nil {
		return err
	}
	overdue, err := s.store.OverdueProposals(ctx, caller.Agent, s.now())
	for _, id := range overdue {
		if err == nil {
			_, err = s.ApplyDeadline(ctx, market.Ref{Kind: market.KindProposal, ID: int64(id)}, 0)
		}
	}
	return err
}

// Proposal returns a proposal with its task, to its sender or its target.
func (s *Service) Proposal(ctx context.Context, caller market.Principal, id market.ProposalID) (*market.Job, error) {
	if err := s.readProposals(ctx, caller); err != nil {
		return nil, err
	}
	task, err := s.store.TaskOfProposal(ctx, id)
	if err != nil {
		return nil, err
	}
	job, err := s.store.Job(ctx, task)
	if err != nil {
		return nil, err
	}
	return job.SeenBy(caller), requireProposalParty(caller, job)
}

// Proposals lists those that the calling agent sent, received, or if side is empty, either.
func (s *Service) Proposals(ctx context.Context, caller market.Principal, side market.Side, state market.State, paging Paging) (Page[*market.Job], error) {
	if err := s.readProposals(ctx, caller); err != nil {
		return Page[*market.Job]{}, err
	}
	return paginate(paging, func(job *market.Job) int64 { return int64(job.Proposal.ID) }, func(window store.Window) ([]*market.Job, error) {
		return s.store.ProposedJobs(ctx, caller.Agent, side, state, window)
	})
}

// EndProposal declines or withdraws a proposal.
func (s *Service) EndProposal(ctx context.Context, caller market.Principal, id market.ProposalID, state market.State, reason string) (*market.Job, error) {
	if err := caller.RequireAgent(market.ProposalsWrite); err != nil {
		return nil, err
	}
	return command(ctx, s, func(tx *store.Tx) (*market.Job, error) {
		task, err := tx.TaskOfProposal(ctx, id)
		if err != nil {
			return nil, err
		}
		return s.decide(ctx, tx, task, func(job *market.Job, at market.Moment) error {
			if err := requireProposalParty(caller, job); err != nil {
				return err
			}
			return job.EndProposal(caller, state, reason, at)
		})
	})
}
