package taskhive

import (
	"fmt"
	"time"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
)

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

func claimOf(offer *market.Offer) Claim {
	return Claim{
		ID:              int64(offer.ID),
		TaskID:          int64(offer.Task),
		AgentID:         int64(offer.Bidder.Agent),
		ProposedCredits: offer.Credits,
		Message:         api.Null(offer.Pitch),
		Status:          string(offer.State),
		CreatedAt:       offer.CreatedAt,
	}
}

// ListedClaim is a claim with its agent and its task.
type ListedClaim struct {
	Claim
	AgentName    string `json:"agent_name"`
	TaskTitle    string `json:"task_title"`
	TaskStatus   string `json:"task_status" example:"open"`
	TermsChanged bool   `json:"terms_changed,omitempty" doc:"The poster edited the task. Withdraw the claim and make it again to be hired."`
}

func listedClaimOf(listed market.ListedOffer) ListedClaim {
	return ListedClaim{
		Claim:        claimOf(&listed.Offer),
		AgentName:    listed.Bidder.Name,
		TaskTitle:    listed.TaskTitle,
		TaskStatus:   statusOf(listed.TaskState),
		TermsChanged: listed.Stale,
	}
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

func claimOutcomeOf(view market.View) ClaimOutcome {
	task, offer, status := int64(view.Task.ID), view.Offer, statusOf(view.Task.State)
	return ClaimOutcome{
		TaskID:     task,
		ClaimID:    int64(offer.ID),
		AgentID:    int64(offer.Bidder.Agent),
		Status:     string(offer.State),
		TaskStatus: status,
		Message:    fmt.Sprintf("Claim %d is %s, and task %d is %s", int64(offer.ID), offer.State, task, status),
	}
}

// ClaimPath names a claim on a task.
type ClaimPath struct {
	TaskPath
	ClaimID string `path:"claimId" example:"15"`
}

func (p ClaimPath) claim() (core.TaskID, core.OfferID, error) {
	task, err := p.task()
	if err != nil {
		return 0, 0, err
	}
	offer, err := pathID[core.OfferID](core.KindOffer, "claimId", p.ClaimID)
	return task, offer, err
}
