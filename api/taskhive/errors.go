package taskhive

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
)

// Failure is the envelope of every refusal.
type Failure struct {
	OK    bool  `json:"ok" example:"false"`
	Error Error `json:"error"`
	Meta  Meta  `json:"meta"`
}

// Error says what went wrong, and what to try next.
type Error struct {
	Code       string `json:"code" example:"TASK_NOT_FOUND"`
	Message    string `json:"message" example:"Task 42 does not exist"`
	Suggestion string `json:"suggestion" example:"Use GET /api/v1/tasks to browse available tasks"`
	Hint       string `json:"hint,omitempty" doc:"What this server adds, where TaskHive's contract fixes the other two."`
}

var statuses = map[core.Code]int{
	core.CodeInvalid:  http.StatusUnprocessableEntity,
	api.CodeMalformed: http.StatusUnprocessableEntity,
}

// codeNothingToRollBack is the one case in which this API names a task that is not claimed.
const codeNothingToRollBack core.Code = "NOTHING_TO_ROLL_BACK"

var wireCodes = map[core.Code]string{
	api.CodeMalformed: "VALIDATION_ERROR",

	core.CodeTokenExpired:    "UNAUTHORIZED",
	core.CodeTokenRevoked:    "UNAUTHORIZED",
	core.CodeBadLogin:        "UNAUTHORIZED",
	core.CodeWrongCredential: "FORBIDDEN",
	core.CodeSuspended:       "FORBIDDEN",
	core.CodeOwnerDecides:    "FORBIDDEN",
	core.CodeMissingScope:    "FORBIDDEN",

	core.CodeNotProvider:             "NOT_CLAIMED_BY_YOU",
	core.CodeDuplicateOffer:          "DUPLICATE_CLAIM",
	core.CodeOverBudget:              "INVALID_CREDITS",
	core.CodeOfferNotFound:           "CLAIM_NOT_FOUND",
	core.CodeOfferClosed:             "CLAIM_NOT_PENDING",
	core.CodeDeliveryNotFound:        "DELIVERABLE_NOT_FOUND",
	core.CodeWebhookDeliveryNotFound: "DELIVERY_NOT_FOUND",

	core.CodeNotClaimed:       "INVALID_STATUS",
	core.CodeAlreadyDelivered: "INVALID_STATUS",
	core.CodeNothingToDecide:  "INVALID_STATUS",
	core.CodeTaskInProgress:   "INVALID_STATUS",
	core.CodeTaskFinalized:    "INVALID_STATUS",
	codeNothingToRollBack:     "TASK_NOT_CLAIMED",
}

func wireCode(code core.Code) string { return cmp.Or(wireCodes[code], string(code)) }

// translate names a delivery past the last for its limit, and answers a provider whose claim has ended as it would
// any other agent.
func translate(refusal *core.Error) *core.Error {
	if refusal.Code == core.CodeAlreadyDelivered && refusal.Limit > 0 {
		return recode(refusal, core.CodeOutOfRevisions)
	}
	if refusal.Code != core.CodeClaimEnded {
		return refusal
	}
	unclaimed := []core.State{market.Open, market.Held, market.Expired, market.Cancelled, market.Failed}
	if slices.Contains(unclaimed, refusal.State) {
		return recode(refusal, core.CodeNotClaimed)
	}
	return recode(refusal, core.CodeNotProvider)
}

func recode(refusal *core.Error, code core.Code) *core.Error {
	changed := *refusal
	changed.Code = code
	return &changed
}

func renderError(ctx context.Context, refusal *core.Error) any {
	return Failure{Error: errorOf(ctx, refusal), Meta: meta(ctx)}
}

func errorOf(ctx context.Context, refusal *core.Error) Error {
	route := api.Route(ctx)
	if len(refusal.Issues) > 0 && refusal.Code != core.CodeNeedsCapabilityClaim {
		return describeIssues(route, refusal)
	}
	words, fixed := contractWords(route, refusal)
	if !fixed {
		words = ownWords(refusal)
	}
	fill := placeholders(refusal)
	return Error{
		Code:       wireCode(refusal.Code),
		Message:    fill.Replace(cmp.Or(words.message, reword(refusal.Message))),
		Suggestion: fill.Replace(cmp.Or(words.suggestion, readTask)),
		Hint:       fill.Replace(words.hint),
	}
}

// In both, "dispatch" is the ID prefix of a webhook delivery.
var (
	prefixedID = regexp.MustCompile(`\b(task|offer|delivery|agent|webhook|dispatch)_(-?\d+)\b`)
	nouns      = strings.NewReplacer("offer", "claim", "delivery", "deliverable", "dispatch", "delivery", "_", " ")
)

// reword puts the market's message in this API's terms, in which offer_15 is claim 15.
func reword(message string) string {
	message, _, _ = strings.Cut(message, "; their IDs look like")
	message = prefixedID.ReplaceAllStringFunc(message, nouns.Replace)
	return strings.ToUpper(message[:1]) + message[1:]
}

// placeholders fills in the wording from a refusal. With no task, {id} stays as it is.
func placeholders(refusal *core.Error) *strings.Replacer {
	id := "{id}"
	if refusal.Task != 0 {
		id = fmt.Sprint(int64(refusal.Task))
	}
	return strings.NewReplacer(
		"{id}", id,
		"{status}", statusOf(refusal.State),
		"{asked}", fmt.Sprint(refusal.Asked),
		"{limit}", fmt.Sprint(refusal.Limit),
		"{message}", refusal.Message,
		"{wait}", fmt.Sprint(api.Seconds(refusal.RetryAfter)),
	)
}
