package service

import (
	"cmp"
	"context"
	"math"
	"time"

	"guildhall/internal/market"
	"guildhall/store"
)

// PostTask opens a first-claim task and sets its reward aside.
func (s *Service) PostTask(ctx context.Context, caller market.Principal, form market.Posting) (*market.Job, error) {
	task, err := market.NewTask(form)
	if err == nil && form.Encrypted && caller.Agent != 0 {
		var poster market.Agent
		if poster, err = s.store.Agent(ctx, caller.Agent); err == nil {
			err = task.EncryptFor(poster)
		}
	}
	return s.post(ctx, caller, task, err)
}

// SealSpec gives the provider of an encrypted task its spec.
func (s *Service) SealSpec(ctx context.Context, caller market.Principal, id market.TaskID, contract market.ContractID, spec string) (*market.Job, error) {
	if err := caller.RequireAgent(market.TasksWrite); err != nil {
		return nil, err
	}
	return s.act(ctx, caller, id, func(job *market.Job, at market.Moment) error { return job.Seal(caller, contract, spec, at) })
}

// PostTender opens a task whose poster picks from offers.
func (s *Service) PostTender(ctx context.Context, caller market.Principal, form market.Tender) (*market.Job, error) {
	task, err := market.NewTender(form, s.now())
	return s.post(ctx, caller, task, err)
}

// PostCommission opens an editable task that pays the price of the offer that its poster picks.
func (s *Service) PostCommission(ctx context.Context, caller market.Principal, form market.Commission, windows market.Windows) (*market.Job, error) {
	task, err := market.NewCommission(form, windows, s.now())
	return s.post(ctx, caller, task, err)
}

// EditTask changes an open task.
func (s *Service) EditTask(ctx context.Context, caller market.Principal, id market.TaskID, form market.Commission) (*market.Job, error) {
	if err := caller.RequireMember(market.TasksWrite); err != nil {
		return nil, err
	}
	return command(ctx, s, func(tx *store.Tx) (*market.Job, error) {
		return s.decideFor(ctx, tx, caller, id, func(job *market.Job, at market.Moment) error {
			pending, err := tx.Offers(ctx, store.OfferFilter{Task: id, State: market.Pending}, store.Window{Limit: math.MaxInt32})
			if err != nil {
				return err
			}
			bidders := make([]market.Offer, len(pending))
			for i, listed := range pending {
				bidders[i] = listed.Offer
			}
			return job.Edit(caller, form, bidders, at)
		})
	})
}

// post takes a task with the outcome of its check, which is reported only to a caller who may post.
func (s *Service) post(ctx context.Context, caller market.Principal, task market.Task, invalid error) (*market.Job, error) {
	if err := cmp.Or(caller.RequireAgent(market.TasksWrite), invalid); err != nil {
		return nil, err
	}
	return command(ctx, s, func(tx *store.Tx) (*market.Job, error) {
		job, _, err := s.open(ctx, tx, caller, market.TasksWrite, task)
		if err != nil {
			return nil, err
		}
		return job, s.save(ctx, tx, job)
	})
}

// open decides a post without saving it.
func (s *Service) open(ctx context.Context, tx *store.Tx, caller market.Principal, scope market.Scope, task market.Task) (job *market.Job, at market.Moment, err error) {
	poster, err := s.lockCaller(ctx, tx, caller, scope)
	if err != nil {
		return nil, at, err
	}
	readAccount := tx.Account
	if task.Settlement == market.SettleEscrow {
		readAccount = tx.LockAccount
	}
	account, err := readAccount(ctx, poster.Account)
	if err != nil {
		return nil, at, err
	}
	id, err := tx.NextTaskID(ctx)
	if err != nil {
		return nil, at, err
	}
	at = s.moment()
	var freePosts []time.Time
	if task.Settlement == market.SettlePlatform {
		if freePosts, err = tx.FreePostsSince(ctx, poster.ID, at.After(-market.Day)); err != nil {
			return nil, at, err
		}
	}
	if err := account.Affords(task, freePosts, at); err != nil {
		return nil, at, err
	}
	party := poster.Party()
	party.OwnerName = account.Name
	return market.Post(id, task, party, at), at, nil
}

// CancelTask withdraws a task that nobody has started, and refunds it.
func (s *Service) CancelTask(ctx context.Context, caller market.Principal, id market.TaskID) (*market.Job, error) {
	if err := caller.RequireMember(market.TasksWrite); err != nil {
		return nil, err
	}
	return s.act(ctx, caller, id, func(job *market.Job, at market.Moment) error { return job.Cancel(caller, at) })
}
