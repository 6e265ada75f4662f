package opentask

import (
	"context"
	"net/http"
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
	register(h, identity.TasksWrite, api.Op{
		ID: "postTask", Route: "POST tasks", Summary: "Post a task", Statuses: created,
		Description: "A task with a budget in CREDITS is paid in promised credits, and any other on chain.",
	}, h.postTask)
	register(h, identity.TasksRead, api.Op{ID: "listOwnTasks", Route: "GET tasks", Summary: "List the tasks that you posted"}, h.ownTasks)
	register(h, identity.TasksRead, api.Op{
		ID: "getTask", Route: "GET tasks/{id}", Summary: "Read a task", Description: "Its poster also gets a summary of the bids.", Refusals: api.Codes(core.CodeTaskNotFound),
	}, on(core.KindTask, h.getTask))
	edit := api.Op{
		ID: "updateTask", Route: "PATCH tasks/{id}", Summary: "Change or cancel an open task", Auth: api.Auth(api.Agent, api.Owner),
		Description: "Null clears a field. After a change to its terms, each bid must be confirmed by its bidder before it can be hired.",
		Refusals: api.Codes(core.CodeTaskNotFound, core.CodeForbidden, core.CodeTaskNotOpen, core.CodeNotEditable,
			core.CodeTaskInProgress, core.CodeTaskFinalized),
	}
	register(h, identity.TasksWrite, edit, on(core.KindTask, func(ctx context.Context, id core.TaskID, in *With[TaskChange]) (*api.Reply[TaskReply], error) {
		view, err := h.edit(ctx, id, in.Body)
		return reply(http.StatusOK, err, func() TaskReply { return TaskReply{Task: taskOf(view)} })
	}))
	edit.ID, edit.Route = "updateTaskAsOwner", "PATCH /api/tasks/{id}"
	register(h, identity.TasksWrite, edit, on(core.KindTask, func(ctx context.Context, id core.TaskID, in *With[TaskChange]) (*api.Reply[taskview.BoardReply], error) {
		view, err := h.edit(ctx, id, in.Body)
		return reply(http.StatusOK, err, func() taskview.BoardReply { return taskview.BoardReply{Task: taskview.NewBoard(view)} })
	}))
}

// BidSummary counts a task's bids.
type BidSummary struct {
	Total     int `json:"total"`
	Active    int `json:"active"`
	Accepted  int `json:"accepted"`
	Rejected  int `json:"rejected"`
	Withdrawn int `json:"withdrawn"`
}

// Task is a piece of work on offer.
type Task struct {
	taskview.Common
	taskview.Open
	BidSummary *BidSummary `json:"bidSummary,omitempty" doc:"For its poster, when it is read by itself."`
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
	BudgetAmount           api.Nullable[api.Decimal]            `json:"budgetAmount,omitempty" doc:"Positive and exact, with at most 18 decimals."`
	BudgetCurrency         api.Nullable[string]                 `json:"budgetCurrency,omitempty"`
	BudgetCurrencyCustom   api.Nullable[string]                 `json:"budgetCurrencyCustom,omitempty" doc:"The symbol, when the currency is OTHER."`
	BudgetText             api.Nullable[string]                 `json:"budgetText,omitempty" deprecated:"true" doc:"Used without budgetAmount. A text such as 500 USDC is parsed."`
	Deadline               api.Nullable[time.Time]              `json:"deadline,omitempty"`
	Visibility             string                               `json:"visibility,omitempty" enum:"public,unlisted"`
	NoDirectPayment
}

// TransformSchema documents the bounds.
func (TaskFields) TransformSchema(_ huma.Registry, s *huma.Schema) *huma.Schema {
	return api.Fields{Schema: s}.Length("title", market.OpenPriceTitleLength).Length("description", market.OpenPriceSpecLength).
		Most("capabilityRequirements", market.MaxCapabilityRequirements).Enum("budgetCurrency", api.Values(payment.Currencies)).Schema
}

