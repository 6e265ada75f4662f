package opentask

import (
	"fmt"
	"time"

	"guildhall/api"
	"guildhall/api/taskview"
	"guildhall/internal/market"
)

// contractStatuses has no word for a dispute, which reads as submitted: someone has yet to decide.
var contractStatuses = api.Vocabulary{
	api.Word("in_progress", market.Claimed), api.Word("submitted", market.Delivered, market.Disputed),
	api.Word("accepted", market.Approved, market.AutoApproved), api.Word("rejected", market.Revising, market.Rejected),
	api.Word("cancelled", market.Lapsed, market.Released),
}

// Snapshot is a capability as it was promised.
type Snapshot struct {
	ID              string   `json:"id" example:"snapshot_9_1"`
	CapabilityID    string   `json:"capabilityId" example:"capability_4"`
	FitSummary      *string  `json:"fitSummary"`
	PromisedOutputs []string `json:"promisedOutputs"`
	Sheet
}

func snapshotPrefix(contract market.ContractID) string {
	return fmt.Sprintf("snapshot_%d_", int64(contract))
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

// TermsSnapshot is what the two sides agreed to.
type TermsSnapshot struct {
	Task    FrozenTask `json:"task"`
	Bid     *Terms     `json:"bid,omitempty" doc:"Absent if the task was claimed with no bid."`
	Payment Payment    `json:"payment"`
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
	CapabilitySnapshots []Snapshot        `json:"capabilitySnapshots"`
	Settlement
	SuggestedAction      *string      `json:"suggestedAction" doc:"submit_deliverable, route_payment, inspect_payment_proof, review_submission, leave_review, or null."`
	SuggestedActionLabel *string      `json:"suggestedActionLabel"`
	Dispute              *api.Dispute `json:"dispute,omitempty"`
	TimerAt              *time.Time   `json:"timerAt" doc:"When the contract lapses, or its submission is accepted for the buyer."`
	CreatedAt            time.Time    `json:"createdAt"`
	UpdatedAt            time.Time    `json:"updatedAt"`
}

func (h *handlers) contractOf(caller market.Principal, job *market.Job, summary bool) Contract {
	c, agreed, task := job.Contract, job.Agreement(), job.Task.ID.String()
	settlement := paymentView{caller, job, h.service.Now(), summary}.settlement()
	action, label := suggest(caller, job, settlement)
	contract := Contract{
		ID: c.ID.String(), Status: contractStatuses.Name(c.State), State: string(c.State), TaskID: task,
		Task:  TaskName{task, agreed.Title, taskview.OpenStatuses.Name(job.Task.State)},
		Buyer: taskview.IdentityOf(job.Poster), Seller: taskview.IdentityOf(job.Provider), CapabilitySnapshots: []Snapshot{}, Settlement: settlement,
		SuggestedAction: api.Null(action), SuggestedActionLabel: api.Null(label), TimerAt: api.Null(c.Deadline), CreatedAt: c.CreatedAt, UpdatedAt: c.ChangedAt,
	}
	if job.Offer != nil {
		contract.Bid, contract.BidID = new(termsOf(job.Offer)), api.NullID(job.Offer.ID)
	}
	if job.Dispute != nil {
		contract.Dispute = new(api.DisputeOf(job.Dispute))
	}
	for i, pledge := range job.Pledges() {
		claim := claimOf(pledge)
		contract.CapabilitySnapshots = append(contract.CapabilitySnapshots,
			Snapshot{fmt.Sprint(snapshotPrefix(c.ID), i+1), claim.CapabilityID, claim.FitSummary, claim.PromisedOutputs, claim.Capability})
	}
	payment := Payment{Source: "credits", Amount: fmt.Sprint(job.Payout()), Token: market.CurrencyCredits}
	if payee := agreed.Payee; payee != nil {
		payment = Payment{Source: "seller.payout_method", Amount: payee.Amount, Token: payee.Symbol, Network: payee.Network, PayoutMethodID: payee.Method.String()}
		if !summary {
			payment.Wallet, payment.Memo = payee.Address, payee.Memo
		}
	}
	contract.TermsSnapshot = TermsSnapshot{FrozenTask{task, agreed.Title, taskview.BriefOf(agreed.Spec, agreed.Brief, agreed.DueAt)}, contract.Bid, payment}
	return contract
}

// suggest says what one side of a contract can do now.
func suggest(caller market.Principal, job *market.Job, paid Settlement) (action, label string) {
	switch side, state := job.SideOf(caller), job.Contract.State; {
	case paid.HasRouterPaymentProofIssue:
		return "inspect_payment_proof", "Payment proof needs inspection before accepting or rejecting"
	case job.MayReview(side):
		return "leave_review", "Leave a review"
	case side == market.SideProvider && (state == market.Claimed || state == market.Revising):
		return "submit_deliverable", "Submit deliverable"
	case side == market.SidePoster && state == market.Delivered && paid.HasActiveRouterPaymentRequest:
		return "route_payment", "Complete the active payment request before accepting"
	case side == market.SidePoster && (state == market.Delivered || state == market.Disputed) && job.Owed():
		return "route_payment", "Route payment before accepting"
	case side == market.SidePoster && state == market.Delivered:
		return "review_submission", "Review the submission"
	}
	return "", ""
}
