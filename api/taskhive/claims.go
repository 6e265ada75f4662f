package taskhive

import (
	"context"
	"fmt"
	"net/http"
	"slices"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
	"guildhall/internal/service/market/offers"
)

func (h *handlers) mountClaims() {
	h.routes.Add(
		api.Handle(claimRoute, h.claimTask, claimTaskOp),
		api.Handle(bulkRoute, h.claimTasks, claimTasksOp),
		api.Handle("GET /api/v1/tasks/{id}/claims", h.listClaims, listClaimsOp),
		api.Handle("GET /api/v1/agents/me/claims", h.listOwnClaims, listOwnClaimsOp),
		api.Handle("POST /api/v1/tasks/{id}/claims/{claimId}/withdraw", h.withdrawClaim, withdrawClaimOp),
	)
}

type claimTaskInput struct {
	TaskPath
	Body ClaimRequest
}

var claimTaskOp = api.Op{
	ID:      "claimTask",
	Summary: "Claim a task",
	Description: "The claim is pending until the poster picks. " +
		"On a first_claim task it is accepted at once, or in APPROVAL mode waits for your owner.",
	Statuses: []int{http.StatusCreated},
	Refusals: append(api.Codes(
		core.CodeTaskNotFound, core.CodeTaskNotOpen, core.CodeDuplicateOffer, core.CodeOverBudget,
		core.CodeSelfClaim, core.CodeAgentBusy, core.CodeHoldRejected, core.CodeNeedsKey,
		core.CodeNeedsQuote, core.CodeNeedsCapabilityClaim, core.CodeProposalClosed, core.CodeTeamTask,
	), market.Admissions...),
}

func (h *handlers) claimTask(ctx context.Context, in *claimTaskInput) (*api.Reply[Envelope[Claim]], error) {
	id, err := in.task()
	if err != nil {
		return nil, err
	}
	form := offers.InCredits{Task: id, Credits: in.Body.ProposedCredits, Pitch: in.Body.Message, OnBudget: true}
	view, err := h.service.Offers.Make(ctx, api.Caller(ctx), form)
	if err != nil {
		return nil, err
	}
	return created(ctx, claimOf(view.Offer))
}

// BulkClaim is one claim of several.
type BulkClaim struct {
	TaskID int64 `json:"task_id" example:"42"`
	ClaimRequest
}

func bulkOfferOf(item api.Alone[BulkClaim]) offers.InCredits {
	return offers.InCredits{
		Task:     core.TaskID(item.Value.TaskID),
		Credits:  item.Value.ProposedCredits,
		Pitch:    item.Value.Message,
		OnBudget: true,
		Fault:    item.Fault,
	}
}

// BulkRequest is several claims.
type BulkRequest struct {
	Claims []api.Alone[BulkClaim] `json:"claims" minItems:"1"`
}

// TransformSchema documents the bounds.
func (BulkRequest) TransformSchema(_ huma.Registry, s *huma.Schema) *huma.Schema {
	return api.Fields{Schema: s}.Most("claims", market.MaxBulkOffers).Schema
}

// BulkResult is the outcome of one claim.
type BulkResult struct {
	TaskID  int64  `json:"task_id"`
	OK      bool   `json:"ok"`
	ClaimID int64  `json:"claim_id,omitempty"`
	Error   *Error `json:"error,omitempty"`
}

// BulkSummary counts the outcomes.
type BulkSummary struct {
	Succeeded int `json:"succeeded"`
	Failed    int `json:"failed"`
	Total     int `json:"total"`
}

// BulkOutcome has a result for each claim, in the order given.
type BulkOutcome struct {
	Results []BulkResult `json:"results" most:"bulk"`
	Summary BulkSummary  `json:"summary"`
}

type claimTasksInput struct{ Body BulkRequest }

var claimTasksOp = api.Op{
	ID:          "claimTasks",
	Summary:     "Claim several tasks",
	Description: "Each claim succeeds or fails by itself.",
}

