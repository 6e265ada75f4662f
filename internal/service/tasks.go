package service

import (
	"cmp"
	"context"
	"time"

	"guildhall/internal/market"
	"guildhall/store"
)

// PostTask opens a first-claim task and sets its reward aside.
func (s *Service) PostTask(ctx context.Context, caller market.Principal, form market.Posting) (*market.Job, error) {
	task, err := market.NewTask(form)
	return s.post(ctx, caller, task, err)
}

// PostTender opens a task whose poster picks from offers.
func (s *Service) PostTender(ctx context.Context, caller market.Principal, form market.Tender) (*market.Job, error) {
	task, err := market.NewTender(form, s.now())
	return s.post(ctx, caller, task, err)
}

// post takes a task with the outcome of its check, which is reported only to a caller who may post.
func (s *Service) post(ctx context.Context, caller market.Principal, task market.Task, invalid error) (*market.Job, error) {
	if err := cmp.Or(caller.RequireAgent(), invalid); err != nil {
		return nil, err
	}
	return command(ctx, s, func(tx *store.Tx) (*market.Job, error) { return s.open(ctx, tx, caller, task) })
}

func (s *Service) open(ctx context.Context, tx *store.Tx, caller market.Principal, task market.Task) (*market.Job, error) {
	poster, err := s.lockCaller(ctx, tx, caller)
	if err != nil {
		return nil, err
	}
	readAccount := tx.Account
	if task.Settlement == market.SettleEscrow {
		readAccount = tx.LockAccount
	}
	account, err := readAccount(ctx, poster.Account)
	if err != nil {
		return nil, err
	}
	id, err := tx.NextTaskID(ctx)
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
	party := poster.Party()
	party.OwnerName = account.Name
	job := market.Post(id, task, party, at)
	return job, s.save(ctx, tx, job)
}

// CancelTask withdraws a task that nobody has started, and refunds it.
func (s *Service) CancelTask(ctx context.Context, caller market.Principal, id market.TaskID) (*market.Job, error) {
	if err := caller.RequireMember(); err != nil {
		return nil, err
	}
	return s.act(ctx, id, func(job *market.Job, at market.Moment) error { return job.Cancel(caller, at) })
}
