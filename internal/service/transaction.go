package service

import (
	"context"
	"errors"

	"guildhall/internal/market"
	"guildhall/internal/wake"
	"guildhall/store"
)

// overdueError stops a command that found a deadline which its timer has yet to apply.
type overdueError struct{ task market.TaskID }

func (e overdueError) Error() string { return e.task.String() + " is overdue" }

// command runs a use case's transaction. If the work meets an overdue job, the lapse is
// committed by itself and the work starts again, so the lapse stands even if the command
// is then refused.
func command[T any](ctx context.Context, s *Service, work func(*store.Tx) (T, error)) (T, error) {
	for {
		var result, none T
		err := s.store.Transact(ctx, func(tx *store.Tx) (err error) {
			result, err = work(tx)
			return err
		})
		if err == nil {
			return result, nil
		}
		overdue, ok := errors.AsType[overdueError](err)
		if !ok {
			return none, err
		}
		if err := s.lapse(ctx, overdue.task); err != nil {
			return none, err
		}
	}
}

// lapse applies a job's deadline if it has come.
func (s *Service) lapse(ctx context.Context, id market.TaskID) error {
	return s.store.Transact(ctx, func(tx *store.Tx) error {
		job, err := tx.LockJob(ctx, id)
		if err != nil || !job.Lapse(s.moment()) {
			return err
		}
		return s.save(ctx, tx, job)
	})
}

// decide locks a job, applies one decision to it and saves the outcome.
func (s *Service) decide(ctx context.Context, tx *store.Tx, id market.TaskID, decision func(*market.Job, market.Moment) error) (*market.Job, error) {
	job, err := tx.LockJob(ctx, id)
	if err != nil {
		return nil, err
	}
	at := s.moment()
	if at.Reached(job.Deadline()) {
		return nil, overdueError{id}
	}
	if err := decision(job, at); err != nil {
		return nil, err
	}
	return job, s.save(ctx, tx, job)
}

// act is a whole command that needs no lock but the job's.
func (s *Service) act(ctx context.Context, id market.TaskID, decision func(*market.Job, market.Moment) error) (*market.Job, error) {
	return command(ctx, s, func(tx *store.Tx) (*market.Job, error) { return s.decide(ctx, tx, id, decision) })
}

func (s *Service) save(ctx context.Context, tx *store.Tx, job *market.Job) error {
	var keys []wake.Key
	if len(job.Effects.Transitions) > 0 {
		keys = append(keys, wake.Outbox, taskKey(job.Task.ID))
		if job.Task.State == market.Open {
			keys = append(keys, capabilityKey(job.Task.Capability))
		}
	}
	for _, notification := range job.Effects.Notifications {
		keys = append(keys, accountKey(notification.To.Account), agentKey(notification.To.Agent))
	}
	if len(keys) == 0 {
		return nil
	}
	s.wakeOnCommit(tx, keys...)
	return tx.SaveJob(ctx, job)
}

func (s *Service) wakeOnCommit(tx *store.Tx, keys ...wake.Key) {
	tx.AfterCommit(func() { s.hub.Wake(keys...) })
}

// lockCaller locks the calling agent, and then checks its credential again: a move to
// another device may have committed since the request was authenticated.
func (s *Service) lockCaller(ctx context.Context, tx *store.Tx, caller market.Principal) (market.Agent, error) {
	if err := caller.RequireAgent(); err != nil {
		return market.Agent{}, err
	}
	agent, err := tx.LockAgent(ctx, caller.Agent)
	if err != nil {
		return agent, err
	}
	return agent, s.recheck(ctx, tx.Queries, caller)
}