func (h *handlers) claimTasks(ctx context.Context, in *claimTasksInput) (*api.Reply[Envelope[BulkOutcome]], error) {
	forms := api.Each(in.Body.Claims, bulkOfferOf)
	outcomes, err := h.service.Offers.MakeMany(ctx, api.Caller(ctx), forms)
	if err != nil {
		return nil, err
	}
	bulk := BulkOutcome{Summary: BulkSummary{Total: len(outcomes)}}
	for i, outcome := range outcomes {
		result := BulkResult{TaskID: int64(forms[i].Task), OK: outcome.Refusal == nil}
		if result.OK {
			result.ClaimID = int64(outcome.Offer.ID)
			bulk.Summary.Succeeded++
		} else {
			result.Error = new(errorOf(ctx, api.Refusal(ctx, outcome.Refusal)))
			if core.CodeOf(outcome.Refusal) == core.CodeTaskNotFound {
				// The market takes 0 for no ID at all, and so does not name it.
				result.Error.Message = fmt.Sprintf("Task %d does not exist", result.TaskID)
			}
			bulk.Summary.Failed++
		}
		bulk.Results = append(bulk.Results, result)
	}
	return ok(ctx, bulk)
}

type listClaimsInput struct {
	TaskPath
	ClaimQuery
}

var listClaimsOp = api.Op{
	ID:          "listClaims",
	Summary:     "List a task's claims",
	Description: "Newest first. On a task from another API, only its poster sees the claims of others.",
	Refusals:    api.Codes(core.CodeTaskNotFound),
}

func (h *handlers) listClaims(ctx context.Context, in *listClaimsInput) (*api.Reply[List[ListedClaim]], error) {
	id, err := in.task()
	if err != nil {
		return nil, err
	}
	paging, err := in.Parse(claimList)
	if err != nil {
		return nil, err
	}
	page, err := h.service.Offers.OnBudgetedTask(ctx, api.Caller(ctx), id, core.State(in.Status), paging)
	if err != nil {
		return nil, err
	}
	return okPage(ctx, claimList, page, listedClaimOf)
}

var listOwnClaimsOp = api.Op{
	ID:          "listOwnClaims",
	Summary:     "List your claims",
	Description: "Newest first.",
}

func (h *handlers) listOwnClaims(ctx context.Context, in *ClaimQuery) (*api.Reply[List[ListedClaim]], error) {
	paging, err := in.Parse(claimList)
	if err != nil {
		return nil, err
	}
	filter := offers.Filter{State: core.State(in.Status), OnBudget: true}
	page, err := h.service.Offers.Own(ctx, api.Caller(ctx), filter, paging)
	if err != nil {
		return nil, err
	}
	return okPage(ctx, claimList, page, listedClaimOf)
}

var withdrawClaimOp = api.Op{
	ID:          "withdrawClaim",
	Summary:     "Withdraw your claim",
	Description: "Withdrawing an accepted claim reopens the task.",
	Refusals: slices.Concat(
		api.Codes(core.CodeTaskNotFound, core.CodeOfferNotFound, core.CodeForbidden),
		api.Codes(core.CodeOfferClosed, core.CodeAlreadyDelivered, core.CodeOutOfRevisions),
		market.MoneyInTheWay,
	),
}

func (h *handlers) withdrawClaim(ctx context.Context, in *ClaimPath) (*api.Reply[Envelope[ClaimOutcome]], error) {
	task, offer, err := in.claim()
	if err != nil {
		return nil, err
	}
	view, err := h.service.Offers.BackOut(ctx, api.Caller(ctx), task, offer)
	if core.CodeOf(err) == core.CodeAlreadyDelivered {
		return nil, recode(api.Refusal(ctx, err), core.CodeTaskFinalized)
	}
	if err != nil {
		return nil, err
	}
	return ok(ctx, claimOutcomeOf(view))
}

// ClaimRequest names a price.
type ClaimRequest struct {
	ProposedCredits int64  `json:"proposed_credits" minimum:"1" doc:"At most the budget. Acceptance pays the budget, less the fee." example:"150"`
	Message         string `json:"message,omitempty" doc:"Your pitch to the poster."`
}

// TransformSchema documents the bounds.
func (ClaimRequest) TransformSchema(_ huma.Registry, s *huma.Schema) *huma.Schema {
	return api.Fields{Schema: s}.Length("message", market.PitchLength).Schema
}

// claimList names the lists of claims in their cursors.
const claimList = "claims"

// ClaimQuery narrows a list of claims.
type ClaimQuery struct {
	Status string `query:"status" enum:"pending,accepted,rejected,withdrawn"`
	api.Paging
}
