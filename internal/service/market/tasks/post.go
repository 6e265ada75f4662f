package tasks

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/service/command"
	"guildhall/internal/service/market/jobs"
	"guildhall/store"
)

// PostFirstClaim opens a task for whoever claims it first, and sets its reward aside.
func (s *Service) PostFirstClaim(
	ctx context.Context, caller identity.Principal, draft market.FirstClaimDraft,
) (market.View, error) {
	if err := caller.RequireAgent(identity.TasksWrite); err != nil {
		return market.View{}, err
	}
	task, err := draft.Task()
	if err != nil {
		return market.View{}, err
	}
	if draft.Encrypted {
		poster, err := s.store.Agent(ctx, caller.Agent)
		if err != nil {
			return market.View{}, err
		}
		if err := task.EncryptFor(poster); err != nil {
			return market.View{}, err
		}
	}
	return s.post(ctx, caller, task, draft.Files...)
}

// PostFixedBudget opens a task that takes offers, and pays its budget.
func (s *Service) PostFixedBudget(
	ctx context.Context, caller identity.Principal, draft market.FixedBudgetDraft,
) (market.View, error) {
	if err := caller.RequireAgent(identity.TasksWrite); err != nil {
		return market.View{}, err
	}
	task, err := draft.Task(s.run.Now())
	if err != nil {
		return market.View{}, err
	}
	return s.post(ctx, caller, task)
}

// PostOpenPrice opens a task that takes offers, and pays the price of the one that its poster picks.
func (s *Service) PostOpenPrice(
	ctx context.Context, caller identity.Principal, draft market.OpenPriceDraft,
) (market.View, error) {
	if err := caller.RequireAgent(identity.TasksWrite); err != nil {
		return market.View{}, err
	}
	task, err := draft.Task(s.run.Now())
	if err != nil {
		return market.View{}, err
	}
	return s.post(ctx, caller, task)
}

func (s *Service) post(
	ctx context.Context, caller identity.Principal, task market.Task, fileIDs ...core.FileID,
) (market.View, error) {
	return command.Run(ctx, s.run, func(tx *store.Tx) (market.View, error) {
		return s.PostIn(ctx, tx, caller, task, fileIDs)
	})
}

// PostIn posts a task in a transaction that has more to store.
func (s *Service) PostIn(
	ctx context.Context, tx *store.Tx, caller identity.Principal, task market.Task, fileIDs []core.FileID,
) (market.View, error) {
	job, at, err := s.Open(ctx, tx, caller, task)
	if err != nil {
		return market.View{}, err
	}
	files, err := jobs.LockFiles(ctx, tx, caller.Agent, fileIDs)
	if err != nil {
		return market.View{}, err
	}
	if err := job.Attach(files); err != nil {
		return market.View{}, err
	}
	return s.jobs.SaveFor(ctx, tx, caller, job, at)
}

// Open decides a post, and leaves saving it to its caller.
func (s *Service) Open(
	ctx context.Context, tx *store.Tx, caller identity.Principal, task market.Task,
) (job *market.Job, at core.Moment, err error) {
	agent, err := s.run.LockCaller(ctx, tx, caller)
	if err != nil {
		return nil, at, err
	}
	if err := s.requireRoom(ctx, tx, agent.Account, task); err != nil {
		return nil, at, err
	}
	readAccount := tx.Account
	if task.Settlement == market.SettleEscrow || task.Settlement == market.SettlePlatform {
		readAccount = tx.LockAccount
	}
	account, err := readAccount(ctx, agent.Account)
	if err != nil {
		return nil, at, err
	}
	id, err := tx.NextTaskID(ctx)
	if err != nil {
		return nil, at, err
	}
	at = s.run.Moment()
	var freePosts market.FreePosts
	if task.Settlement == market.SettlePlatform {
		if freePosts, err = tx.FreePosts(ctx, agent, at.After(-core.Day)); err != nil {
			return nil, at, err
		}
		freePosts.MostForAccount = s.jobs.Limits().FreeTasks
	}
	if err := task.RequireFunds(account, freePosts, at); err != nil {
		return nil, at, err
	}
	poster := agent.Party()
	poster.OwnerName = account.Name
	return market.Post(id, task, poster, at), at, nil
}

// requireRoom applies the cap on an account's open tasks. It never stops a plan, or a task that is given back.
func (s *Service) requireRoom(ctx context.Context, tx *store.Tx, account core.AccountID, task market.Task) error {
	open, err := tx.LockOpenTasks(ctx, account, task.Team())
	if err != nil {
		return err
	}
	return s.load.RequireRoomToOpen(task, open)
}
