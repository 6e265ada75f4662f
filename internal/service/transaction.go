package service

import (
	"context"
	"errors"
	"slices"

	"guildhall/internal/market"
	"guildhall/internal/platform/wake"
	"guildhall/store"
)

// overdueError stops a command that found a deadline which its timer has yet to apply.
type overdueError struct{ task market.TaskID }

func (e overdueError) Error() string { return e.task.String() + " is overdue" }

// command runs a use case's transaction. A request has one, and uses no other connection
// after it: under an Idempotency-Key the transaction stays open until the reply is recorded.
//
// If the work meets an overdue job, the lapse is committed by itself and the work starts
// again, so the lapse stands even if the command is then refused.
func command[T any](ctx context.Context, s *Service, work func(*store.Tx) (T, error)) (T, error) {
	once := onceOf(ctx)
	for {
		var result, none T
		tx, err := s.store.Stage(ctx, func(tx *store.Tx) (err error) {
			if err = once.claim(ctx, tx); err == nil {
				result, err = work(tx)
			}
			return err
		})
		if err == nil {
			return result, once.keep(ctx, tx)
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

// do is command for a use case with no result.
func (s *Service) do(ctx context.Context, work func(*store.Tx) error) error {
	_, err := command(ctx, s, func(tx *store.Tx) (struct{}, error) { return struct{}{}, work(tx) })
	return err
}

// lapse applies a job's deadline if it has come.
func (s *Service) lapse(ctx context.Context, id market.TaskID) error {
	return s.store.Transact(ctx, func(tx *store.Tx) error {
		job, err := tx.LockJob(ctx, id)
		if err != nil || !job.Lapse(s.moment()) {
			return err
		}
		for _, t := range job.Effects.Transitions {
			if !t.Due.IsZero() && s.config.ObserveTimer != nil {
				tx.AfterCommit(func() { s.config.ObserveTimer(t.Subject.Kind, t.At.Sub(t.Due)) })
			}
		}
		return s.save(ctx, tx, job)
	})
}

// lockJob locks a job that is not overdue, and returns the moment to decide it in.
func (s *Service) lockJob(ctx context.Context, tx *store.Tx, id market.TaskID) (*market.Job, market.Moment, error) {
	job, err := tx.LockJob(ctx, id)
	at := s.moment()
	if err == nil && job.Overdue(at) {
		err = overdueError{id}
	}
	return job, at, err
}

// decide locks a job, applies one decision to it and saves the outcome.
func (s *Service) decide(ctx context.Context, tx *store.Tx, id market.TaskID, decision func(*market.Job, market.Moment) error) (*market.Job, error) {
	job, at, err := s.lockJob(ctx, tx, id)
	if err != nil {
		return nil, err
	}
	if err := decision(job, at); err != nil {
		return nil, err
	}
	return job, s.save(ctx, tx, job)
}

// decideFor is decide for a task that the caller named, and may not be allowed to know of.
// It returns the job as the caller may see it.
func (s *Service) decideFor(ctx context.Context, tx *store.Tx, caller market.Principal, id market.TaskID, decision func(*market.Job, market.Moment) error) (*market.Job, error) {
	job, err := s.decide(ctx, tx, id, func(job *market.Job, at market.Moment) error {
		if !job.VisibleTo(caller) {
			return market.NotFound(market.KindTask, id)
		}
		return decision(job, at)
	})
	if err != nil {
		return nil, err
	}
	return job.SeenBy(caller), nil
}

// act is a whole command that needs no lock but the job's.
func (s *Service) act(ctx context.Context, caller market.Principal, id market.TaskID, decision func(*market.Job, market.Moment) error) (*market.Job, error) {
	return command(ctx, s, func(tx *store.Tx) (*market.Job, error) { return s.decideFor(ctx, tx, caller, id, decision) })
}

func (s *Service) save(ctx context.Context, tx *store.Tx, jobs ...*market.Job) error {
	jobs = slices.DeleteFunc(slices.Clone(jobs), func(job *market.Job) bool { return !job.Effects.Any() })
	if len(jobs) == 0 {
		return nil
	}
	if err := tx.SaveJobs(ctx, jobs...); err != nil {
		return err
	}
	keys := []wake.Key{wake.Outbox}
	for _, job := range jobs {
		keys = append(keys, taskKey(job.Task.ID))
		if job.Task.State == market.Open && job.Task.Award == market.AwardFirstClaim {
			keys = append(keys, capabilityKey(job.Task.Capability))
		}
		keys = append(keys, recipientKeys(job.Effects.Notifications)...)
	}
	s.wakeOnCommit(tx, keys...)
	return nil
}

// notify stores notifications that no job's decision made.
func (s *Service) notify(ctx context.Context, tx *store.Tx, notifications ...market.Notification) error {
	s.wakeOnCommit(tx, recipientKeys(notifications)...)
	return tx.Notify(ctx, notifications...)
}

func recipientKeys(notifications []market.Notification) (keys []wake.Key) {
	for _, notification := range notifications {
		keys = append(keys, accountKey(notification.To.Account), agentKey(notification.To.Agent))
	}
	return keys
}

func (s *Service) wakeOnCommit(tx *store.Tx, keys ...wake.Key) {
	tx.AfterCommit(func() { s.hub.Wake(keys...) })
}

// lockCaller locks the calling agent, and then checks its credential again: a move to
// another device may have committed since the request was authenticated.
func (s *Service) lockCaller(ctx context.Context, tx *store.Tx, caller market.Principal, scope market.Scope) (market.Agent, error) {
	if err := caller.RequireAgent(scope); err != nil {
		return market.Agent{}, err
	}
	agent, credential, err := tx.LockCaller(ctx, caller)
	if err != nil {
		return agent, err
	}
	return agent, credential.Usable(s.now())
}
