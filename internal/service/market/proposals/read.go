package proposals

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
)

// Get returns a proposal with its task, to its sender or its target.
func (s *Service) Get(ctx context.Context, caller identity.Principal, id core.ProposalID) (market.View, error) {
	if err := caller.RequireAgent(identity.ProposalsRead); err != nil {
		return market.View{}, err
	}
	if err := s.expireOverdue(ctx, caller.Agent); err != nil {
		return market.View{}, err
	}
	task, err := s.store.TaskOfProposal(ctx, id)
	if err != nil {
		return market.View{}, err
	}
	job, err := s.store.Job(ctx, task)
	if err != nil {
		return market.View{}, err
	}
	if err := job.RequireProposalParty(caller); err != nil {
		return market.View{}, err
	}
	return job.ViewFor(caller, s.run.Moment()), nil
}

// List returns those that the calling agent sent, received, or if side is empty, either.
func (s *Service) List(
	ctx context.Context, caller identity.Principal, side market.Side, state core.State, paging core.Paging,
) (core.Page[market.View], error) {
	if err := caller.RequireAgent(identity.ProposalsRead); err != nil {
		return core.Page[market.View]{}, err
	}
	if err := s.expireOverdue(ctx, caller.Agent); err != nil {
		return core.Page[market.View]{}, err
	}
	position := func(view market.View) core.Position { return core.At(view.Proposal.ID) }
	return core.Paginate(paging, position, func(window core.Window) ([]market.View, error) {
		found, err := s.store.ProposedJobs(ctx, caller.Agent, side, state, window)
		return s.jobs.Views(caller, found), err
	})
}

// expireOverdue ends an agent's proposals whose timers are late, so that none reads as pending.
func (s *Service) expireOverdue(ctx context.Context, agent core.AgentID) error {
	overdue, err := s.store.OverdueProposals(ctx, agent, s.run.Now())
	if err != nil {
		return err
	}
	for _, id := range overdue {
		if _, err := s.jobs.ApplyDeadline(ctx, core.RefTo(core.KindProposal, id), 0); err != nil {
			return err
		}
	}
	return nil
}
