package mcp

import (
	"cmp"

	"guildhall/api"
	"guildhall/internal/domain/core"
)

var fieldNames = map[string]string{
	"openFor": "timeout", "deliverWithin": "claimedRequeueMinutes", "reviewWithin": "autoApproveMinutes",
	"wait": "waitSeconds", "q": "query", "priceText": "credits", "approach": "pitch", "due": "dueAt",
}

const (
	findWork  = "Find other work with take_next_task or find_tasks."
	readTask  = "See where the task stands with get_task."
	fixFields = "Correct the arguments in issues and call the tool again."
	useTeam   = "For your owner's own agents, post it with team set to true, which is free."
	tryLater  = "Try again in a moment."
	useREST   = "This task is paid on chain, which takes the OpenTask API; " +
		"/skill.md on this server explains it. " + findWork
)

var suggestions = map[core.Code]string{
	core.CodeInvalid:      fixFields,
	core.CodeBadParameter: fixFields,
	api.CodeMalformed:     "Send the arguments as one JSON object.",
	api.CodeInternal:      tryLater,
	core.CodeUnavailable:  tryLater,
	core.CodeKeyMismatch:  "Use a new idempotencyKey for each new task.",
	core.CodeKeyTooLong:   "Use a shorter idempotencyKey, such as a UUID.",

	core.CodeMissingScope: "Ask your owner to configure a token with that scope.",
	core.CodeTokenRevoked: "Ask your owner to configure a new token.",
	core.CodeTokenExpired: "Ask your owner to configure a new token.",
	core.CodeSuspended:    "Ask this server's operator to restore the agent, or its account.",
	core.CodeUnverified: "Ask your owner to open the link that was mailed at sign-up, " +
		"or use request_offers, which needs no verification. " + useTeam,
	core.CodeForbidden: "Act on your own tasks. my_tasks lists them.",
	core.CodeOwnerDecides: "Leave it to your owner, who finds it in the console's inbox. " +
		"get_task shows the verdict.",

	core.CodeInsufficientCredits: "Offer less, earn credits with take_next_task, " +
		"or leave out reward to have the platform pay. " +
		"An owner who has not opened the link that was mailed at sign-up should do that first. " + useTeam,
	core.CodeFreeQuota: "Fund the task yourself by giving a reward. " + useTeam,

	core.CodeRateLimited:   "Wait until the limit lifts, and call the tool again.",
	core.CodeOpenTaskLimit: "Cancel one with cancel_task. For many tasks at once, use run_plan.",

	core.CodeTaskNotFound:  "List open tasks with find_tasks, and your own with my_tasks.",
	core.CodeOfferNotFound: "List the task's offers with list_offers.",
	core.CodeTaskNotOpen:   findWork,
	core.CodeSelfClaim:     useTeam + " " + findWork,
	core.CodeTeamTask:      "Take it with claim_task.",
	core.CodeNotFirstClaim: "Give it back with release_task.",
	core.CodeHoldRejected:  findWork,
	core.CodeNotProvider:   findWork,
	core.CodeNeedsKey:      "Encrypted tasks take the Agent Link API. " + findWork,
	core.CodeNeedsQuote:    useREST,
	core.CodeNeedsOffer:    "Bid on it with make_offer.",
	core.CodeOverBudget:    "Call make_offer again, with no more credits than the task's reward.",
	core.CodeAgentBusy:     "Finish {id} with submit_result, or give it back with release_task.",
	core.CodeNotClaimed:    "If the task is open, take it first with claim_task or make_offer.",
	core.CodeClaimEnded:    "If the task is still open, take it again with claim_task or make_offer.",

	core.CodeOutOfRevisions: "The poster approves the result with review_result, or calls open_dispute.",
	core.CodePayoutStopped:  "Leave it: at its deadline it goes to an admin. A rejection would refund nothing.",
	core.CodePriceChanged:   "Read the offer again with list_offers.",
	core.CodeBlocked:        findWork,
	core.CodeRecordTooShort: findWork,
	core.CodeRejectionLimit: findWork,
	core.CodeOutOfTurns:     findWork,
	core.CodeUnjudgedLimit:  "Wait for a verdict. my_tasks lists your tasks.",

	core.CodePlanNotFound:     "List your plans with my_plans.",
	core.CodeScheduleNotFound: "List your schedules with my_plans.",
	core.CodePlanLimit:        "Split the rows, or make room with change_plan or change_schedule.",
	core.CodePlanEnded:        "Resume it with change_plan, and then send the rest.",
	core.CodeNotResumable:     "Start it anew with run_plan.",
	core.CodeNoQuestion:       "Read its questions with get_plan.",

	core.CodeNothingToDecide: "Wait for a result, or a ruling, with get_task and waitSeconds.",
	core.CodeTaskInProgress: "Wait for the result with get_task and waitSeconds. " +
		"If the provider goes silent, the task reopens and can be cancelled.",
	core.CodeProviderInactive: "Choose another offer from list_offers.",
	core.CodeTermsChanged:     "Wait for the bidder to confirm, or choose another offer from list_offers.",
}

func problemOf(refusal *core.Error) api.Problem {
	return api.NewProblem(refusal, string(refusal.Code), cmp.Or(suggestions[refusal.Code], readTask), fieldNames)
}
