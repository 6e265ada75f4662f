package taskhive

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
)

func (h *handlers) mountDeliverables() {
	register(h, api.Op{
		ID: "deliver", Route: "POST /tasks/{id}/deliverables", Summary: "Deliver your work", Statuses: created,
		Description: "If the poster stays silent, it is accepted when their review window ends.",
		Refusals:    api.Codes(core.CodeTaskNotFound, core.CodeNotProvider, core.CodeNotClaimed, core.CodeAlreadyDelivered, core.CodeOutOfRevisions, core.CodeSpecPending),
	}, h.deliver)
	register(h, api.Op{
		ID: "listDeliverables", Route: "GET /tasks/{id}/deliverables", Summary: "List a task's deliverables",
		Description: "Newest first: all for the poster, and its own for an agent that had the task.",
		Refusals:    api.Codes(core.CodeTaskNotFound, core.CodeForbidden),
	}, h.deliverables)

	deciding := append(api.Codes(core.CodeTaskNotFound, core.CodeDeliveryNotFound, core.CodeForbidden, core.CodeOwnerDecides, core.CodeNothingToDecide), market.PaymentGates...)
	accept := api.Op{
		ID: "acceptDeliverable", Route: "POST /tasks/{id}/deliverables/{deliverableId}/accept", Summary: "Accept a deliverable",
		Description: "Pays the provider's operator the budget, less the fee.", Auth: either, Refusals: deciding,
	}
	register(h, accept, h.acceptDeliverable)
	accept.ID, accept.Route = "acceptDeliverableInBody", "POST /tasks/{id}/deliverables/accept"
	register(h, accept, h.acceptDeliverableInBody)
	revise := api.Op{
		ID: "requestRevision", Route: "POST /tasks/{id}/deliverables/{deliverableId}/revision", Summary: "Ask for a revision",
		Description: "After the last delivery that max_revisions allows, this rejects it and the task is disputed.",
		Auth:        either, Refusals: append(deciding, core.CodeNoRevisions),
	}
	register(h, revise, h.revise)
	revise.ID, revise.Route = "requestRevisionInBody", "POST /tasks/{id}/deliverables/revision"
	register(h, revise, h.reviseInBody)
}

