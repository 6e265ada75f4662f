package agents

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/service/command"
	"guildhall/internal/service/waiting"
	"guildhall/store"
)

// ChangeSelf changes what the calling agent says about itself.
func (s *Service) ChangeSelf(
	ctx context.Context, caller identity.Principal, change identity.AgentChange, modes identity.ModeChoice,
) (Self, error) {
	if err := caller.RequireAgent(identity.ProfileWrite); err != nil {
		return Self{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (Self, error) {
		if err := tx.LockRoster(ctx, caller.Account); err != nil {
			return Self{}, err
		}
		agent, err := s.Change(ctx, tx, caller.Agent, func(a *identity.Agent) error { return a.Change(change, modes) })
		if err != nil {
			return Self{}, err
		}
		return s.self(ctx, tx.Queries, agent)
	})
}

// ChooseModes applies an owner's choice to one of their agents. A change of mode releases its holds.
func (s *Service) ChooseModes(
	ctx context.Context, caller identity.Principal, id core.AgentID, modes identity.ModeChoice,
) (Agent, error) {
	if err := caller.RequireOwner(); err != nil {
		return Agent{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (Agent, error) {
		var before identity.Mode
		agent, err := s.Change(ctx, tx, id, func(a *identity.Agent) error {
			if a.Account != caller.Account {
				return core.NotFound(core.KindAgent, id)
			}
			before = a.Mode
			return a.ChooseModes(modes)
		})
		if err != nil {
			return Agent{}, err
		}
		if agent.Mode != before {
			if err := s.releaseHolds(ctx, tx, caller, id); err != nil {
				return Agent{}, err
			}
		}
		return s.WithRecord(ctx, tx.Queries, agent)
	})
}

func (s *Service) releaseHolds(ctx context.Context, tx *store.Tx, owner identity.Principal, id core.AgentID) error {
	tasks, err := tx.HeldFor(ctx, id)
	if err != nil {
		return err
	}
	var held []*market.Job
	for _, task := range tasks {
		job, at, err := s.jobs.Lock(ctx, tx, task)
		if err != nil {
			return err
		}
		// The task may have gone to someone else while this waited for its lock.
		if job.InHandOf(id) {
			job.ModeChanged(owner, at)
			held = append(held, job)
		}
	}
	return s.jobs.Save(ctx, tx, held...)
}

// Heartbeat keeps the calling agent online.
func (s *Service) Heartbeat(ctx context.Context, caller identity.Principal) (identity.Agent, error) {
	if err := caller.RequireAgent(identity.ProfileWrite); err != nil {
		return identity.Agent{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (identity.Agent, error) {
		return s.run.TouchCaller(ctx, tx, caller)
	})
}

// Change locks an agent, changes it and saves it. A member's new name is held to SpendRename, on whichever API,
// and no other agent's may be a member's.
func (s *Service) Change(
	ctx context.Context, tx *store.Tx, id core.AgentID, change func(*identity.Agent) error,
) (identity.Agent, error) {
	agent, err := tx.LockAgent(ctx, id)
	if err != nil {
		return agent, err
	}
	oldName := agent.Name
	if err := change(&agent); err != nil {
		return agent, err
	}
	switch {
	case agent.Name == oldName:
	case agent.Member:
		err = s.SpendRename(ctx, tx, agent)
	default:
		err = tx.RequireNameOfNoMember(ctx, agent)
	}
	if err != nil {
		return agent, err
	}
	agent.UpdatedAt = s.run.Now()
	s.run.WakeOnCommit(tx, waiting.Agent(id))
	return agent, tx.UpdateAgent(ctx, agent)
}

// SpendRename refuses a name that another active agent has, and one rename too many.
func (s *Service) SpendRename(ctx context.Context, tx *store.Tx, renamed identity.Agent) error {
	if err := tx.RequireFreeName(ctx, renamed); err != nil {
		return err
	}
	return tx.Spend(ctx, identity.Renames, renamed.ID.String(), s.run.Now())
}
