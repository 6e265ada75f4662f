package service

import (
	"context"

	"guildhall/internal/market"
	"guildhall/store"
)

// Claim takes a task for the calling agent, or holds it for the agent's owner to approve.
func (s *Service) Claim(ctx context.Context, caller market.Principal, id market.TaskID) (*market.Job, error) {
	return command(ctx, s, func(tx *store.Tx) (*market.Job, error) {
		agent, err := s.lockCaller(ctx, tx, caller, market.BidsWrite)
		if err != nil {
			return nil, err
		}
		return s.decideFor(ctx, tx, caller, id, func(job *market.Job, at market.Moment) error {
			claimant, err := s.claimant(ctx, tx, agent, job)
			if err != nil {
				return err
			}
			return job.Claim(claimant, at)
		})
	})
}

// claimant looks up what a first-claim task's rules need to know about a locked agent.
func (s *Service) claimant(ctx context.Context, tx *store.Tx, agent market.Agent, job *market.Job) (claimant market.Claimant, err error) {
	claimant.Agent = agent
	if job.Task.Award != market.AwardFirstClaim || job.Task.State != market.Open {
		return claimant, nil
	}
	if claimant.BusyWith, err = s.busyWith(ctx, tx, agent.ID); err != nil || job.Task.Version == 1 {
		return claimant, err
	}
	claimant.Vetoed, err = tx.Vetoed(ctx, job.Task.ID, agent.ID)
	return claimant, err
}

// busyWith reads the task that a locked agent is on, and does not count one that is overdue.
func (s *Service) busyWith(ctx context.Context, tx *store.Tx, agent market.AgentID) (market.TaskID, error) {
	id, err := tx.BusyWith(ctx, agent)
	if err != nil || id == 0 {
		return 0, err
	}
	job, err := tx.Job(ctx, id)
	if err != nil || !job.Occupies(agent) {
		return 0, err
	}
	if s.moment().Reached(job.Deadline()) {
		return 0, overdueError{id}
	}
	return id, nil
}

// decideCurrent applies a decision to the task that a locked agent is on. It returns nil if there is none.
func (s *Service) decideCurrent(ctx context.Context, tx *store.Tx, agent market.AgentID, decision func(*market.Job, market.Moment) error) (*market.Job, error) {
	id, err := tx.BusyWith(ctx, agent)
	if err != nil || id == 0 {
		return nil, err
	}
	// The task may have gone to someone else while this waited for its lock.
	var current bool
	job, err := s.decide(ctx, tx, id, func(job *market.Job, at market.Moment) error {
		if current = job.Occupies(agent); !current {
			return nil
		}
		return decision(job, at)
	})
	if err != nil || !current {
		return nil, err
	}
	return job, nil
}

// Release gives back a task that the calling agent holds or works on.
func (s *Service) Release(ctx context.Context, caller market.Principal, id market.TaskID) (*market.Job, error) {
	return s.work(ctx, caller, market.BidsWrite, id, func(job *market.Job, worker market.Worker, at market.Moment) error {
		return job.Release(worker, at)
	})
}

// work is a command by a task's provider.
func (s *Service) work(ctx context.Context, caller market.Principal, scope market.Scope, id market.TaskID, decision func(*market.Job, market.Worker, market.Moment) error) (*market.Job, error) {
	if err := caller.RequireAgent(scope); err != nil {
		return nil, err
	}
	return command(ctx, s, func(tx *store.Tx) (*market.Job, error) {
		return s.decideFor(ctx, tx, caller, id, func(job *market.Job, at market.Moment) (err error) {
			worker := market.Worker{Agent: caller.Agent, HadTurn: true}
			if job.Contract == nil || job.Contract.Agent != caller.Agent {
				if worker.HadTurn, err = tx.HadContract(ctx, id, caller.Agent); err != nil {
					return err
				}
			}
			return decision(job, worker, at)
		})
	})
}
