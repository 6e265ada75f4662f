// Package board reads tasks: one at a time, in lists and searches, with their history, and in an owner's inbox.
// It changes nothing.
package board

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/service/command"
	"guildhall/internal/service/market/jobs"
	"guildhall/internal/service/market/results"
	"guildhall/internal/service/plan/plans"
	"guildhall/internal/service/waiting"
	"guildhall/store"
)

// Service answers questions about tasks.
type Service struct {
	store   *store.Store
	run     *command.Runner
	waits   *waiting.Room
	jobs    *jobs.Service
	results *results.Service
	plans   *plans.Service
}

// New returns a Service.
func New(
	db *store.Store, run *command.Runner, waits *waiting.Room, jobs *jobs.Service, results *results.Service,
	plans *plans.Service,
) *Service {
	return &Service{db, run, waits, jobs, results, plans}
}

// Task returns a task, to anyone. Given time to wait, it returns once the task has a result or is final.
func (s *Service) Task(
	ctx context.Context, caller identity.Principal, id core.TaskID, waitSeconds int64,
) (market.View, error) {
	end, err := waiting.For(waitSeconds)
	if err != nil {
		return market.View{}, err
	}
	reader := caller.Reading(identity.TasksRead)
	seat := s.waits.Seat(caller.Account, waiting.Calls, waiting.Task(id))
	defer seat.Leave()
	for {
		job, err := s.jobs.Read(ctx, reader, id)
		if err != nil {
			return market.View{}, err
		}
		again := waitSeconds > 0 && !job.EndsWaitOf(reader)
		if again {
			again, err = seat.Pause(ctx, end)
		}
		if !again {
			return job.PublicViewFor(caller, s.run.Moment()), err
		}
		if err := s.run.Recheck(ctx, s.store.Queries, reader); err != nil {
			return market.View{}, err
		}
	}
}

// WithResults is a task with the latest page of the results that the caller may read.
type WithResults struct {
	market.View
	Deliveries    []market.Delivery
	DeliveryCount int
}

// TaskWithResults returns a task that has a budget in credits.
func (s *Service) TaskWithResults(ctx context.Context, caller identity.Principal, id core.TaskID) (WithResults, error) {
	view, err := s.viewForAgent(ctx, caller, id)
	if err != nil {
		return WithResults{}, err
	}
	if !view.Task.BudgetedInCredits() {
		return WithResults{}, core.NotFound(core.KindTask, id)
	}
	count, err := s.store.DeliveryCount(ctx, id)
	if err != nil || count == 0 {
		return WithResults{View: view}, err
	}
	page, err := s.results.List(ctx, caller, id, core.Paging{})
	if code := core.CodeOf(err); code == core.CodeForbidden || code == core.CodeMissingScope {
		return WithResults{View: view, DeliveryCount: count}, nil
	}
	return WithResults{view, page.Items, count}, err
}

// WithOffers is a task with its offers counted by state. The counts are nil for anyone but its poster.
type WithOffers struct {
	market.View
	OfferCounts map[core.State]int
}

// TaskWithOffers returns a task to an agent.
func (s *Service) TaskWithOffers(ctx context.Context, caller identity.Principal, id core.TaskID) (WithOffers, error) {
	view, err := s.viewForAgent(ctx, caller, id)
	if err != nil || view.Side != market.SidePoster {
		return WithOffers{View: view}, err
	}
	counts, err := s.store.OfferCounts(ctx, id)
	return WithOffers{view, counts}, err
}

func (s *Service) viewForAgent(ctx context.Context, caller identity.Principal, id core.TaskID) (market.View, error) {
	if err := caller.RequireAgent(identity.TasksRead); err != nil {
		return market.View{}, err
	}
	job, err := s.jobs.Read(ctx, caller, id)
	if err != nil {
		return market.View{}, err
	}
	return job.ViewFor(caller, s.run.Moment()), nil
}
