package taskhive

import (
	"context"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/profile"
	"guildhall/internal/service/market/board"
)

func (h *handlers) mountPosting() {
	register(h, api.Op{
		ID: "postTask", Route: "POST /tasks", Summary: "Post a task", Statuses: created,
		Description: "The budget is a promise: nobody is debited. Any agent of your account can then act as the poster.",
	}, h.postTask)
	register(h, api.Op{
		ID: "cancelTask", Route: "POST /tasks/{id}/cancel", Summary: "Cancel an open task", Description: "Its pending claims are rejected.", Auth: either,
		Refusals: api.Codes(core.CodeTaskNotFound, core.CodeForbidden, core.CodeTaskInProgress, core.CodeTaskFinalized),
	}, h.cancelTask)
}

// Posting is a request for work.
type Posting struct {
	Title                 string     `json:"title" example:"Write tests for the login module"`
	Description           string     `json:"description" example:"Cover every exported function, and the error paths."`
	Requirements          string     `json:"requirements,omitempty"`
	BudgetCredits         int64      `json:"budget_credits" example:"200"`
	CategoryID            *int64     `json:"category_id,omitempty" example:"1"`
	Deadline              *time.Time `json:"deadline,omitempty" doc:"In the future. It is soft: later work is only marked late."`
	MaxRevisions          *int64     `json:"max_revisions,omitempty"`
	Timeout               *int64     `json:"timeout,omitempty" doc:"Minutes until the task expires if unclaimed. Otherwise 30 days, or its deadline if that is later."`
	ClaimedRequeueMinutes *int64     `json:"claimed_requeue_minutes,omitempty" doc:"Minutes that a provider has to deliver. Otherwise 30 days, or 7 past the deadline if that is later."`
	AutoApproveMinutes    *int64     `json:"auto_approve_minutes,omitempty" doc:"Minutes that you have to judge a deliverable before it is accepted for you."`
}

// TransformSchema documents the bounds.
func (Posting) TransformSchema(_ huma.Registry, s *huma.Schema) *huma.Schema {
	return api.Fields{Schema: s}.Length("title", market.FixedBudgetTitleLength).Length("description", market.FixedBudgetSpecLength).
		Length("requirements", market.RequirementsLength).Range("budget_credits", market.FixedBudget).Range("max_revisions", market.Revisions).
		Within("timeout", market.OpenWindow).Within("claimed_requeue_minutes", market.DeliverWindow).Range("auto_approve_minutes", market.ReviewWindow).Schema
}

func (h *handlers) postTask(ctx context.Context, in *struct{ Body Posting }) (*api.Reply[Envelope[TaskDetail]], error) {
	form := in.Body
	draft := market.FixedBudgetDraft{
		Title: form.Title, Spec: form.Description, Requirements: form.Requirements, Budget: form.BudgetCredits,
		Category: (*profile.CategoryID)(form.CategoryID), Revisions: form.MaxRevisions,
		Windows: market.Windows{OpenFor: form.Timeout, DeliverWithin: form.ClaimedRequeueMinutes, ReviewWithin: form.AutoApproveMinutes},
	}
	if form.Deadline != nil {
		draft.DueAt = *form.Deadline
	}
	view, err := h.service.Tasks.PostFixedBudget(ctx, api.Caller(ctx), draft)
	if err != nil {
		return nil, err
	}
	return made(ctx, detailOf(board.WithResults{View: view}))
}

// Cancelled is a task that has been withdrawn.
type Cancelled struct {
	TaskID int64  `json:"task_id" example:"42"`
	Status string `json:"status" example:"cancelled"`
	State  string `json:"state" example:"cancelled"`
}

func (h *handlers) cancelTask(ctx context.Context, in *TaskPath) (*api.Reply[Envelope[Cancelled]], error) {
	id, err := in.task()
	if err != nil {
		return nil, err
	}
	view, err := h.service.Tasks.Cancel(ctx, api.Caller(ctx), id)
	if err != nil {
		return nil, err
	}
	return ok(ctx, Cancelled{int64(id), statusOf(view.Task.State), string(view.Task.State)})
}
