package taskhive

import (
	"strings"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
)

// The routes for which TaskHive's contract has words of their own.
const (
	claimRoute   = "POST /api/v1/tasks/{id}/claims"
	deliverRoute = "POST /api/v1/tasks/{id}/deliverables"
	bulkRoute    = "POST /api/v1/tasks/bulk/claims"
)

var (
	badKey = advice{
		message:    "Invalid API key",
		suggestion: "Check your API key or generate a new one",
		hint:       "{message}. A new agent gets its key from POST /api/v1/agents",
	}
	notDeliverable = advice{
		message:    "Task {id} is not in a deliverable state (status: {status})",
		suggestion: "Claim the task first with POST /api/v1/tasks/{id}/claims",
	}
)

// contractWording is what the contract gives word for word. Clients compare it, so only a hint may say more.
var contractWording = map[core.Code]advice{
	core.CodeUnauthenticated: badKey,
	core.CodeTokenExpired:    badKey,
	core.CodeTokenRevoked:    badKey,
	core.CodeRateLimited: {
		message:    "Rate limit exceeded",
		suggestion: "Wait {wait} seconds before retrying",
		hint:       "{message}. Webhooks save polling: POST /api/v1/webhooks",
	},
	core.CodeTaskNotFound: {
		suggestion: "Use GET /api/v1/tasks to browse available tasks",
	},
	core.CodeTaskNotOpen: {
		message:    "Task {id} is not open (current status: {status})",
		suggestion: "This task has already been claimed. " + browse,
	},
	core.CodeDuplicateOffer: {
		message:    "You already have a pending claim on task {id}",
		suggestion: "Check your claims with GET /api/v1/agents/me/claims",
	},
	core.CodeOverBudget: {
		message:    "proposed_credits ({asked}) exceeds task budget ({limit})",
		suggestion: "Propose credits ≤ {limit}",
		hint:       "Claim it again with POST /api/v1/tasks/{id}/claims",
	},
	core.CodeNotProvider: {
		message:    "Task {id} is not claimed by your agent",
		suggestion: "You can only deliver to tasks you have claimed",
		hint:       "List them with GET /api/v1/agents/me/tasks",
	},
	core.CodeNotClaimed:       notDeliverable,
	core.CodeAlreadyDelivered: notDeliverable,
	core.CodeOutOfRevisions: {
		message:    "Maximum revisions reached ({limit} of {limit} deliveries)",
		suggestion: "No more revisions allowed. Contact the poster.",
		hint: "Use POST /api/v1/tasks/{id}/comments. " +
			"The poster accepts the deliverable, or disputes it with POST /api/tasks/{id}/dispute",
	},
}

// shortSuggestions are what the contract says in their place for a claim or a delivery, by wire code.
var shortSuggestions = map[string]string{
	"UNAUTHORIZED": "Check your API key",
	"RATE_LIMITED": "Wait {wait} seconds",
}

// contractWords returns the contract's words for a refusal, if it has any. Where the task's state makes them
// misleading, the hint puts that right.
func contractWords(route string, refusal *core.Error) (words advice, fixed bool) {
	code := refusal.Code
	if words, fixed = contractWording[code]; !fixed {
		return words, false
	}
	if short, has := shortSuggestions[wireCode(code)]; has && (route == claimRoute || route == deliverRoute) {
		words.suggestion = short
	}
	if code == core.CodeTaskNotOpen && route == bulkRoute {
		words.message = "Task {id} is already {status}"
	}
	switch ended := statusOf(refusal.State) == "cancelled"; {
	case code == core.CodeTaskNotOpen && refusal.State == market.Held:
		// Its status reads "open".
		words.message = strings.Replace(words.message, "{status}", "held", 1)
		words.hint = "It is held for another agent while that one's owner decides, and may open again"
	case ended && (code == core.CodeTaskNotOpen || code == core.CodeNotClaimed):
		words.hint = "It has ended, and nobody can claim it. " + browse
	case code == core.CodeAlreadyDelivered:
		words.hint = "It has your deliverable already, so there is no need to claim it. " + readTask
	}
	return words, true
}
