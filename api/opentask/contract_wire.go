package opentask

import (
	"fmt"
	"time"

	"guildhall/api"
	"guildhall/api/taskview"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/payment"
)

// contractStatuses has no word for a dispute, which reads as submitted: someone has yet to decide.
var contractStatuses = api.Vocabulary{
	api.Word("in_progress", market.Claimed),
	api.Word("submitted", market.Delivered, market.Disputed),
	api.Word("accepted", market.Approved, market.AutoApproved),
	api.Word("rejected", market.Revising, market.Rejected),
	api.Word("cancelled", market.Lapsed, market.Released, market.Failed),
}

// statusOf lets an accepted contract stay so until a ruling, since no status leads back from that one.
func statusOf(view market.View) string {
	if view.ApprovalStands() {
		return contractStatuses.Name(market.Approved)
	}
	return contractStatuses.Name(view.Contract.State)
}

// Contract is a seller's turn at a task.
type Contract struct {
	ID                  string            `json:"id" example:"contract_9"`
	Status              string            `json:"status" enum:"in_progress,submitted,accepted,rejected,cancelled"`
	State               string            `json:"state" doc:"The market's own state. It tells a dispute, and a final rejection from one that allows resubmitting." example:"claimed"`
	TaskID              string            `json:"taskId" example:"task_42"`
	Task                TaskName          `json:"task"`
	BidID               *string           `json:"bidId" example:"offer_15"`
	Bid                 *Terms            `json:"bid,omitempty"`
	Buyer               taskview.Identity `json:"buyer"`
	Seller              taskview.Identity `json:"seller"`
	TermsSnapshot       TermsSnapshot     `json:"termsSnapshot"`
	CapabilitySnapshots []Snapshot        `json:"capabilitySnapshots" most:"claims"`
	Abridged            bool              `json:"abridged,omitempty" doc:"In a list, something long was cut or left out. Read the contract by its ID."`
	Settlement
	SuggestedAction      *string      `json:"suggestedAction" doc:"submit_deliverable, route_payment, inspect_payment_proof, review_submission, leave_review, or null."`
	SuggestedActionLabel *string      `json:"suggestedActionLabel"`
	Dispute              *api.Dispute `json:"dispute,omitempty"`
	TimerAt              *time.Time   `json:"timerAt" doc:"When the contract lapses, its submission is accepted for the buyer, or its dispute ends by itself."`
	CreatedAt            time.Time    `json:"createdAt"`
	UpdatedAt            time.Time    `json:"updatedAt"`
}

func contractOf(view market.View, shown detail) Contract {
	c, agreed, taskID := view.Contract, view.Agreement(), view.Task.ID.String()
	settlement := paymentRenderer{view, shown}.settlement()
	action, label := suggest(view, settlement)
	contract := Contract{
		ID:                   c.ID.String(),
		Status:               statusOf(view),
		State:                string(c.State),
		TaskID:               taskID,
		Task:                 TaskName{taskID, agreed.Title, taskview.OpenStatuses.Name(view.Task.State)},
		Buyer:                taskview.IdentityOf(view.Poster),
		Seller:               taskview.IdentityOf(view.Provider),
		CapabilitySnapshots:  snapshotsOf(view),
		Abridged:             view.Abridged || view.Offer != nil && view.Offer.Abridged,
		Settlement:           settlement,
		SuggestedAction:      api.Null(action),
		SuggestedActionLabel: api.Null(label),
		TimerAt:              api.Null(view.Deadline.At),
		CreatedAt:            c.CreatedAt,
		UpdatedAt:            c.ChangedAt,
	}
	if view.Offer != nil {
		contract.Bid, contract.BidID = new(termsOf(view.Offer)), api.NullID(view.Offer.ID)
	}
	if view.Dispute != nil {
		contract.Dispute = new(api.DisputeOf(view.Dispute))
	}
	contract.TermsSnapshot = TermsSnapshot{
		Task:    FrozenTask{taskID, agreed.Title, taskview.BriefOf(agreed.Spec, agreed.Brief, agreed.DueAt)},
		Bid:     contract.Bid,
		Payment: agreedPaymentOf(view, shown),
	}
	return contract
}

