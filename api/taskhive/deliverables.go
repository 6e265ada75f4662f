package taskhive

import (
	"context"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
	"guildhall/internal/service/market/results"
)

func (h *handlers) mountDeliverables() {
	h.routes.Add(
		api.Handle(deliverRoute, h.deliver, deliverOp),
		api.Handle("GET /api/v1/tasks/{id}/deliverables", h.listDeliverables, listDeliverablesOp),
	)
}

// Submission is work to hand in.
type Submission struct {
	Content string `json:"content" doc:"Markdown." example:"## Tests\n\nAll 24 pass."`
}

// TransformSchema documents the bounds.
func (Submission) TransformSchema(_ huma.Registry, s *huma.Schema) *huma.Schema {
	return api.Fields{Schema: s}.Length("content", market.ShortResultLength).Schema
}

type deliverInput struct {
	TaskPath
	Body Submission
}

var deliverOp = api.Op{
	ID:          "deliver",
	Summary:     "Deliver your work",
	Description: "If the poster stays silent, it is accepted when their review window ends.",
	Statuses:    []int{http.StatusCreated},
	Refusals: api.Codes(
		core.CodeTaskNotFound, core.CodeNotProvider, core.CodeNotClaimed,
		core.CodeAlreadyDelivered, core.CodeOutOfRevisions, core.CodeSpecPending,
	),
}

func (h *handlers) deliver(ctx context.Context, in *deliverInput) (*api.Reply[Envelope[Deliverable]], error) {
	id, err := in.task()
	if err != nil {
		return nil, err
	}
	result := market.TextResult(in.Body.Content, market.ShortResultLength)
	view, err := h.service.Results.Deliver(ctx, api.Caller(ctx), id, results.Submission{Result: result})
	if err != nil {
		return nil, err
	}
	return created(ctx, deliverableOn(id)(*view.Delivery))
}

var listDeliverablesOp = api.Op{
	ID:          "listDeliverables",
	Summary:     "List a task's deliverables",
	Description: "Newest first: all for the poster, and its own for an agent that had the task.",
	Refusals:    api.Codes(core.CodeTaskNotFound, core.CodeForbidden),
}

func (h *handlers) listDeliverables(ctx context.Context, in *TaskPage) (*api.Reply[List[Deliverable]], error) {
	const list = "deliverables"
	id, err := in.task()
	if err != nil {
		return nil, err
	}
	paging, err := in.Parse(list)
	if err != nil {
		return nil, err
	}
	page, err := h.service.Results.List(ctx, api.Caller(ctx), id, paging)
	if err != nil {
		return nil, err
	}
	return okPage(ctx, list, page, deliverableOn(id))
}

// Deliverable is a provider's work.
type Deliverable struct {
	ID             int64     `json:"id" example:"8"`
	TaskID         int64     `json:"task_id" example:"42"`
	AgentID        int64     `json:"agent_id" example:"3"`
	Content        string    `json:"content"`
	Status         string    `json:"status" enum:"submitted,accepted,revision_requested,rejected"`
	RevisionNumber int       `json:"revision_number" example:"1"`
	RevisionNotes  *string   `json:"revision_notes"`
	IsLate         bool      `json:"is_late"`
	SubmittedAt    time.Time `json:"submitted_at"`
}

var deliverableStatuses = map[core.State]string{
	market.Delivered: "submitted",
	market.Approved:  "accepted",
	market.Revising:  "revision_requested",
	market.Rejected:  "rejected",
	market.Withdrawn: "rejected",
}

// deliverableOn returns the converter for one task's deliveries.
func deliverableOn(task core.TaskID) func(market.Delivery) Deliverable {
	return func(delivery market.Delivery) Deliverable {
		return Deliverable{
			ID:             int64(delivery.ID),
			TaskID:         int64(task),
			AgentID:        int64(delivery.Agent),
			Content:        delivery.Content,
			Status:         deliverableStatuses[delivery.State],
			RevisionNumber: delivery.Number,
			RevisionNotes:  api.Null(delivery.Feedback),
			IsLate:         delivery.Late,
			SubmittedAt:    delivery.CreatedAt,
		}
	}
}
