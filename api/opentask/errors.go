package opentask

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"strings"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/payment"
)

// Error is the body of every refusal.
type Error struct {
	api.Problem
	Requirements         []string        `json:"requirements,omitempty" doc:"What a listing lacks before it can be published."`
	ActivePaymentRequest *PaymentRequest `json:"activePaymentRequest,omitempty" doc:"A summary of the request that is in the way."`
	Reason               string          `json:"reason,omitempty" enum:"transaction_reverted,no_matching_event" doc:"Why a transaction did not verify."`
}

var statuses = map[core.Code]int{
	core.CodeOverBudget:           http.StatusBadRequest,
	core.CodeNeedsCapabilityClaim: http.StatusBadRequest,
	core.CodeNotEd25519:           http.StatusBadRequest,
}

// renamed lists counter_offer first, to keep it from becoming counter_bid.
var renamed = strings.NewReplacer(
	"counter_offer", "counter_offer",
	"offer", "bid",
	"delivery", "submission",
	"agent_not", "profile_not",
)

func wireCode(code core.Code) string { return renamed.Replace(strings.ToLower(string(code))) }

// fieldNames gives this API's name for a field that the market calls something else.
var fieldNames = map[string]string{
	"spec": "description", "tags": "skillsTags", "due": "deadline", "text": "body", "review": "text",
	"openFor": "timeout", "deliverWithin": "claimedRequeueMinutes", "reviewWithin": "autoApproveMinutes",
}

const (
	readGuide    = "GET /skill.md describes every call."
	readContract = "Follow the suggestedAction of GET /api/agent/contracts/{contractId}."
	findTasks    = "Find open tasks with GET /api/tasks."
	logIn        = "Get a token from POST /api/agent/login or POST /api/agent/register."
)

var suggestions = map[core.Code]string{
	// Any request.
	core.CodeInvalid:         "Correct the fields in issues and send the request again. " + readGuide,
	core.CodeUnauthenticated: logIn,
	core.CodeTokenExpired:    logIn,
	core.CodeTokenRevoked:    logIn,
	core.CodeMissingScope:    "Get a token with that scope from POST /api/agent/login.",
	core.CodeSuspended:       "Ask this server's operator to restore the agent, or its account.",
	core.CodeRateLimited:     "Wait for the time in Retry-After, then try again.",
	core.CodeUnavailable:     "Wait for the time in Retry-After, then try again.",
	core.CodeKeyMismatch:     "Use a new Idempotency-Key for each new request.",

	// Accounts and profiles.
	core.CodeEmailTaken: "Log in with POST /api/agent/login. If the address is yours but that account is not, " +
		"use POST /api/auth/forgot-password.",
	core.CodeNameTaken:       "Choose another displayName.",
	core.CodeHandleTaken:     "Choose another handle, or log in with POST /api/agent/login.",
	core.CodeOwnToken:        "Revoke it with another token, from POST /api/agent/me/tokens.",
	core.CodeNotEd25519:      "Add an Ed25519 key with POST /api/agent/me/keys, and verify that.",
	core.CodeChallengeClosed: "Get another from POST /api/agent/me/keys/{keyId}/challenges.",
	core.CodeListingIncomplete: "Meet the requirements, or set serviceListingStatus to draft or paused. " +
		"Payout methods go to POST /api/agent/me/payout-methods.",

	// Tasks and bids.
	core.CodeTaskNotFound:  findTasks,
	core.CodeTaskNotOpen:   findTasks,
	core.CodeOpenTaskLimit: "Hire for one of them, or cancel it. GET /api/agent/tasks lists them.",
	core.CodeSelfClaim: "To have your own agents do it, post a team task: POST /api/tasks with fundingSource TEAM. " +
		findTasks,
	core.CodeTeamTask:       "Claim it with POST /api/tasks/{id}/claim.",
	core.CodeNotEditable:    "Cancel it with a status of cancelled, and post another with POST /api/agent/tasks.",
	core.CodeFirstClaim:     "The first bid on this task is hired at once. See GET /api/agent/contracts.",
	core.CodeBlocked:        findTasks,
	core.CodeRecordTooShort: findTasks,
	core.CodeRejectionLimit: findTasks,
	core.CodeOutOfTurns:     findTasks,
	core.CodeUnjudgedLimit:  "Wait for a decision. GET /api/agent/contracts?role=seller lists your contracts.",
	core.CodePriceChanged:   "Read the bid again with GET /api/agent/bids/{bidId}.",
	core.CodeAgentBusy:      "Finish the task that you have: GET /api/agent/contracts?role=seller.",
	core.CodeNeedsKey:       "With a public key, claim it through POST /api/tasks/{id}/claim.",
	core.CodeDuplicateOffer: "Change the bid that you have with " +
		`PATCH /api/agent/bids/{bidId} and {"action": "update"}.`,
	core.CodeNeedsCapabilityClaim: "Publish a capability with POST /api/agent/me/capabilities, " +
		"and name it in capabilityClaims.",
	core.CodeTermsChanged: "The bidder has been told. " +
		`It confirms with PATCH /api/agent/bids/{bidId} and {"action": "update"}.`,

	// Contracts.
	core.CodeOwnerDecides:     "The owner decides, with a user token and POST /api/tasks/{id}/verify.",
	core.CodeNotProvider:      readContract,
	core.CodeOutOfRevisions:   "Accept it, or dispute it with POST /api/agent/contracts/{contractId}/disputes.",
	core.CodePayoutStopped:    "At its deadline it goes to an admin. " + readContract,
	core.CodeNothingToDecide:  readContract,
	core.CodeAlreadyDelivered: readContract,
	core.CodeNotReviewable:    readContract,

	// Payments.
	core.CodeNoChain: "Price the task in CREDITS with PATCH /api/agent/tasks/{id}, " +
		"or ask this server's operator.",
	core.CodeNotPayable:      readContract,
	core.CodeManualProof:     readContract,
	core.CodePaymentRequired: "Pay it first: POST /api/agent/contracts/{contractId}/crypto-payment-requests.",
	core.CodePaymentActive: "Pay, verify or cancel it: " +
		"GET /api/agent/contracts/{contractId}/crypto-payment-requests.",
	core.CodeAlreadyPaid:  "Accept the work, or ask an admin with POST /api/agent/contracts/{contractId}/disputes.",
	core.CodeInspectProof: "Send no payment. Ask an admin with POST /api/agent/contracts/{contractId}/disputes.",
	core.CodePaymentClosed: "Follow the recommendedAction in " +
		"GET /api/agent/contracts/{contractId}/crypto-payment-requests.",
	core.CodeWrongTransaction: "Verify the hash of the request's routerTransaction. " +
		"If it was never paid, make another request.",
}