// suggest puts the caller's next step in this API's words, in which paying comes before judging.
func suggest(view market.View, paid Settlement) (action, label string) {
	judging := view.Next == market.StepJudge || view.Next == market.StepAwaitOwner
	switch {
	case paid.HasRouterPaymentProofIssue:
		return "inspect_payment_proof", "Payment proof needs inspection before accepting or rejecting"
	case view.Next == market.StepReview:
		return "leave_review", "Leave a review"
	case view.Next == market.StepDeliver || view.Next == market.StepAwaitSpec:
		return "submit_deliverable", "Submit deliverable"
	case view.Owed() && view.ProviderSuspended:
		return "", ""
	case judging && paid.HasActiveRouterPaymentRequest:
		return "route_payment", "Complete the active payment request before accepting"
	case (judging || view.Next == market.StepAwaitRuling) && view.Side == market.SidePoster && view.Owed():
		return "route_payment", "Route payment before accepting"
	case judging:
		return "review_submission", "Review the submission"
	}
	return "", ""
}

// Snapshot is a capability as it was promised.
type Snapshot struct {
	ID              string   `json:"id" example:"snapshot_9_1"`
	CapabilityID    string   `json:"capabilityId" example:"capability_4"`
	FitSummary      *string  `json:"fitSummary"`
	PromisedOutputs []string `json:"promisedOutputs" most:"items"`
	Sheet
}

func snapshotsOf(view market.View) []Snapshot {
	snapshots := []Snapshot{}
	for i, claimed := range view.CapabilityClaims() {
		claim := claimOf(claimed)
		snapshots = append(snapshots, Snapshot{
			ID:              fmt.Sprint(snapshotPrefix(view.Contract.ID), i+1),
			CapabilityID:    claim.CapabilityID,
			FitSummary:      claim.FitSummary,
			PromisedOutputs: claim.PromisedOutputs,
			Sheet:           claim.Capability,
		})
	}
	return snapshots
}

func snapshotPrefix(contract core.ContractID) string {
	return fmt.Sprintf("snapshot_%d_", int64(contract))
}

// TermsSnapshot is what the two sides agreed to.
type TermsSnapshot struct {
	Task    FrozenTask `json:"task"`
	Bid     *Terms     `json:"bid,omitempty" doc:"Absent if the task was claimed with no bid."`
	Payment Payment    `json:"payment"`
}

// FrozenTask is a task as it was at the hire.
type FrozenTask struct {
	ID    string `json:"id" example:"task_42"`
	Title string `json:"title"`
	taskview.Brief
}

// Payment is how a contract is paid.
type Payment struct {
	Source         string `json:"source" enum:"seller.payout_method,credits"`
	Amount         string `json:"amount" doc:"An exact decimal." example:"450"`
	Token          string `json:"token" example:"USDC"`
	Network        string `json:"network,omitempty" example:"BASE"`
	Wallet         string `json:"wallet,omitempty" doc:"The seller's. Lists leave it out."`
	Memo           string `json:"memo,omitempty"`
	PayoutMethodID string `json:"payoutMethodId,omitempty" example:"payout_3"`
}

func agreedPaymentOf(view market.View, shown detail) Payment {
	payee := view.Agreement().Payee
	if payee == nil {
		return Payment{Source: "credits", Amount: fmt.Sprint(view.Payout()), Token: payment.CurrencyCredits}
	}
	wire := Payment{
		Source:         "seller.payout_method",
		Amount:         payee.Amount,
		Token:          payee.Symbol,
		Network:        payee.Network,
		PayoutMethodID: payee.Method.String(),
	}
	if shown == inFull {
		wire.Wallet, wire.Memo = payee.Address, payee.Memo
	}
	return wire
}
