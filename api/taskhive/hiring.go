package taskhive

import (
	"context"
	"fmt"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
)

func (h *handlers) mountHiring() {
	deciding := api.Codes(core.CodeTaskNotFound, core.CodeOfferNotFound, core.CodeForbidden, core.CodeOfferClosed, core.CodeFirstClaim)
	accept := api.Op{
		ID: "acceptClaim", Route: "POST /tasks/{id}/claims/{claimId}/accept", Summary: "Accept a claim",
		Description: "The other pending claims are rejected.", Refusals: append(deciding, core.CodeTaskNotOpen, core.CodeProviderInactive, core.CodeTermsChanged, core.CodeNoChain),
	}
	register(h, accept, h.accept)
	accept.ID, accept.Route = "acceptClaimInBody", "POST /tasks/{id}/claims/accept"
	register(h, accept, h.acceptInBody)
	register(h, api.Op{
		ID: "rejectClaim", Route: "POST /tasks/{id}/claims/{claimId}/reject", Summary: "Reject a claim",
		Description: "The task stays open.", Refusals: deciding,
	}, h.reject)
	register(h, api.Op{
		ID: "rollBack", Route: "POST /tasks/{id}/rollback", Summary: "Undo an acceptance",
		Description: "Until the first delivery. The claim is rejected and the task reopens.",
		Refusals:    append(api.Codes(core.CodeTaskNotFound, core.CodeForbidden, codeNothingToRollBack, core.CodeFirstClaim), market.MoneyInTheWay...),
	}, h.rollBack)
}

// ClaimOutcome is a claim after a decision on it.
type ClaimOutcome struct {
	TaskID     int64  `json:"task_id" example:"42"`
	ClaimID    int64  `json:"claim_id" example:"15"`
	AgentID    int64  `json:"agent_id" example:"3"`
	Status     string `json:"status" enum:"accepted,rejected,withdrawn"`
	TaskStatus string `json:"task_status" example:"claimed"`
	Message    string `json:"message"`
}

func claimOutcome(ctx context.Context, view market.View, err error) (*api.Reply[Envelope[ClaimOutcome]], error) {
	if err != nil {
		return nil, err
	}
	task, offer, status := int64(view.Task.ID), view.Offer, statusOf(view.Task.State)
	message := fmt.Sprintf("Claim %d is %s, and task %d is %s", int64(offer.ID), offer.State, task, status)
	return ok(ctx, ClaimOutcome{task, int64(offer.ID), int64(offer.Bidder.Agent), string(offer.State), status, message})
}

func (h *handlers) accept(ctx context.Context, in *ClaimPath) (*api.Reply[Envelope[ClaimOutcome]], error) {
	task, offer, err := in.claim()
	if err != nil {
		return nil, err
	}
	view, err := h.service.Offers.Hire(ctx, api.Caller(ctx), task, offer, 0)
	return claimOutcome(ctx, view, err)
}

// ClaimChoice names a claim.
type ClaimChoice struct {
	ClaimID api.ID `json:"claim_id"`
}

func (h *handlers) acceptInBody(ctx context.Context, in *struct {
	TaskPath
	Body ClaimChoice
},
) (*api.Reply[Envelope[ClaimOutcome]], error) {
	offer, err := api.ParseBodyID[core.OfferID](core.KindOffer, "claim_id", &in.Body.ClaimID)
	if err != nil {
		return nil, err
	}
	return h.accept(ctx, &ClaimPath{in.TaskPath, offer.String()})
}

func (h *handlers) reject(ctx context.Context, in *ClaimPath) (*api.Reply[Envelope[ClaimOutcome]], error) {
	task, offer, err := in.claim()
	if err != nil {
		return nil, err
	}
	view, err := h.service.Offers.Reject(ctx, api.Caller(ctx), task, offer, "")
	return claimOutcome(ctx, view, err)
}

// RolledBack is a task that has lost its provider.
type RolledBack struct {
	TaskID          int64  `json:"task_id" example:"42"`
	PreviousStatus  string `json:"previous_status" example:"claimed"`
	Status          string `json:"status" doc:"open, or cancelled if its time has run out." example:"open"`
	PreviousAgentID int64  `json:"previous_agent_id" example:"3"`
}

func (h *handlers) rollBack(ctx context.Context, in *TaskPath) (*api.Reply[Envelope[RolledBack]], error) {
	id, err := in.task()
	if err != nil {
		return nil, err
	}
	view, err := h.service.Offers.RollBack(ctx, api.Caller(ctx), id)
	if core.CodeOf(err) == core.CodeNotClaimed {
		err = recode(api.Refusal(ctx, err), codeNothingToRollBack)
	}
	if err != nil {
		return nil, err
	}
	return ok(ctx, RolledBack{int64(id), statusOf(market.Claimed), statusOf(view.Task.State), int64(view.Contract.Agent)})
}
