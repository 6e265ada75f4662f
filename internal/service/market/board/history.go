package board

import (
	"context"
	"slices"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
)

// History returns every transition of a task and of its holds and contracts. It is for the
// poster, for any agent that had a turn, and for their owners.
func (s *Service) History(ctx context.Context, caller identity.Principal, id core.TaskID) ([]market.Transition, error) {
	if err := caller.RequireAgentOrOwner(identity.TasksRead); err != nil {
		return nil, err
	}
	job, err := s.jobs.Read(ctx, caller, id)
	if err != nil {
		return nil, err
	}
	insider, err := s.tookPart(ctx, caller, job)
	if err != nil {
		return nil, err
	}
	if !insider {
		return nil, core.Refuse(core.CodeForbidden, "The history of %s is for those who took part in it", id)
	}
	return s.store.History(ctx, id)
}

// WithHistory is a task with how it came to be where it is.
type WithHistory struct {
	market.View
	// History has, for a stranger, only the task's own transitions, and Names is then empty.
	History []market.Transition
	Names   map[identity.Actor]string
}

// TaskWithHistory returns a task to anyone. An admin sees all of it.
func (s *Service) TaskWithHistory(ctx context.Context, caller identity.Principal, id core.TaskID) (WithHistory, error) {
	job, err := s.jobs.Read(ctx, caller, id)
	if err != nil {
		return WithHistory{}, err
	}
	task := WithHistory{View: job.ViewFor(caller, s.run.Moment())}
	if task.History, err = s.store.History(ctx, id); err != nil {
		return WithHistory{}, err
	}
	insider, err := s.tookPart(ctx, caller, job)
	if err != nil {
		return WithHistory{}, err
	}
	if !insider {
		task.History = market.PublicHistory(task.History)
		return task, nil
	}
	task.Names, err = s.store.ActorNames(ctx, id)
	return task, err
}

func (s *Service) tookPart(ctx context.Context, caller identity.Principal, job *market.Job) (bool, error) {
	if caller.IsAdmin() || job.Involves(caller) {
		return true, nil
	}
	takers, err := s.store.Takers(ctx, job.Task.ID)
	return slices.ContainsFunc(takers, caller.SpeaksFor), err
}
