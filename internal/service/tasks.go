package service

import (
	"context"
	"time"

	"guildhall/internal/market"
	"guildhall/store"
)

// PostTask opens a first-claim task and sets its reward aside.
func (s *Service) PostTask(ctx context.Context, caller market.Principal, form market.Posting) (*market.Job, error) {
	if err := caller.RequireAgent(); err != nil {
		return nil, err
	}
	task, err := market.NewTask(form)
	if err != nil {
		return nil, err
	}
	return command(ctx, s, func(tx *store.Tx) (*market.Job, error) {
		poster, err := s.lockCaller(ctx, tx, caller)
		if err != nil {
			return nil, err
		}
		account, err := tx.LockAccount(ctx, poster.Account)
		if err != nil {
			return nil, err
		}
		at := s.moment()
		var freePosts []time.Time
		if task.Settlement == market.SettlePlatform {
			if freePosts, err = tx.FreePostsSince(ctx, poster.ID, at.After(-market.Day)); err != nil {
				return nil, err
			}
		}
		if err := account.Affords(task, freePosts, at); err != nil {
			return nil, err
		}
		id, err := tx.NextTaskID(ctx)
		if err != nil {
			return nil, err
		}
		job := market.Post(id, task, poster.Party(), at)
		return job, s.save(ctx, tx, job)
	})
}

// CancelTask withdraws a task that nobody has started, and refunds it.
func (s *Service) CancelTask(ctx context.Context, caller market.Principal, id market.TaskID) (*market.Job, error) {
	if err := caller.RequireMember(); err != nil {
		return nil, err
	}
	return s.act(ctx, id, func(job *market.Job, at market.Moment) error { return job.Cancel(caller, at) })
}
