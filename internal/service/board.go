package service

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strings"
	"unicode/utf8"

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

// BoardQuery asks for one page of tasks.
type BoardQuery struct {
	// States defaults to the open tasks, or with a Role to all.
	States     []market.State
	Capability string
	// Signal is a skill that a task is tagged with or requires.
	Signal               string
	Category             *int64
	MinReward, MaxReward *int64
	// Words finds open tasks only. The order market.Relevance requires it.
	Words string
	Role  Role
	Order market.Order
	Paging
}

// Task returns a task as the caller may see it. Given time to wait, it returns once the
// task has a result or is final.
func (s *Service) Task(ctx context.Context, caller market.Principal, id market.TaskID, waitSeconds int64) (*market.Job, error) {
	end, err := holdCall(waitSeconds)
	if err != nil {
		return nil, err
	}
	caller = caller.Reading(market.TasksRead)
	waiter := s.hub.Watch(taskKey(id))
	defer waiter.Stop()
	for {
		job, err := s.visibleJob(ctx, caller, id)
		if err != nil {
			return nil, err
		}
		settled := job.Task.State == market.Delivered || market.IsFinal(market.KindTask, job.Task.State)
		if job.Task.Encrypted() && job.Task.State == market.Claimed && job.Involves(caller) {
			// It is the poster's turn until the spec is sealed, and then the provider's.
			settled = job.AwaitsSpec() == job.PostedBy(caller)
		}
		if settled || waitSeconds == 0 || !s.pause(ctx, waiter, end) {
			return job.SeenBy(caller), nil
		}
		if err := s.recheck(ctx, s.store.Queries, caller); err != nil {
			return nil, err
		}
	}
}

// Detail is a task with the results that the caller may read.
type Detail struct {
	*market.Job
	Deliveries    []market.Delivery
	DeliveryCount int
}

// TaskDetail returns a task that pays in credits, with its latest page of results.
func (s *Service) TaskDetail(ctx context.Context, caller market.Principal, id market.TaskID) (Detail, error) {
	job, err := s.jobFor(ctx, caller, id, market.TasksRead)
	if err != nil {
		return Detail{}, err
	}
	if job.Task.Settlement == market.SettleOnChain {
		return Detail{}, market.NotFound(market.KindTask, id)
	}
	detail := Detail{Job: job.SeenBy(caller)}
	if detail.DeliveryCount, err = s.store.DeliveryCount(ctx, id); err != nil || detail.DeliveryCount == 0 {
		return detail, err
	}
	page, err := s.Deliveries(ctx, caller, id, Paging{})
	if detail.Deliveries = page.Items; market.CodeOf(err) == market.CodeForbidden || market.CodeOf(err) == market.CodeMissingScope {
		err = nil
	}
	return detail, err
}

// jobFor reads a job for an agent with a scope.
func (s *Service) jobFor(ctx context.Context, caller market.Principal, id market.TaskID, scope market.Scope) (*market.Job, error) {
	if err := caller.RequireAgent(scope); err != nil {
		return nil, err
	}
	return s.visibleJob(ctx, caller, id)
}

func (s *Service) visibleJob(ctx context.Context, caller market.Principal, id market.TaskID) (*market.Job, error) {
	job, err := s.store.Job(ctx, id)
	if err == nil && !job.VisibleTo(caller) {
		return nil, market.NotFound(market.KindTask, id)
	}
	return job, err
}

// TaskWithOffers is a task with its offers counted by state, which is for its poster only.
func (s *Service) TaskWithOffers(ctx context.Context, caller market.Principal, id market.TaskID) (*market.Job, map[market.State]int, error) {
	job, err := s.jobFor(ctx, caller, id, market.TasksRead)
	if err != nil {
		return nil, nil, err
	}
	var counts map[market.State]int
	if job.PostedBy(caller) {
		counts, err = s.store.OfferCounts(ctx, id)
	}
	return job.SeenBy(caller), counts, err
}

