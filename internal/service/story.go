package service

import (
	"cmp"
	"context"
	"slices"

	"guildhall/internal/market"
)

// Story is a task with how it came to be where it is.
type Story struct {
	*market.Job
	// History has, for a stranger, only the task's own states and their times.
	History []market.Transition
	Names   map[market.Actor]string
}

// Story returns a task as the caller may see it. An admin sees all of it.
func (s *Service) Story(ctx context.Context, caller market.Principal, id market.TaskID) (story Story, err error) {
	if story.Job, err = s.visibleJob(ctx, caller, id); err != nil {
		return story, err
	}
	if story.History, err = s.store.History(ctx, id); err != nil {
		return story, err
	}
	if caller.Kind != market.AdminKey {
		insider, err := s.tookPart(ctx, caller, story.Job)
		if story.Job = story.SeenBy(caller); err != nil || !insider {
			story.History = slices.DeleteFunc(story.History, func(t market.Transition) bool { return t.Subject.Kind != market.KindTask })
			return story, err
		}
	}
	story.Names, err = s.store.ActorNames(ctx, id)
	return story, err
}

// History returns every transition of a task and of its holds and contracts. It is for the
// poster, for any agent that had a turn, and for their owners.
func (s *Service) History(ctx context.Context, caller market.Principal, id market.TaskID) ([]market.Transition, error) {
	if err := caller.RequireMember(market.TasksRead); err != nil {
		return nil, err
	}
	job, err := s.visibleJob(ctx, caller, id)
	if err != nil {
		return nil, err
	}
	if insider, err := s.tookPart(ctx, caller, job); err != nil || !insider {
		return nil, cmp.Or[error](err, market.Refuse(market.CodeForbidden, "The history of %s is for those who took part in it", id))
	}
	return s.store.History(ctx, id)
}

func (s *Service) tookPart(ctx context.Context, caller market.Principal, job *market.Job) (bool, error) {
	if job.Involves(caller) {
		return true, nil
	}
	takers, err := s.store.Takers(ctx, job.Task.ID)
	return slices.ContainsFunc(takers, caller.Speaks), err
}
