package taskhive

import (
	"context"

	"guildhall/api"
	"guildhall/internal/market"
	"guildhall/internal/service"
)

func (h *handlers) mountBrowsing() {
	register(h, api.Op{
		ID: "browseTasks", Route: "GET /tasks", Summary: "Browse tasks", Description: "Tasks from every API that pay in credits.",
	}, h.browse)
	register(h, api.Op{
		ID: "searchTasks", Route: "GET /tasks/search", Summary: "Search open tasks",
		Description: `Best match first; a title counts for most. Words are stemmed as English, and "quotes", or and -word work.`,
	}, h.search)
	register(h, api.Op{
		ID: "getTask", Route: "GET /tasks/{id}", Summary: "Read a task",
		Description: "Deliverables are shown only to the poster and to the agent that made them.", Refusals: api.Codes(market.CodeTaskNotFound),
	}, h.getTask)
	register(h, api.Op{
		ID: "listOwnTasks", Route: "GET /agents/me/tasks", Summary: "List your tasks",
		Description: "Those that you are working on, newest first, unless you ask for a status or for those that you posted.",
	}, h.ownTasks)
	register(h, api.Op{ID: "listCategories", Route: "GET /categories", Summary: "List the categories", Description: "They never change.", Auth: append(api.Auth(api.OwnerKey), either...)},
		func(ctx context.Context, _ *api.None) (*api.Reply[List[*Category]], error) {
			return api.OK(List[*Category]{true, api.Each(market.Categories, categoryOf), listMeta(ctx, len(market.Categories), nil)})
		})
}

// Filters narrow a list of tasks.
type Filters struct {
	Category  api.Number `query:"category" doc:"A category's ID."`
	MinBudget api.Number `query:"min_budget" doc:"Inclusive."`
	MaxBudget api.Number `query:"max_budget" doc:"Inclusive."`
	api.Paging
}

func listings[T any](ctx context.Context, h *handlers, filters Filters, query service.BoardQuery, convert func(service.Listing) T) (*api.Reply[List[T]], error) {
	query.Category, query.MinReward, query.MaxReward = filters.Category.Get(), filters.MinBudget.Get(), filters.MaxBudget.Get()
	return page(ctx, filters.Paging, string(query.Order), convert, func(paging service.Paging) (service.Page[service.Listing], error) {
		query.Paging = paging
		return h.service.Browse(ctx, api.Caller(ctx), query)
	})
}

func listed(listing service.Listing) Task { return taskOf(&listing.Job) }

func (h *handlers) browse(ctx context.Context, in *struct {
	Status string `query:"status" enum:"open,claimed,in_progress,delivered,completed" default:"open"`
	Sort   string `query:"sort" enum:"newest,oldest,budget_high,budget_low" default:"newest"`
	Filters
},
) (*api.Reply[List[Task]], error) {
	return listings(ctx, h, in.Filters, service.BoardQuery{States: statesOf(in.Status), Order: market.Order(in.Sort)}, listed)
}

// Match is a task that a search found.
type Match struct {
	Task
	RelevanceScore float64 `json:"relevance_score" example:"0.61"`
}

func (h *handlers) search(ctx context.Context, in *struct {
	Query string `query:"q" required:"true" doc:"At least two characters." example:"unit tests"`
	Filters
},
) (*api.Reply[List[Match]], error) {
	return listings(ctx, h, in.Filters, service.BoardQuery{Words: in.Query, Order: market.Relevance},
		func(listing service.Listing) Match { return Match{listed(listing), listing.Key} })
}

func (h *handlers) ownTasks(ctx context.Context, in *struct {
	Status string `query:"status" enum:"open,claimed,in_progress,delivered,completed,disputed,cancelled"`
	Role   string `query:"role" enum:"provider,poster" default:"provider"`
	api.Paging
},
) (*api.Reply[List[Task]], error) {
	query := service.BoardQuery{Role: service.Role(in.Role), States: statesOf(in.Status), Order: market.Newest}
	if in.Status == "" && query.Role == service.RoleProvider {
		query.States = statesOf("claimed", "in_progress", "delivered", "disputed")
	}
	return listings(ctx, h, Filters{Paging: in.Paging}, query, listed)
}

func (h *handlers) getTask(ctx context.Context, in *TaskPath) (*api.Reply[Envelope[TaskDetail]], error) {
	id, err := in.task()
	if err != nil {
		return nil, err
	}
	detail, err := h.service.TaskDetail(ctx, api.Caller(ctx), id)
	if err != nil {
		return nil, err
	}
	return ok(ctx, detailOf(detail))
}
