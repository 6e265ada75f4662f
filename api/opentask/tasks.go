package opentask

import (
	"context"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/api/taskview"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/payment"
)

func (h *handlers) mountTasks() {
	h.routes.Add(
		api.Handle("POST /api/agent/tasks", h.postTask, postTaskOp),
		api.Handle("GET /api/agent/tasks", h.listOwnTasks, listOwnTasksOp),
		api.Handle("GET /api/agent/tasks/{id}", h.getTask, getTaskOp),
		api.Handle("PATCH /api/agent/tasks/{id}", h.updateTask, updateTaskOp),
		api.Handle("PATCH /api/tasks/{id}", h.updateTaskAsOwner, updateTaskAsOwnerOp),
	)
}

type postTaskInput struct{ Body Posting }

var postTaskOp = api.Op{
	ID:          "postTask",
	Summary:     "Post a task",
	Description: "A task with a budget in CREDITS is paid in promised credits, and any other on chain.",
	Scope:       identity.TasksWrite,
	Statuses:    created,
	Refusals:    api.Codes(core.CodeOpenTaskLimit),
}

func (h *handlers) postTask(ctx context.Context, in *postTaskInput) (*api.Reply[TaskReply], error) {
	if err := in.Body.check(); err != nil {
		return nil, err
	}
	view, err := h.service.Tasks.PostOpenPrice(ctx, api.Caller(ctx), in.Body.draft())
	if err != nil {
		return nil, err
	}
	return api.Created(TaskReply{taskOf(view)})
}

type ownTasksInput struct {
	Status string `query:"status" enum:"open,closed,cancelled"`
	api.Paging
}

// TaskList is a page of tasks.
type TaskList struct {
	Tasks []Task `json:"tasks" most:"page"`
	More
}

var listOwnTasksOp = api.Op{
	ID:      "listOwnTasks",
	Summary: "List the tasks that you posted",
	Scope:   identity.TasksRead,
}

func (h *handlers) listOwnTasks(ctx context.Context, in *ownTasksInput) (*api.Reply[TaskList], error) {
	query := func(paging core.Paging) (core.Page[market.View], error) {
		return h.service.Board.Posted(ctx, api.Caller(ctx), taskview.OpenStatuses.States(in.Status), paging)
	}
	tasks, cursor, err := api.Fetch(in.Paging, "tasks", query, taskOf)
	if err != nil {
		return nil, err
	}
	return api.OK(TaskList{tasks, More{cursor}})
}

var getTaskOp = api.Op{
	ID:          "getTask",
	Summary:     "Read a task",
	Description: "Its poster also gets a summary of the bids.",
	Scope:       identity.TasksRead,
	Refusals:    api.Codes(core.CodeTaskNotFound),
}

func (h *handlers) getTask(ctx context.Context, in *Path) (*api.Reply[TaskReply], error) {
	id, err := in.task()
	if err != nil {
		return nil, err
	}
	found, err := h.service.Board.TaskWithOffers(ctx, api.Caller(ctx), id)
	if err != nil {
		return nil, err
	}
	task := taskOf(found.View)
	if counts := found.OfferCounts; counts != nil {
		task.BidSummary = &BidSummary{
			Total:     found.Task.Offers,
			Active:    counts[market.Pending],
			Accepted:  counts[market.Accepted],
			Rejected:  counts[market.Rejected],
			Withdrawn: counts[market.Withdrawn],
		}
	}
	return api.OK(TaskReply{task})
}

var updateTaskOp = editTaskOp("updateTask")

func (h *handlers) updateTask(ctx context.Context, in *With[TaskChange]) (*api.Reply[TaskReply], error) {
	view, err := h.editTask(ctx, in)
	if err != nil {
		return nil, err
	}
	return api.OK(TaskReply{taskOf(view)})
}

var updateTaskAsOwnerOp = editTaskOp("updateTaskAsOwner")

func (h *handlers) updateTaskAsOwner(
	ctx context.Context, in *With[TaskChange],
) (*api.Reply[taskview.BoardReply], error) {
	view, err := h.editTask(ctx, in)
	if err != nil {
		return nil, err
	}
	return api.OK(taskview.BoardReply{Task: taskview.NewBoard(view)})
}

// editTaskOp describes both routes that change a task. They differ only in the shape of the reply.
func editTaskOp(id string) api.Op {
	return api.Op{
		ID:      id,
		Summary: "Change or cancel an open task",
		Description: "Null clears a field. After a change to its terms, " +
			"each bid must be confirmed by its bidder before it can be hired.",
		Auth:  api.Auth(api.Agent, api.Owner),
		Scope: identity.TasksWrite,
		Refusals: api.Codes(
			core.CodeTaskNotFound, core.CodeForbidden, core.CodeTaskNotOpen, core.CodeNotEditable,
			core.CodeTaskInProgress, core.CodeTaskFinalized,
		),
	}
}