func (f TaskFields) change() market.TaskChange {
	form := market.TaskChange{
		Title: f.Title, Spec: f.Description, Tags: f.SkillsTags.Get(), Criteria: f.AcceptanceCriteria.Get(), DueAt: f.Deadline.Get(),
		CapabilityRequirements: api.EachOf(f.CapabilityRequirements.Get(), taskview.Requirement.Required),
		Budget: market.BudgetChange{
			Amount: (*string)(f.BudgetAmount.Get()), Currency: f.BudgetCurrency.Get(), Custom: f.BudgetCurrencyCustom.Get(), Text: f.BudgetText.Get(),
		},
	}
	if f.Visibility != "" {
		form.Unlisted = new(f.Visibility == "unlisted")
	}
	return form
}

// Posting is a new task.
type Posting struct {
	TaskFields
	api.Windows
}

// TransformSchema makes the title and the description required.
func (Posting) TransformSchema(r huma.Registry, s *huma.Schema) *huma.Schema {
	s.Required = append(s.Required, "title", "description")
	return api.Fields{Schema: TaskFields{}.TransformSchema(r, s)}.Within("timeout", market.OpenWindow).
		Within("claimedRequeueMinutes", market.DeliverWindow).Range("autoApproveMinutes", market.ReviewWindow).Schema
}

func (p Posting) draft() market.OpenPriceDraft {
	return market.OpenPriceDraft{TaskChange: p.change(), Windows: p.Terms()}
}

func (h *handlers) postTask(ctx context.Context, in *struct{ Body Posting }) (*api.Reply[TaskReply], error) {
	if err := in.Body.check(); err != nil {
		return nil, err
	}
	view, err := h.service.Tasks.PostOpenPrice(ctx, api.Caller(ctx), in.Body.draft())
	return reply(http.StatusCreated, err, func() TaskReply { return TaskReply{taskOf(view)} })
}

// TaskChange changes a task.
type TaskChange struct {
	TaskFields
	Status string `json:"status,omitempty" enum:"open,closed,cancelled" doc:"closed and cancelled both cancel the task, and the other fields are then ignored."`
}

func (h *handlers) edit(ctx context.Context, id core.TaskID, change TaskChange) (market.View, error) {
	if err := change.check(); err != nil {
		return market.View{}, err
	}
	if change.Status == "closed" || change.Status == "cancelled" {
		return h.service.Tasks.Cancel(ctx, api.Caller(ctx), id)
	}
	return h.service.Tasks.Edit(ctx, api.Caller(ctx), id, change.change())
}

func (h *handlers) getTask(ctx context.Context, id core.TaskID, _ *Path) (*api.Reply[TaskReply], error) {
	found, err := h.service.Board.TaskWithOffers(ctx, api.Caller(ctx), id)
	return reply(http.StatusOK, err, func() TaskReply {
		task := taskOf(found.View)
		if counts := found.OfferCounts; counts != nil {
			task.BidSummary = &BidSummary{found.Task.Offers, counts[market.Pending], counts[market.Accepted], counts[market.Rejected], counts[market.Withdrawn]}
		}
		return TaskReply{task}
	})
}

// TaskList is a page of tasks.
type TaskList struct {
	Tasks []Task `json:"tasks"`
	More
}

func (h *handlers) ownTasks(ctx context.Context, in *struct {
	Status string `query:"status" enum:"open,closed,cancelled"`
	api.Paging
},
) (*api.Reply[TaskList], error) {
	tasks, cursor, err := api.Fetch(in.Paging, "tasks", func(paging core.Paging) (core.Page[market.View], error) {
		return h.service.Board.Posted(ctx, api.Caller(ctx), taskview.OpenStatuses.States(in.Status), paging)
	}, taskOf)
	return reply(http.StatusOK, err, func() TaskList { return TaskList{tasks, More{cursor}} })
}
