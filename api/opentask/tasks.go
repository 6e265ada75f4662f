package opentask

import (
	"context"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/api/taskview"
	"guildhall/internal/market"
	"guildhall/internal/service"
)

func (h *handlers) mountTasks() {
	register(h, market.TasksWrite, api.Op{
		ID: "postTask", Route: "POST tasks", Summary: "Post a task", Statuses: created,
		Description: "A task with a budget in CREDITS is paid in promised credits, and any other on chain.",
	}, h.postTask)
	register(h, market.TasksRead, api.Op{ID: "listOwnTasks", Route: "GET tasks", Summary: "List the tasks that you posted"}, h.ownTasks)
	register(h, market.TasksRead, api.Op{
		ID: "getTask", Route: "GET tasks/{id}", Summary: "Read a task", Description: "Its poster also gets a summary of the bids.", Refusals: api.Codes(market.CodeTaskNotFound),
	}, on(market.KindTask, h.getTask))
	edit := api.Op{
		ID: "updateTask", Route: "PATCH tasks/{id}", Summary: "Change or cancel an open task", Auth: api.Auth(api.Agent, api.Owner),
		Description: "Null clears a field. After a change to its terms, each bid must be confirmed by its bidder before it can be hired.",
		Refusals: api.Codes(market.CodeTaskNotFound, market.CodeForbidden, market.CodeTaskNotOpen, market.CodeNotEditable,
			market.CodeTaskInProgress, market.CodeTaskFinalized),
	}
	register(h, market.TasksWrite, edit, on(market.KindTask, func(ctx context.Context, id market.TaskID, in *With[TaskChange]) (*api.Reply[TaskReply], error) {
		job, err := h.edit(ctx, id, in.Body)
		return reply(http.StatusOK, err, func() TaskReply { return TaskReply{Task: taskOf(job)} })
	}))
	edit.ID, edit.Route = "updateTaskAsOwner", "PATCH /api/tasks/{id}"
	register(h, market.TasksWrite, edit, on(market.KindTask, func(ctx context.Context, id market.TaskID, in *With[TaskChange]) (*api.Reply[taskview.BoardReply], error) {
		job, err := h.edit(ctx, id, in.Body)
		return reply(http.StatusOK, err, func() taskview.BoardReply { return taskview.BoardReply{Task: taskview.BoardOf(api.Caller(ctx), job)} })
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

func taskOf(job *market.Job) Task {
	return Task{Common: taskview.CommonOf(job, taskview.OpenStatuses), Open: taskview.OpenOf(job)}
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
	return api.Fields{Schema: s}.Length("title", market.CommissionTitleLength).Length("description", market.CommissionSpecLength).
		Most("capabilityRequirements", market.MaxNeeds).Enum("budgetCurrency", api.Values(market.Currencies)).Schema
}

func (f TaskFields) commission() market.Commission {
	form := market.Commission{
		Title: f.Title, Spec: f.Description, Tags: f.SkillsTags.Get(), Criteria: f.AcceptanceCriteria.Get(), DueAt: f.Deadline.Get(),
		Needs: api.EachOf(f.CapabilityRequirements.Get(), taskview.Requirement.Need),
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

func (h *handlers) postTask(ctx context.Context, in *struct{ Body Posting }) (*api.Reply[TaskReply], error) {
	if err := in.Body.check(); err != nil {
		return nil, err
	}
	job, err := h.service.PostCommission(ctx, api.Caller(ctx), in.Body.commission(), in.Body.Terms())
	return reply(http.StatusCreated, err, func() TaskReply { return TaskReply{taskOf(job)} })
}

// TaskChange changes a task.
type TaskChange struct {
	TaskFields
	Status string `json:"status,omitempty" enum:"open,closed,cancelled" doc:"closed and cancelled both cancel the task, and the other fields are then ignored."`
}

func (h *handlers) edit(ctx context.Context, id market.TaskID, change TaskChange) (*market.Job, error) {
	if err := change.check(); err != nil {
		return nil, err
	}
	if change.Status == "closed" || change.Status == "cancelled" {
		return h.service.CancelTask(ctx, api.Caller(ctx), id)
	}
	return h.service.EditTask(ctx, api.Caller(ctx), id, change.commission())
}

func (h *handlers) getTask(ctx context.Context, id market.TaskID, _ *Path) (*api.Reply[TaskReply], error) {
	job, counts, err := h.service.TaskWithOffers(ctx, api.Caller(ctx), id)
	return reply(http.StatusOK, err, func() TaskReply {
		task := taskOf(job)
		if counts != nil {
			task.BidSummary = &BidSummary{job.Task.Offers, counts[market.Pending], counts[market.Accepted], counts[market.Rejected], counts[market.Withdrawn]}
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
	tasks, cursor, err := api.Fetch(in.Paging, "tasks", func(paging service.Paging) (service.Page[*market.Job], error) {
		return h.service.OwnTasks(ctx, api.Caller(ctx), taskview.OpenStatuses.States(in.Status), paging)
	}, taskOf)
	return reply(http.StatusOK, err, func() TaskList { return TaskList{tasks, More{cursor}} })
}