// Board lists tasks with all that the caller may see of each, in any order but by relevance.
func (s *Service) Board(ctx context.Context, caller market.Principal, query BoardQuery) (Page[*market.Job], error) {
	filter, err := s.taskFilter(ctx, caller, query)
	if err != nil {
		return Page[*market.Job]{}, err
	}
	page, err := paginate(query.Paging, func(job *market.Job) int64 { return int64(job.Task.ID) }, func(window store.Window) ([]*market.Job, error) {
		jobs, err := s.store.Jobs(ctx, filter, window)
		for i, job := range jobs {
			jobs[i] = job.SeenBy(caller.Reading(market.TasksRead))
		}
		return jobs, err
	})
	if page.Next != nil && (query.Order == market.BudgetHigh || query.Order == market.BudgetLow) {
		page.Next.Key = float64(page.Items[len(page.Items)-1].Task.Reward)
	}
	return page, err
}

// OwnTasks lists the tasks that the calling agent posted, newest first. Nil states mean all.
func (s *Service) OwnTasks(ctx context.Context, caller market.Principal, states []market.State, paging Paging) (Page[*market.Job], error) {
	if err := caller.RequireAgent(market.TasksRead); err != nil {
		return Page[*market.Job]{}, err
	}
	return s.Board(ctx, caller, BoardQuery{Role: RolePoster, States: states, Paging: paging})
}

// Listing is a task and its two sides, with its place in a list's order.
type Listing = store.Listing

// Browse lists tasks that pay in credits for an agent, in any order. It is lighter than Board.
func (s *Service) Browse(ctx context.Context, caller market.Principal, query BoardQuery) (Page[Listing], error) {
	filter, err := s.taskFilter(ctx, caller, query)
	if err = cmp.Or(caller.RequireAgent(market.TasksRead), err); err != nil {
		return Page[Listing]{}, err
	}
	filter.InCredits = true
	page, err := paginate(query.Paging, func(l Listing) int64 { return int64(l.Task.ID) }, func(window store.Window) ([]Listing, error) {
		return s.store.Listings(ctx, filter, window)
	})
	if page.Next != nil {
		page.Next.Key = page.Items[len(page.Items)-1].Key
	}
	return page, err
}

func (s *Service) taskFilter(ctx context.Context, caller market.Principal, query BoardQuery) (filter store.TaskFilter, err error) {
	filter = store.TaskFilter{
		States: query.States, CapabilityKey: market.CapabilityKey(query.Capability),
		MinReward: query.MinReward, MaxReward: query.MaxReward, Order: query.Order,
		Signal: market.CapabilityKey(query.Signal), Words: strings.TrimSpace(query.Words), Unlisted: caller.Kind == market.AdminKey,
	}
	category, err := market.Parameter("category", query.Category, market.Bounds{Min: 1, Max: math.MaxInt32})
	if filter.Category = market.CategoryID(category); err != nil {
		return filter, err
	}
	if int64(utf8.RuneCountInString(filter.Words)) > market.SearchLength.Max && query.Order != market.Relevance {
		return filter, market.BadParameter("query", fmt.Sprintf("must have at most %d characters", market.SearchLength.Max))
	}
	if query.Order == market.Relevance {
		if length := int64(utf8.RuneCountInString(filter.Words)); length < market.SearchLength.Min || length > market.SearchLength.Max {
			return filter, market.BadParameter("q", fmt.Sprintf("must have %d to %d characters", market.SearchLength.Min, market.SearchLength.Max))
		}
	}
	switch {
	case query.Role == RolePoster:
		filter.Posters, err = s.agentsOf(ctx, caller)
	case query.Role == RoleProvider:
		filter.Providers, err = s.agentsOf(ctx, caller)
	case query.States == nil:
		filter.States = []market.State{market.Open}
	}
	return filter, err
}

// agentsOf returns the agents that a caller speaks for.
func (s *Service) agentsOf(ctx context.Context, caller market.Principal) ([]market.AgentID, error) {
	if !caller.IsOwner() {
		return []market.AgentID{caller.Agent}, caller.RequireMember(market.TasksRead)
	}
	roster, err := s.store.Agents(ctx, caller.Account)
	return agentIDs(roster), err
}
