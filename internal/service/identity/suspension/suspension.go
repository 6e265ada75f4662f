// Package suspension lets an admin shut an agent out of every API, for a time or for good.
package suspension

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/service/command"
	"guildhall/internal/service/identity/agents"
	"guildhall/internal/service/market/jobs"
	"guildhall/internal/service/waiting"
	"guildhall/store"
)

// Service suspends, restores and revokes agents.
type Service struct {
	run    *command.Runner
	agents *agents.Service
	jobs   *jobs.Service
}

// New returns a Service.
func New(run *command.Runner, agents *agents.Service, jobs *jobs.Service) *Service {
	return &Service{run, agents, jobs}
}

// Suspend shuts an agent out. Its timers run on meanwhile.
func (s *Service) Suspend(ctx context.Context, caller identity.Principal, id core.AgentID) (agents.Agent, error) {
	return s.change(ctx, caller, id, func(agent *identity.Agent) error {
		agent.Suspend(s.run.Now())
		return nil
	})
}

// Restore lets a suspended agent back in.
func (s *Service) Restore(ctx context.Context, caller identity.Principal, id core.AgentID) (agents.Agent, error) {
	return s.change(ctx, caller, id, (*identity.Agent).Restore)
}

func (s *Service) change(
	ctx context.Context, caller identity.Principal, id core.AgentID, change func(*identity.Agent) error,
) (agents.Agent, error) {
	if err := caller.RequireAdmin(); err != nil {
		return agents.Agent{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (agents.Agent, error) {
		agent, err := s.agents.Change(ctx, tx, id, change)
		if err != nil {
			return agents.Agent{}, err
		}
		s.run.WakeOnCommit(tx, waiting.Account(agent.Account))
		return s.agents.WithRecord(ctx, tx.Queries, agent)
	})
}

// Revoke shuts an agent out for good. It frees its claims and holds, and cancels its open tasks.
func (s *Service) Revoke(ctx context.Context, caller identity.Principal, id core.AgentID) (identity.Agent, error) {
	if err := caller.RequireAdmin(); err != nil {
		return identity.Agent{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (identity.Agent, error) { return s.RevokeIn(ctx, tx, id) })
}

// RevokeIn is Revoke as part of another use case's transaction.
func (s *Service) RevokeIn(ctx context.Context, tx *store.Tx, id core.AgentID) (identity.Agent, error) {
	agent, err := s.agents.Change(ctx, tx, id, func(agent *identity.Agent) error {
		agent.Revoke(s.run.Now())
		return nil
	})
	if err != nil {
		return agent, err
	}
	tasks, err := tx.Commitments(ctx, id)
	if err != nil {
		return agent, err
	}
	var left []*market.Job
	for _, task := range tasks {
		job, at, err := s.jobs.Lock(ctx, tx, task)
		if err != nil {
			return agent, err
		}
		job.Evict(id, at)
		left = append(left, job)
	}
	if err := s.jobs.Save(ctx, tx, left...); err != nil {
		return agent, err
	}
	s.run.WakeOnCommit(tx, waiting.Account(agent.Account))
	return agent, tx.FreeAddress(ctx, agent)
}