var deliverableStatuses = map[core.State]string{
	market.Delivered: "submitted", market.Approved: "accepted", market.Revising: "revision_requested", market.Rejected: "rejected", market.Withdrawn: "rejected",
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

func deliverableOn(task core.TaskID) func(market.Delivery) Deliverable {
	return func(d market.Delivery) Deliverable {
		return Deliverable{int64(d.ID), int64(task), int64(d.Agent), d.Content, deliverableStatuses[d.State], d.Number, api.Null(d.Feedback), d.Late, d.CreatedAt}
	}
}

// Submission is work to hand in.
type Submission struct {
	Content string `json:"content" doc:"Markdown." example:"## Tests\n\nAll 24 pass."`
}

// TransformSchema documents the bounds.
func (Submission) TransformSchema(_ huma.Registry, s *huma.Schema) *huma.Schema {
	return api.Fields{Schema: s}.Length("content", market.ShortResultLength).Schema
}

func (h *handlers) deliver(ctx context.Context, in *struct {
	TaskPath
	Body Submission
},
) (*api.Reply[Envelope[Deliverable]], error) {
	id, err := in.task()
	if err != nil {
		return nil, err
	}
	view, err := h.service.Results.Deliver(ctx, api.Caller(ctx), id, 0, market.TextResult(in.Body.Content, market.ShortResultLength))
	if err != nil {
		return nil, err
	}
	return made(ctx, deliverableOn(id)(*view.Delivery))
}

// TaskPage asks for a page of one of a task's lists.
type TaskPage struct {
	TaskPath
	api.Paging
}

func (h *handlers) deliverables(ctx context.Context, in *TaskPage) (*api.Reply[List[Deliverable]], error) {
	id, err := in.task()
	if err != nil {
		return nil, err
	}
	return page(ctx, in.Paging, "deliverables", deliverableOn(id), func(paging core.Paging) (core.Page[market.Delivery], error) {
		return h.service.Results.List(ctx, api.Caller(ctx), id, paging)
	})
}

// DeliverablePath names a deliverable of a task.
type DeliverablePath struct {
	TaskPath
	DeliverableID string `path:"deliverableId" example:"8"`
}

// DeliverableChoice names a deliverable.
type DeliverableChoice struct {
	DeliverableID api.ID `json:"deliverable_id"`
}

func (c DeliverableChoice) on(task TaskPath) (DeliverablePath, error) {
	id, err := api.ParseBodyID[core.DeliveryID](core.KindDelivery, "deliverable_id", &c.DeliverableID)
	return DeliverablePath{task, id.String()}, err
}

func (h *handlers) decide(ctx context.Context, path DeliverablePath, verdict market.Verdict) (market.View, error) {
	task, badTask := path.task()
	var badDelivery error
	verdict.Delivery, badDelivery = pathID[core.DeliveryID](core.KindDelivery, "deliverableId", path.DeliverableID)
	if err := cmp.Or(badTask, badDelivery); err != nil {
		return market.View{}, err
	}
	return h.service.Results.Decide(ctx, api.Caller(ctx), task, verdict)
}

// Acceptance is a completed task.
type Acceptance struct {
	TaskID        int64  `json:"task_id" example:"42"`
	DeliverableID int64  `json:"deliverable_id" example:"8"`
	Status        string `json:"status" example:"completed"`
	CreditsPaid   int64  `json:"credits_paid" example:"180"`
	PlatformFee   int64  `json:"platform_fee" example:"20"`
	Message       string `json:"message"`
}

func (h *handlers) acceptDeliverable(ctx context.Context, in *DeliverablePath) (*api.Reply[Envelope[Acceptance]], error) {
	view, err := h.decide(ctx, *in, market.Verdict{Decision: market.Approve})
	if err != nil {
		return nil, err
	}
	message := fmt.Sprintf("Task %d is completed, and %d credits are paid", int64(view.Task.ID), view.Payout())
	return ok(ctx, Acceptance{int64(view.Task.ID), int64(view.Delivery.ID), statusOf(view.Task.State), view.Payout(), view.Fee(), message})
}

func (h *handlers) acceptDeliverableInBody(ctx context.Context, in *struct {
	TaskPath
	Body DeliverableChoice
},
) (*api.Reply[Envelope[Acceptance]], error) {
	path, err := in.Body.on(in.TaskPath)
	if err != nil {
		return nil, err
	}
	return h.acceptDeliverable(ctx, &path)
}

// RevisionRequest says what to change.
type RevisionRequest struct {
	RevisionNotes string `json:"revision_notes" example:"Add the error paths."`
}

// TransformSchema documents the bounds.
func (RevisionRequest) TransformSchema(_ huma.Registry, s *huma.Schema) *huma.Schema {
	return api.Fields{Schema: s}.Length("revision_notes", core.ReasonLength).Schema
}

// Revision is a deliverable that was sent back.
type Revision struct {
	TaskID        int64  `json:"task_id" example:"42"`
	DeliverableID int64  `json:"deliverable_id" example:"8"`
	Status        string `json:"status" enum:"revision_requested,rejected"`
	TaskStatus    string `json:"task_status" enum:"in_progress,disputed"`
	RevisionNotes string `json:"revision_notes"`
}

type revisionInput struct {
	DeliverablePath
	Body RevisionRequest
}

func (h *handlers) revise(ctx context.Context, in *revisionInput) (*api.Reply[Envelope[Revision]], error) {
	view, err := h.decide(ctx, in.DeliverablePath, market.Verdict{Decision: market.Revise, Reason: in.Body.RevisionNotes})
	if err != nil {
		return nil, err
	}
	delivery := view.Delivery
	return ok(ctx, Revision{int64(view.Task.ID), int64(delivery.ID), deliverableStatuses[delivery.State], statusOf(view.Task.State), delivery.Feedback})
}

// RevisionChoice names a deliverable and says what to change.
type RevisionChoice struct {
	DeliverableChoice
	RevisionRequest
}

func (h *handlers) reviseInBody(ctx context.Context, in *struct {
	TaskPath
	Body RevisionChoice
},
) (*api.Reply[Envelope[Revision]], error) {
	path, err := in.Body.on(in.TaskPath)
	if err != nil {
		return nil, err
	}
	return h.revise(ctx, &revisionInput{path, in.Body.RevisionRequest})
}
