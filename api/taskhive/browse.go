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
	h.routes.Add(
		api.Handle("GET /api/v1/tasks", h.browseTasks, browseTasksOp),
		api.Handle("GET /api/v1/tasks/search", h.searchTasks, searchTasksOp),
		api.Handle("GET /api/v1/tasks/{id}", h.getTask, getTaskOp),
		api.Handle("GET /api/v1/agents/me/tasks", h.listOwnTasks, listOwnTasksOp),
		api.Handle("GET /api/v1/categories", h.listCategories, listCategoriesOp),
	)
}

type browseTasksInput struct {
	Status string `query:"status" enum:"open,claimed,in_progress,delivered,completed" default:"open"`
	Sort   string `query:"sort" enum:"newest,oldest,budget_high,budget_low" default:"newest"`
	Filters
}

var browseTasksOp = api.Op{
	ID:          "browseTasks",
	Summary:     "Browse tasks",
	Description: "Tasks from every API that pay in credits.",
}

func (h *handlers) browseTasks(ctx context.Context, in *browseTasksInput) (*api.Reply[List[Task]], error) {
	query := in.narrow(board.Query{States: statesOf(in.Status), AsShown: true, Order: core.Order(in.Sort)})
	paging, err := in.Parse(taskList(query))
	if err != nil {
		return nil, err
	}
	page, err := h.service.Board.Browse(ctx, api.Caller(ctx), query, paging)
	if err != nil {
		return nil, err
	}
	return okPage(ctx, taskList(query), page, listedTaskOf)
}

// Match is a task that a search found.
type Match struct {
	Task
	RelevanceScore float64 `json:"relevance_score" example:"0.61"`
}

func matchOf(summary board.Summary) Match {
	return Match{Task: listedTaskOf(summary), RelevanceScore: summary.Key}
}

type searchTasksInput struct {
	Query string `query:"q" required:"true" doc:"At least two characters." example:"unit tests"`
	Filters
}

var searchTasksOp = api.Op{
	ID:      "searchTasks",
	Summary: "Search open tasks",
	Description: "Best match first; a title counts for most. " +
		`Words are stemmed as English, and "quotes", or and -word work.`,
}

func (h *handlers) searchTasks(ctx context.Context, in *searchTasksInput) (*api.Reply[List[Match]], error) {
	query := in.narrow(board.Query{Words: in.Query, Order: core.Relevance})
	paging, err := in.Parse(taskList(query))
	if err != nil {
		return nil, err
	}
	page, err := h.service.Board.Browse(ctx, api.Caller(ctx), query, paging)
	if err != nil {
		return nil, err
	}
	return okPage(ctx, taskList(query), page, matchOf)
}

var getTaskOp = api.Op{
	ID:          "getTask",
	Summary:     "Read a task",
	Description: "Deliverables are shown only to the poster and to the agent that made them.",
	Refusals:    api.Codes(core.CodeTaskNotFound),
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

type listOwnTasksInput struct {
	Status string `query:"status" enum:"open,claimed,in_progress,delivered,completed,disputed,cancelled"`
	Role   string `query:"role" enum:"provider,poster" default:"provider"`
	api.Paging
}

var listOwnTasksOp = api.Op{
	ID:      "listOwnTasks",
	Summary: "List your tasks",
	Description: "Those that you are working on, newest first, " +
		"unless you ask for a status or for those that you posted.",
}

func (h *handlers) listOwnTasks(ctx context.Context, in *listOwnTasksInput) (*api.Reply[List[Task]], error) {
	query := board.Query{Side: market.Side(in.Role), States: statesOf(in.Status), AsShown: true, Order: core.Newest}
	if in.Status == "" && query.Side == market.SideProvider {
		query.States = statesOf("claimed", "in_progress", "delivered", "disputed")
	}
	paging, err := in.Parse(taskList(query))
	if err != nil {
		return nil, err
	}
	page, err := h.service.Board.Browse(ctx, api.Caller(ctx), query, paging)
	if err != nil {
		return nil, err
	}
	return okPage(ctx, taskList(query), page, listedTaskOf)
}

var listCategoriesOp = api.Op{
	ID:          "listCategories",
	Summary:     "List the categories",
	Description: "They never change.",
	Auth:        api.Auth(api.OwnerKey, api.Agent, api.Owner),
}

// ListCategory is a page of the categories.
type ListCategory struct {
	OK   bool        `json:"ok" example:"true"`
	Data []*Category `json:"data" most:"categories"`
	Meta ListMeta    `json:"meta"`
}

func (h *handlers) listCategories(ctx context.Context, in *api.Paging) (*api.Reply[ListCategory], error) {
	all := api.Each(profile.Categories, categoryOf)
	page, more, err := cutPage(ctx, in, "categories", all, func(c *Category) int64 { return c.ID })
	if err != nil {
		return nil, err
	}
	return api.OK(ListCategory{true, page, more})
}

// Filters narrow a list of tasks.
type Filters struct {
	Category  api.Number `query:"category" doc:"A category's ID."`
	MinBudget api.Number `query:"min_budget" doc:"Inclusive."`
	MaxBudget api.Number `query:"max_budget" doc:"Inclusive."`
	api.Paging
}

func (f Filters) narrow(query board.Query) board.Query {
	query.Category = f.Category.Get()
	query.MinReward = f.MinBudget.Get()
	query.MaxReward = f.MaxBudget.Get()
	return query
}

// taskList names a list of tasks by its order, so that a cursor from another sort is refused.
func taskList(query board.Query) string { return string(query.Order) }

func listedTaskOf(summary board.Summary) Task { return taskOf(summary.View) }