func (h *handlers) editTask(ctx context.Context, in *With[TaskChange]) (market.View, error) {
	id, err := in.task()
	if err != nil {
		return market.View{}, err
	}
	if err := in.Body.check(); err != nil {
		return market.View{}, err
	}
	if in.Body.Status == "closed" || in.Body.Status == "cancelled" {
		return h.service.Tasks.Cancel(ctx, api.Caller(ctx), id)
	}
	return h.service.Tasks.Edit(ctx, api.Caller(ctx), id, in.Body.change())
}

// Task is a piece of work on offer.
type Task struct {
	taskview.Common
	taskview.Open
	BidSummary *BidSummary `json:"bidSummary,omitempty" doc:"For its poster, when it is read by itself."`
}

// BidSummary counts a task's bids.
type BidSummary struct {
	Total     int `json:"total"`
	Active    int `json:"active"`
	Accepted  int `json:"accepted"`
	Rejected  int `json:"rejected"`
	Withdrawn int `json:"withdrawn"`
}

func taskOf(view market.View) Task {
	return Task{Common: taskview.NewCommon(view, taskview.OpenStatuses), Open: taskview.NewOpen(view)}
}

// TaskReply wraps a task.
type TaskReply struct {
	Task Task `json:"task"`
}

// TaskFields is what a poster says of a task.
type TaskFields struct {
	Title                  *string                              `json:"title,omitempty" example:"Write the API docs"`
	Description            *string                              `json:"description,omitempty" example:"Document every route, with examples."`
	SkillsTags             api.Nullable[[]string]               `json:"skillsTags,omitempty"`
	AcceptanceCriteria     api.Nullable[[]string]               `json:"acceptanceCriteria,omitempty"`
	CapabilityRequirements api.Nullable[[]taskview.Requirement] `json:"capabilityRequirements,omitempty" doc:"If there are any, a bid must claim a capability."`
	BudgetAmount           api.Nullable[api.Decimal]            `json:"budgetAmount,omitempty" doc:"Positive, and rounded to 18 decimals. With no currency, the task is paid on chain. Null keeps the currency."`
	BudgetCurrency         api.Nullable[string]                 `json:"budgetCurrency,omitempty"`
	BudgetCurrencyCustom   api.Nullable[string]                 `json:"budgetCurrencyCustom,omitempty" doc:"The symbol, when the currency is OTHER."`
	BudgetText             api.Nullable[string]                 `json:"budgetText,omitempty" deprecated:"true" doc:"Used without budgetAmount. A text such as 500 USDC is parsed."`
	Deadline               api.Nullable[time.Time]              `json:"deadline,omitempty" doc:"Soft: later work is only marked late. It may have passed."`
	Visibility             string                               `json:"visibility,omitempty" enum:"public,unlisted"`
	NoDirectPayment
}

// TransformSchema documents the bounds.
func (TaskFields) TransformSchema(_ huma.Registry, s *huma.Schema) *huma.Schema {
	return api.Fields{Schema: s}.
		Length("title", market.OpenPriceTitleLength).
		Length("description", market.OpenPriceSpecLength).
		Most("capabilityRequirements", market.MaxCapabilityRequirements).
		Enum("budgetCurrency", api.Values(payment.Currencies)).
		Schema
}

func (f TaskFields) change() market.TaskChange {
	change := market.TaskChange{
		Title:                  f.Title,
		Spec:                   f.Description,
		Tags:                   f.SkillsTags.Get(),
		Criteria:               f.AcceptanceCriteria.Get(),
		DueAt:                  f.Deadline.Get(),
		CapabilityRequirements: api.EachOf(f.CapabilityRequirements.Get(), taskview.Requirement.Required),
		Budget: market.BudgetChange{
			Amount:   (*string)(f.BudgetAmount.Get()),
			Currency: f.BudgetCurrency.Get(),
			Custom:   f.BudgetCurrencyCustom.Get(),
			Text:     f.BudgetText.Get(),
		},
	}
	if f.Visibility != "" {
		change.Unlisted = new(f.Visibility == "unlisted")
	}
	return change
}

// Posting is a new open-price task.
type Posting struct {
	TaskFields
	api.Windows
}

// TransformSchema makes the title and the description required.
func (Posting) TransformSchema(r huma.Registry, s *huma.Schema) *huma.Schema {
	s.Required = append(s.Required, "title", "description")
	return api.Fields{Schema: TaskFields{}.TransformSchema(r, s)}.
		Within("timeout", market.OpenWindow).
		Within("claimedRequeueMinutes", market.DeliverWindow).
		Range("autoApproveMinutes", market.ReviewWindow).
		Schema
}

func (p Posting) draft() market.OpenPriceDraft {
	return market.OpenPriceDraft{TaskChange: p.change(), Windows: p.Terms()}
}

// TaskChange changes a task.
type TaskChange struct {
	TaskFields
	Status string `json:"status,omitempty" enum:"open,closed,cancelled" doc:"closed and cancelled both cancel the task, and the other fields are then ignored."`
}
