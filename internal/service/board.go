package service

import (
	"context"
	"slices"

	"guildhall/internal/market"
	"guildhall/store"
)

// Role narrows a list to the caller's own tasks.
type Role string

// The roles.
const (
	RolePoster   Role = "poster"
	RoleProvider Role = "provider"
)

// BoardQuery asks for one page of tasks, newest first.
type BoardQuery struct {
	// States defaults to the open tasks, or with a Role to all.
	States     []market.State
	Capability string
	Role       Role
	Before     market.TaskID
	Limit      *int64
}

// Page is part of a list.
type Page[T any] struct {
	Items []T
	More  bool
}

func pageSize(asked *int64) (int, error) {
	limit, err := market.Parameter("limit", asked, market.PageSize)
	return int(limit), err
}

// pageOf cuts the extra item that was fetched to learn whether there are more.
func pageOf[T any](items []T, limit int) Page[T] {
	return Page[T]{items[:min(len(items), limit)], len(items) > limit}
}

// Task returns a task as the caller may see it. Given time to wait, it returns once the
// task has a result or is final.
func (s *Service) Task(ctx context.Context, caller market.Principal, id market.TaskID, waitSeconds int64) (*market.Job, error) {
	end, err := holdCall(waitSeconds)
	if err != nil {
		return nil, err
	}
	waiter := s.hub.Watch(taskKey(id))
	defer waiter.Stop()
	for {
		job, err := s.store.Job(ctx, id)
		if err != nil {
			return nil, err
		}
		settled := job.Task.State == market.Delivered || market.IsFinal(market.KindTask, job.Task.State)
		if settled || waitSeconds == 0 || !s.pause(ctx, waiter, end) {
			return job.SeenBy(caller), nil
		}
		if err := s.recheck(ctx, s.store.Queries, caller); err != nil {
			return nil, err
		}
	}
}

// Board lists tasks as the caller may see them.
func (s *Service) Board(ctx context.Context, caller market.Principal, query BoardQuery) (Page[*market.Job], error) {
	var none Page[*market.Job]
	limit, err := pageSize(query.Limit)
	if err != nil {
		return none, err
	}
	filter := store.JobFilter{
		States: query.States, CapabilityKey: market.CapabilityKey(query.Capability), Before: query.Before, Limit: limit + 1,
	}
	switch {
	case query.Role == RolePoster:
		filter.Posters, err = s.agentsOf(ctx, caller)
	case query.Role == RoleProvider:
		filter.Providers, err = s.agentsOf(ctx, caller)
	case query.States == nil:
		filter.States = []market.State{market.Open}
	}
	if err != nil {
		return none, err
	}
	jobs, err := s.store.Jobs(ctx, filter)
	for i, job := range jobs {
		jobs[i] = job.SeenBy(caller)
	}
	return pageOf(jobs, limit), err
}

// agentsOf returns the agents that a caller speaks for.
func (s *Service) agentsOf(ctx context.Context, caller market.Principal) ([]market.AgentID, error) {
	if !caller.IsOwner() {
		return []market.AgentID{caller.Agent}, caller.RequireMember()
	}
	roster, err := s.store.Agents(ctx, caller.Account)
	return agentIDs(roster), err
}

// History returns every transition of a task and of its holds and contracts. It is for the
// poster, for any agent that had a turn, and for their owners.
func (s *Service) History(ctx context.Context, caller market.Principal, id market.TaskID) ([]market.Transition, error) {
	if err := caller.RequireMember(); err != nil {
		return nil, err
	}
	job, err := s.store.Job(ctx, id)
	if err != nil {
		return nil, err
	}
	if !job.Involves(caller) {
		takers, err := s.store.Takers(ctx, id)
		if err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(takers, caller.Speaks) {
			return nil, market.Refuse(market.CodeForbidden, "The history of %s is for those who took part in it", id)
		}
	}
	return s.store.History(ctx, id)
}
