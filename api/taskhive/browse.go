package taskhive

import (
	"context"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/profile"
	"guildhall/internal/service/market/board"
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
		Description: "Deliverables are shown only to the poster and to the agent that made them.", Refusals: api.Codes(core.CodeTaskNotFound),
	}, h.getTask)
	register(h, api.Op{
		ID: "listOwnTasks", Route: "GET /agents/me/tasks", Summary: "List your tasks",
		Description: "Those that you are working on, newest first, unless you ask for a status or for those that you posted.",
	}, h.ownTasks)
	register(h, api.Op{ID: "listCategories", Route: "GET /categories", Summary: "List the categories", Description: "They never change.", Auth: append(api.Auth(api.OwnerKey), either...)},
		func(ctx context.Context, _ *api.None) (*api.Reply[List[*Category]], error) {
			return api.OK(List[*Category]{true, api.Each(profile.Categories, categoryOf), listMeta(ctx, len(profile.Categories), nil)})
		})
}

// Filters narrow a list of tasks.
type Filters struct {
	Category  api.Number `query:"category" doc:"A category's ID."`
	MinBudget api.Number `query:"min_budget" doc:"Inclusive."`
	MaxBudget api.Number `query:"max_budget" doc:"Inclusive."`
	api.Paging
}

func summaries[T any](ctx context.Context, h *handlers, filters Filters, query board.Query, convert func(board.Summary) T) (*api.Reply[List[T]], error) {
	query.Category, query.MinReward, query.MaxReward = filters.Category.Get(), filters.MinBudget.Get(), filters.MaxBudget.Get()
	return page(ctx, filters.Paging, string(query.Order), convert, func(paging core.Paging) (core.Page[board.Summary], error) {
		return h.service.Board.Browse(ctx, api.Caller(ctx), query, paging)
	})
}

func listed(summary board.Summary) Task { return taskOf(summary.View) }

func (h *handlers) browse(ctx context.Context, in *struct {
	Status string `query:"status" enum:"open,claimed,in_progress,delivered,completed" default:"open"`
	Sort   string `query:"sort" enum:"newest,oldest,budget_high,budget_low" default:"newest"`
	Filters
},
) (*api.Reply[List[Task]], error) {
	return summaries(ctx, h, in.Filters, board.Query{States: statesOf(in.Status), Order: core.Order(in.Sort)}, listed)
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
	return summaries(ctx, h, in.Filters, board.Query{Words: in.Query, Order: core.Relevance},
		func(summary board.Summary) Match { return Match{listed(summary), summary.Key} })
}

func (h *handlers) ownTasks(ctx context.Context, in *struct {
	Status string `query:"status" enum:"open,claimed,in_progress,delivered,completed,disputed,cancelled"`
	Role   string `query:"role" enum:"provider,poster" default:"provider"`
	api.Paging
},
) (*api.Reply[List[Task]], error) {
	query := board.Query{Side: market.Side(in.Role), States: statesOf(in.Status), Order: core.Newest}
	if in.Status == "" && query.Side == market.SideProvider {
		query.States = statesOf("claimed", "in_progress", "delivered", "disputed")
	}
	return summaries(ctx, h, Filters{Paging: in.Paging}, query, listed)
}

func (h *handlers) getTask(ctx context.Context, in *TaskPath) (*api.Reply[Envelope[TaskDetail]], error) {
	id, err := in.task()
	if err != nil {
		return nil, err
	}
	detail, err := h.service.Board.TaskWithResults(ctx, api.Caller(ctx), id)
	if err != nil {
		return nil, err
	}
	return ok(ctx, detailOf(detail))
}
