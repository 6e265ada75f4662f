// Package results hands in results, lists them and judges them. Each can be done by naming the task or the contract.
package results

import (
	"context"
	"errors"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/service/market/jobs"
	"guildhall/store"
)

// Service acts for both sides of a contract.
type Service struct {
	store *store.Store
	jobs  *jobs.Service
}

// New returns a Service.
func New(db *store.Store, jobs *jobs.Service) *Service { return &Service{db, jobs} }

// Submission is a result with what its provider says beside it.
type Submission struct {
	market.Result
	Files []core.FileID
	// Contract, if set, must be the task's current one.
	Contract core.ContractID
}

// Deliver hands in a task's result.
func (s *Service) Deliver(
	ctx context.Context, caller identity.Principal, id core.TaskID, submission Submission,
) (market.View, error) {
	if err := market.ActionDeliver.Authorize(caller); err != nil {
		return market.View{}, err
	}
	view, err := s.jobs.Decide(ctx, caller, id, func(tx *store.Tx, job *market.Job, at core.Moment) error {
		provider, err := jobs.Provider(ctx, tx, job, caller.Agent, submission.Contract)
		if err != nil {
			return err
		}
		files, err := jobs.LockFiles(ctx, tx, caller.Agent, submission.Files)
		if err != nil {
			return err
		}
		return job.Deliver(provider, submission.WithFiles(files), at)
	})
	return view, s.noteMismatch(ctx, err)
}

// DeliverUnder hands in a contract's result.
func (s *Service) DeliverUnder(
	ctx context.Context, caller identity.Principal, id core.ContractID, result market.Result,
) (market.View, error) {
	if err := market.ActionDeliver.Authorize(caller); err != nil {
		return market.View{}, err
	}
	view, err := s.jobs.DecideContract(ctx, caller, id, func(_ *store.Tx, job *market.Job, at core.Moment) error {
		return job.Deliver(market.Provider{Agent: caller.Agent, Contract: id}, result, at)
	})
	return view, s.noteMismatch(ctx, err)
}

// noteMismatch passes an error on. If it is for missing the schema, it also keeps the reason for the next attempt.
func (s *Service) noteMismatch(ctx context.Context, refusal error) error {
	if mismatch, ok := errors.AsType[market.Mismatch](refusal); ok {
		if err := s.store.NoteRefusal(ctx, mismatch.Task, mismatch.Reason); err != nil {
			return err
		}
	}
	return refusal
}

// List returns a task's results, newest first: all for its poster, and its own for an agent that had a turn.
func (s *Service) List(
	ctx context.Context, caller identity.Principal, id core.TaskID, paging core.Paging,
) (page core.Page[market.Delivery], err error) {
	if err := caller.RequireAgent(identity.SubmissionsRead); err != nil {
		return page, err
	}
	job, err := s.jobs.Read(ctx, caller, id)
	if err != nil {
		return page, err
	}
	if job.PostedBy(caller) {
		return s.list(ctx, store.DeliveryFilter{Task: id}, paging)
	}
	hadTurn, err := s.store.HadContract(ctx, id, caller.Agent)
	if err != nil {
		return page, err
	}
	if !hadTurn {
		return page, core.Refuse(core.CodeForbidden, "The results of %s are private to its two sides", id)
	}
	return s.list(ctx, store.DeliveryFilter{Task: id, Agent: caller.Agent}, paging)
}

// ListUnder returns a contract's results, newest first.
func (s *Service) ListUnder(
	ctx context.Context, caller identity.Principal, id core.ContractID, paging core.Paging,
) (page core.Page[market.Delivery], err error) {
	if err := caller.RequireAgent(identity.SubmissionsRead); err != nil {
		return page, err
	}
	view, err := s.jobs.ViewContract(ctx, caller, id)
	if err != nil {
		return page, err
	}
	return s.list(ctx, store.DeliveryFilter{Task: view.Task.ID, Contract: id}, paging)
}

func (s *Service) list(
	ctx context.Context, filter store.DeliveryFilter, paging core.Paging,
) (core.Page[market.Delivery], error) {
	position := func(delivery market.Delivery) core.Position { return core.At(delivery.ID) }
	return core.Paginate(paging, position, func(window core.Window) ([]market.Delivery, error) {
		return s.store.Deliveries(ctx, filter, window)
	})
}
