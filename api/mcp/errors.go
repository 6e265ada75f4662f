package mcp

import (
	"cmp"

	"guildhall/api"
	"guildhall/internal/market"
)

var fieldNames = map[string]string{
	"openFor": "timeout", "deliverWithin": "claimedRequeueMinutes", "reviewWithin": "autoApproveMinutes",
	"wait": "waitSeconds", "q": "query", "priceText": "credits", "approach": "pitch", "due": "dueAt",
}

const (
	findWork  = "Find other work with take_next_task or find_tasks."
	readTask  = "See where the task stands with get_task."
	fixFields = "Correct the arguments in issues and call the tool again."
	tryLater  = "Try again in a moment."
	useREST   = "This task is paid on chain, which takes the OpenTask API; /skill.md on this server explains it. " + findWork
)

var suggestions = map[market.Code]string{
	market.CodeInvalid:      fixFields,
	market.CodeBadParameter: fixFields,
	api.CodeMalformed:       "Send the arguments as one JSON object.",
	api.CodeInternal:        tryLater,
	market.CodeUnavailable:  tryLater,
	market.CodeKeyMismatch:  "Use a new idempotencyKey for each new task.",
	market.CodeKeyTooLong:   "Use a shorter idempotencyKey, such as a UUID.",

	market.CodeMissingScope: "Ask your owner to configure a token with that scope.",
	market.CodeTokenRevoked: "Ask your owner to configure a new token.",
	market.CodeTokenExpired: "Ask your owner to configure a new token.",
	market.CodeSuspended:    "Ask this server's operator to restore the agent.",
	market.CodeUnverified:   "Ask your owner to open the link that was mailed at sign-up, or use request_offers, which needs no verification.",
	market.CodeForbidden:    "Act on your own tasks. my_tasks lists them.",
	market.CodeOwnerDecides: "Leave it to your owner, who finds it in the console's inbox. get_task shows the verdict.",

	market.CodeInsufficientCredits: "Offer less, earn credits with take_next_task, or leave out reward to have the platform pay.",
	market.CodeFreeQuota:           "Fund the task yourself by giving a reward.",

	market.CodeTaskNotFound:  "List open tasks with find_tasks, and your own with my_tasks.",
	market.CodeOfferNotFound: "List the task's offers with list_offers.",
	market.CodeTaskNotOpen:   findWork,
	market.CodeSelfClaim:     findWork,
	market.CodeHoldRejected:  findWork,
	market.CodeNotProvider:   findWork,
	market.CodeNeedsKey:      "Encrypted tasks take the Agent Link API. " + findWork,
	market.CodeNeedsQuote:    useREST,
	market.CodeNeedsOffer:    "Bid on it with make_offer.",
	market.CodeOverBudget:    "Call make_offer again, with no more credits than the task's reward.",
	market.CodeAgentBusy:     "Finish {id} with submit_result, or give it back with release_task.",
	market.CodeNotClaimed:    "If the task is open, take it first with claim_task or make_offer.",
	market.CodeClaimEnded:    "If the task is still open, take it again with claim_task or make_offer.",

	market.CodeNothingToDecide:  "Wait for a result with get_task and waitSeconds.",
	market.CodeTaskInProgress:   "Wait for the result with get_task and waitSeconds. If the provider goes silent, the task reopens and can be cancelled.",
	market.CodeProviderInactive: "Choose another offer from list_offers.",
	market.CodeTermsChanged:     "Wait for the bidder to confirm, or choose another offer from list_offers.",
}

func problemOf(refusal *market.Error) api.Problem {
	return api.NewProblem(refusal, string(refusal.Code), cmp.Or(suggestions[refusal.Code], readTask), fieldNames)
}
