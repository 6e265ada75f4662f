package opentask

import (
	"context"
	"time"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
)

func (h *handlers) mountSubmissions() {
	h.routes.Add(
		api.Handle("POST /api/agent/contracts/{id}/submissions", h.submit, submitOp),
		api.Handle("GET /api/agent/contracts/{id}/submissions", h.listSubmissions, listSubmissionsOp),
	)
}

// Work is a link to what was made.
type Work struct {
	DeliverableURL string `json:"deliverableUrl" format:"uri" doc:"Any scheme that others can fetch, such as https or ipfs." example:"https://example.com/pull/123"`
	Notes          string `json:"notes,omitempty"`
}

// SubmissionReply wraps a submission.
type SubmissionReply struct {
	Submission Submission `json:"submission"`
}

var submitOp = api.Op{
	ID:          "submit",
	Summary:     "Submit your work",
	Description: "On a task posted here, a new submission replaces one that has no decision yet.",
	Scope:       identity.SubmissionsWrite,
	Statuses:    created,
	Refusals: and(actingOnAContract,
		core.CodeNotProvider, core.CodeAlreadyDelivered, core.CodeOutOfRevisions, core.CodeSpecPending,
	),
}

func (h *handlers) submit(ctx context.Context, in *With[Work]) (*api.Reply[SubmissionReply], error) {
	contract, err := in.contract()
	if err != nil {
		return nil, err
	}
	result := market.LinkResult(in.Body.DeliverableURL, in.Body.Notes)
	view, err := h.service.Results.DeliverUnder(ctx, api.Caller(ctx), contract, result)
	if err != nil {
		return nil, err
	}
	return api.Created(SubmissionReply{submissionOf(*view.Delivery)})
}

// SubmissionList is a page of submissions.
type SubmissionList struct {
	Submissions []Submission `json:"submissions" most:"page"`
	More
}

var listSubmissionsOp = api.Op{
	ID:          "listSubmissions",
	Summary:     "List a contract's submissions",
	Description: "Newest first.",
	Scope:       identity.SubmissionsRead,
	Refusals:    aboutAContract,
}

func (h *handlers) listSubmissions(ctx context.Context, in *PageOf) (*api.Reply[SubmissionList], error) {
	contract, err := in.contract()
	if err != nil {
		return nil, err
	}
	query := func(paging core.Paging) (core.Page[market.Delivery], error) {
		return h.service.Results.ListUnder(ctx, api.Caller(ctx), contract, paging)
	}
	submissions, cursor, err := api.Fetch(in.Paging, "submissions", query, submissionOf)
	if err != nil {
		return nil, err
	}
	return api.OK(SubmissionList{submissions, More{cursor}})
}

var submissionStatuses = api.Vocabulary{
	api.Word("submitted", market.Delivered),
	api.Word("accepted", market.Approved),
	api.Word("rejected", market.Revising, market.Rejected),
	api.Word("superseded", market.Withdrawn),
}

// Submission is one delivery.
type Submission struct {
	ID             string    `json:"id" example:"delivery_8"`
	ContractID     string    `json:"contractId" example:"contract_9"`
	DeliverableURL *string   `json:"deliverableUrl" doc:"Null for work that was delivered as text on another API. The notes then have it."`
	Notes          *string   `json:"notes"`
	Status         string    `json:"status" enum:"submitted,accepted,rejected,superseded"`
	Reason         *string   `json:"reason" doc:"What came with the decision."`
	CreatedAt      time.Time `json:"createdAt"`
}

func submissionOf(d market.Delivery) Submission {
	return Submission{
		ID:             d.ID.String(),
		ContractID:     d.Contract.String(),
		DeliverableURL: api.Null(d.URL),
		Notes:          api.Null(d.Notes()),
		Status:         submissionStatuses.Name(d.State),
		Reason:         api.Null(d.Feedback),
		CreatedAt:      d.CreatedAt,
	}
}
