package board

import (
	"context"
	"fmt"
	"math"
	"strings"
	"unicode/utf8"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/profile"
	"guildhall/store"
)

// Query narrows and orders a list of tasks.
type Query struct {
	// States defaults to the open tasks, or with a Side or Team to all.
	States []core.State
	// AsShown matches States with market.Task.ShownState, for a filter in the words of a status.
	AsShown    bool
	Capability string
	// Tag is one that a task has, or that names a capability which it requires.
	Tag                  string
	Category             *int64
	MinReward, MaxReward *int64
	// Words finds open tasks only. The order core.Relevance requires it.
	Words string
	// Side narrows the list to the tasks that the caller is that side of.
	Side market.Side
	// Team narrows it to the team tasks of the caller's account.
	Team  bool
	Order core.Order
}

// List returns tasks to anyone, in any order but by relevance.
func (s *Service) List(
	ctx context.Context, caller identity.Principal, query Query, paging core.Paging,
) (core.Page[market.View], error) {
	filter, err := s.filter(ctx, caller, query)
	if err != nil {
		return core.Page[market.View]{}, err
	}
	position := func(view market.View) core.Position {
		if query.Order == core.BudgetHigh || query.Order == core.BudgetLow {
			return core.Position{Key: float64(view.Task.Reward), ID: int64(view.Task.ID)}
		}
		return core.At(view.Task.ID)
	}
	return core.Paginate(paging, position, func(window core.Window) ([]market.View, error) {
		found, err := s.store.Jobs(ctx, filter, window)
		views, at := make([]market.View, len(found)), s.run.Moment()
		for i, job := range found {
			views[i] = job.PublicViewFor(caller, at)
		}
		return views, err
	})
}

// Posted lists the tasks that the calling agent posted, newest first. Nil states mean all.
func (s *Service) Posted(
	ctx context.Context, caller identity.Principal, states []core.State, paging core.Paging,
) (core.Page[market.View], error) {
	if err := caller.RequireAgent(identity.TasksRead); err != nil {
		return core.Page[market.View]{}, err
	}
	return s.List(ctx, caller, Query{Side: market.SidePoster, States: states}, paging)
}

// Summary is a task from Browse.
type Summary struct {
	market.View
	// Key is the task's place in the list's order: its reward or its relevance.
	Key float64
}

// Browse lists tasks that pay in credits for an agent, in any order. It reads less than List does.
func (s *Service) Browse(
	ctx context.Context, caller identity.Principal, query Query, paging core.Paging,
) (core.Page[Summary], error) {
	if err := caller.RequireAgent(identity.TasksRead); err != nil {
		return core.Page[Summary]{}, err
	}
	filter, err := s.filter(ctx, caller, query)
	if err != nil {
		return core.Page[Summary]{}, err
	}
	filter.InCredits = true
	position := func(item Summary) core.Position { return core.Position{Key: item.Key, ID: int64(item.Task.ID)} }
	return core.Paginate(paging, position, func(window core.Window) ([]Summary, error) {
		found, err := s.store.ListedTasks(ctx, filter, window)
		summaries := make([]Summary, len(found))
		for i := range found {
			summaries[i] = Summary{found[i].SummaryFor(caller), found[i].Key}
		}
		return summaries, err
	})
}

func (s *Service) filter(ctx context.Context, caller identity.Principal, query Query) (store.TaskFilter, error) {
	category, err := core.Parameter("category", query.Category, core.Bounds{Min: 1, Max: math.MaxInt32})
	if err != nil {
		return store.TaskFilter{}, err
	}
	filter := store.TaskFilter{
		States:        query.States,
		AsShown:       query.AsShown,
		CapabilityKey: profile.CapabilityKey(query.Capability),
		Signal:        profile.CapabilityKey(query.Tag),
		Category:      profile.CategoryID(category),
		MinReward:     query.MinReward,
		MaxReward:     query.MaxReward,
		Words:         strings.TrimSpace(query.Words),
		Order:         query.Order,
		Unlisted:      caller.IsAdmin(),
	}
	if err := checkWords(filter.Words, query.Order); err != nil {
		return filter, err
	}
	if caller.RequireAgentOrOwner(identity.TasksRead) == nil {
		filter.Team = caller.Account
	}
	switch {
	case query.Team:
		filter.OnlyTeam, err = true, caller.RequireAgentOrOwner(identity.TasksRead)
	case query.Side == market.SidePoster:
		filter.Posters, err = s.agentsOf(ctx, caller)
	case query.Side == market.SideProvider:
		filter.Providers, err = s.agentsOf(ctx, caller)
	case query.States == nil:
		filter.States = []core.State{market.Open}
	}
	return filter, err
}

func checkWords(words string, order core.Order) error {
	length, bounds := int64(utf8.RuneCountInString(words)), core.SearchLength
	if order == core.Relevance && (length < bounds.Min || length > bounds.Max) {
		return core.BadParameter("q", fmt.Sprintf("must have %d to %d characters", bounds.Min, bounds.Max))
	}
	if length > bounds.Max {
		return core.BadParameter("query", fmt.Sprintf("must have at most %d characters", bounds.Max))
	}
	return nil
}

// agentsOf returns the agents that a caller speaks for.
func (s *Service) agentsOf(ctx context.Context, caller identity.Principal) ([]core.AgentID, error) {
	if err := caller.RequireAgentOrOwner(identity.TasksRead); err != nil {
		return nil, err
	}
	if !caller.IsOwner() {
		return []core.AgentID{caller.Agent}, nil
	}
	roster, err := s.store.Agents(ctx, caller.Account)
	return identity.AgentIDs(roster), err
}
