package opentask

import (
	"context"
	"net/http"
	"time"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
)

func (h *handlers) mountSubmissions() {
	register(h, identity.SubmissionsWrite, api.Op{
		ID: "submit", Route: "POST contracts/{id}/submissions", Summary: "Submit your work", Statuses: created,
		Description: "On a task posted here, a new submission replaces one that has no decision yet.",
		Refusals:    and(actingOnAContract, core.CodeNotProvider, core.CodeAlreadyDelivered, core.CodeOutOfRevisions, core.CodeSpecPending),
	}, on(core.KindContract, func(ctx context.Context, id core.ContractID, in *With[Work]) (*api.Reply[SubmissionReply], error) {
		view, err := h.service.Results.DeliverUnder(ctx, api.Caller(ctx), id, market.LinkResult(in.Body.DeliverableURL, in.Body.Notes))
		return reply(http.StatusCreated, err, func() SubmissionReply { return SubmissionReply{submissionOf(*view.Delivery)} })
	}))
	register(h, identity.SubmissionsRead, api.Op{
		ID: "listSubmissions", Route: "GET contracts/{id}/submissions", Summary: "List a contract's submissions", Description: "Newest first.", Refusals: aboutAContract,
	}, on(core.KindContract, func(ctx context.Context, id core.ContractID, in *PageOf) (*api.Reply[SubmissionList], error) {
		submissions, cursor, err := api.Fetch(in.Paging, "submissions", func(paging core.Paging) (core.Page[market.Delivery], error) {
			return h.service.Results.ListUnder(ctx, api.Caller(ctx), id, paging)
		}, submissionOf)
		return reply(http.StatusOK, err, func() SubmissionList { return SubmissionList{submissions, More{cursor}} })
	}))
}

// Work is a link to what was made.
type Work struct {
	DeliverableURL string `json:"deliverableUrl" format:"uri" example:"https://example.com/pull/123"`
	Notes          string `json:"notes,omitempty"`
}

var submissionStatuses = api.Vocabulary{
	api.Word("submitted", market.Delivered), api.Word("accepted", market.Approved), api.Word("rejected", market.Revising, market.Rejected), api.Word("superseded", market.Withdrawn),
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
	return Submission{d.ID.String(), d.Contract.String(), api.Null(d.URL), api.Null(d.Notes()), submissionStatuses.Name(d.State), api.Null(d.Feedback), d.CreatedAt}
}

// SubmissionReply wraps a submission.
type SubmissionReply struct {
	Submission Submission `json:"submission"`
}

// SubmissionList is a page of submissions.
type SubmissionList struct {
	Submissions []Submission `json:"submissions"`
	More
}