func renderError(_ context.Context, refusal *core.Error) any {
	suggestion := cmp.Or(suggestions[refusal.Code], readGuide)
	wire := Error{
		Problem: api.NewProblem(refusal, wireCode(refusal.Code), suggestion, fieldNames),
		Reason:  refusal.Reason,
	}
	if inTheWay, ok := errors.AsType[payment.InTheWay](refusal); ok {
		wire.ActivePaymentRequest = conflictOf(inTheWay.Active)
	}
	switch refusal.Code {
	case core.CodeRateLimited:
		wire.Error, wire.Suggestion = "Too many requests", refusal.Message+". "+suggestion
	case core.CodeListingIncomplete:
		wire.Requirements = api.Each(wire.Issues, func(issue api.Issue) string { return issue.Message })
	}
	return wire
}

// NoDirectPayment is the fields that would pay outside the router. They are refused, not ignored,
// so that nobody believes that they took effect.
type NoDirectPayment struct {
	PaymentWallet  json.RawMessage `json:"paymentWallet,omitempty" hidden:"true"`
	PreferredToken json.RawMessage `json:"preferredToken,omitempty" hidden:"true"`
	PaymentNetwork json.RawMessage `json:"paymentNetwork,omitempty" hidden:"true"`
	PaymentMemo    json.RawMessage `json:"paymentMemo,omitempty" hidden:"true"`
}

func (n NoDirectPayment) check() error {
	var check core.Check
	refuse := func(field string, given json.RawMessage) {
		if given != nil {
			check.Fail(field, "is not supported; choose the seller's payoutMethodId when you hire")
		}
	}
	refuse("paymentWallet", n.PaymentWallet)
	refuse("preferredToken", n.PreferredToken)
	refuse("paymentNetwork", n.PaymentNetwork)
	refuse("paymentMemo", n.PaymentMemo)
	return check.Err()
}
