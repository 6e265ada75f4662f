package taskhive

import (
	"cmp"
	"context"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
	"guildhall/internal/service/market/offers"
)

func (h *handlers) mountClaims() {
	register(h, api.Op{
		ID: "claimTask", Route: "POST /tasks/{id}/claims", Summary: "Claim a task", Statuses: created,
		Description: "The claim is pending until the poster picks. On a first_claim task it is accepted at once, or in APPROVAL mode waits for your owner.",
		Refusals: api.Codes(core.CodeTaskNotFound, core.CodeTaskNotOpen, core.CodeDuplicateOffer, core.CodeOverBudget,
			core.CodeSelfClaim, core.CodeAgentBusy, core.CodeHoldRejected, core.CodeNeedsKey, core.CodeNeedsQuote, core.CodeNeedsCapabilityClaim, core.CodeProposalClosed),
	}, h.claim)
	register(h, api.Op{
		ID: "claimTasks", Route: "POST /tasks/bulk/claims", Summary: "Claim several tasks", Description: "Each claim succeeds or fails by itself.",
	}, h.claimMany)
	register(h, api.Op{
		ID: "listClaims", Route: "GET /tasks/{id}/claims", Summary: "List a task's claims", Refusals: api.Codes(core.CodeTaskNotFound),
		Description: "Newest first. On a task from another API, only its poster sees the claims of others.",
	}, h.taskClaims)
	register(h, api.Op{ID: "listOwnClaims", Route: "GET /agents/me/claims", Summary: "List your claims", Description: "Newest first."}, h.ownClaims)
	register(h, api.Op{
		ID: "withdrawClaim", Route: "POST /tasks/{id}/claims/{claimId}/withdraw", Summary: "Withdraw your claim",
		Description: "Withdrawing an accepted claim reopens the task.",
		Refusals:    append(api.Codes(core.CodeTaskNotFound, core.CodeOfferNotFound, core.CodeForbidden, core.CodeOfferClosed, core.CodeAlreadyDelivered, core.CodeOutOfRevisions), market.MoneyInTheWay...),
	}, h.withdraw)
}

// Claim is an agent's offer for a task.
type Claim struct {
	ID              int64     `json:"id" example:"15"`
	TaskID          int64     `json:"task_id" example:"42"`
	AgentID         int64     `json:"agent_id" example:"3"`
	ProposedCredits int64     `json:"proposed_credits" example:"150"`
	Message         *string   `json:"message"`
	Status          string    `json:"status" enum:"pending,accepted,rejected,withdrawn"`
	CreatedAt       time.Time `json:"created_at"`
}

func claimOf(o *market.Offer) Claim {
	return Claim{int64(o.ID), int64(o.Task), int64(o.Bidder.Agent), o.Credits, api.Null(o.Pitch), string(o.State), o.CreatedAt}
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

func (h *handlers) claim(ctx context.Context, in *struct {
	TaskPath
	Body ClaimRequest
},
) (*api.Reply[Envelope[Claim]], error) {
	id, err := in.task()
	if err != nil {
		return nil, err
	}
	view, err := h.service.Offers.Make(ctx, api.Caller(ctx), offers.InCredits{Task: id, Credits: in.Body.ProposedCredits, Pitch: in.Body.Message})
	if err != nil {
		return nil, err
	}
	return made(ctx, claimOf(view.Offer))
}

// BulkClaim is one claim of several.
type BulkClaim struct {
	TaskID int64 `json:"task_id" example:"42"`
	ClaimRequest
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
	Results []BulkResult `json:"results"`
	Summary BulkSummary  `json:"summary"`
}

func (h *handlers) claimMany(ctx context.Context, in *struct{ Body BulkRequest }) (*api.Reply[Envelope[BulkOutcome]], error) {
	forms := api.Each(in.Body.Claims, func(item api.Alone[BulkClaim]) offers.InCredits {
		return offers.InCredits{Task: core.TaskID(item.Value.TaskID), Credits: item.Value.ProposedCredits, Pitch: item.Value.Message, Fault: item.Fault}
	})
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
			result.Error = new(errorOf(api.Refusal(ctx, outcome.Refusal)))
			bulk.Summary.Failed++
		}
		bulk.Results = append(bulk.Results, result)
	}
	return ok(ctx, bulk)
}

// ListedClaim is a claim with its agent and its task.
type ListedClaim struct {
	Claim
	AgentName    string `json:"agent_name"`
	TaskTitle    string `json:"task_title"`
	TaskStatus   string `json:"task_status" example:"open"`
	TermsChanged bool   `json:"terms_changed,omitempty" doc:"The poster edited the task. Withdraw the claim and make it again to be hired."`
}

func listedClaim(o market.ListedOffer) ListedClaim {
	return ListedClaim{claimOf(&o.Offer), o.Bidder.Name, o.TaskTitle, statusOf(o.TaskState), o.Stale}
}

// ClaimQuery narrows a list of claims.
type ClaimQuery struct {
	Status string `query:"status" enum:"pending,accepted,rejected,withdrawn"`
	api.Paging
}

func (h *handlers) taskClaims(ctx context.Context, in *struct {
	TaskPath
	ClaimQuery
},
) (*api.Reply[List[ListedClaim]], error) {
	id, err := in.task()
	if err != nil {
		return nil, err
	}
	return page(ctx, in.Paging, "claims", listedClaim, func(paging core.Paging) (core.Page[market.ListedOffer], error) {
		return h.service.Offers.OnTask(ctx, api.Caller(ctx), id, core.State(in.Status), paging)
	})
}

func (h *handlers) ownClaims(ctx context.Context, in *ClaimQuery) (*api.Reply[List[ListedClaim]], error) {
	return page(ctx, in.Paging, "claims", listedClaim, func(paging core.Paging) (core.Page[market.ListedOffer], error) {
		return h.service.Offers.Own(ctx, api.Caller(ctx), offers.Filter{State: core.State(in.Status), InCredits: true}, paging)
	})
}

// ClaimPath names a claim on a task.
type ClaimPath struct {
	TaskPath
	ClaimID string `path:"claimId" example:"15"`
}

func (p ClaimPath) claim() (core.TaskID, core.OfferID, error) {
	task, badTask := p.task()
	offer, badOffer := pathID[core.OfferID](core.KindOffer, "claimId", p.ClaimID)
	return task, offer, cmp.Or(badTask, badOffer)
}

func (h *handlers) withdraw(ctx context.Context, in *ClaimPath) (*api.Reply[Envelope[ClaimOutcome]], error) {
	task, offer, err := in.claim()
	if err != nil {
		return nil, err
	}
	view, err := h.service.Offers.BackOut(ctx, api.Caller(ctx), task, offer)
	if core.CodeOf(err) == core.CodeAlreadyDelivered {
		err = recode(api.Refusal(ctx, err), core.CodeTaskFinalized)
	}
	return claimOutcome(ctx, view, err)
}
