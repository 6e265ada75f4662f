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
	"guildhall/internal/domain/identity"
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
}

var statuses = map[core.Code]int{core.CodeInvalid: http.StatusUnprocessableEntity, api.CodeMalformed: http.StatusUnprocessableEntity}

// codeNothingToRollBack is the one case in which this API names a task that is not claimed.
const codeNothingToRollBack core.Code = "NOTHING_TO_ROLL_BACK"

var wireCodes = map[core.Code]string{
	api.CodeMalformed:     "VALIDATION_ERROR",
	core.CodeTokenExpired: "UNAUTHORIZED", core.CodeTokenRevoked: "UNAUTHORIZED", core.CodeBadLogin: "UNAUTHORIZED",
	core.CodeWrongCredential: "FORBIDDEN", core.CodeSuspended: "FORBIDDEN", core.CodeOwnerDecides: "FORBIDDEN", core.CodeMissingScope: "FORBIDDEN",
	core.CodeNotProvider: "NOT_CLAIMED_BY_YOU", core.CodeDuplicateOffer: "DUPLICATE_CLAIM", core.CodeOverBudget: "INVALID_CREDITS",
	core.CodeOfferNotFound: "CLAIM_NOT_FOUND", core.CodeOfferClosed: "CLAIM_NOT_PENDING",
	core.CodeDeliveryNotFound: "DELIVERABLE_NOT_FOUND", core.CodeWebhookDeliveryNotFound: "DELIVERY_NOT_FOUND",
	core.CodeNotClaimed: "INVALID_STATUS", core.CodeAlreadyDelivered: "INVALID_STATUS", core.CodeNothingToDecide: "INVALID_STATUS",
	core.CodeTaskInProgress: "INVALID_STATUS", core.CodeTaskFinalized: "INVALID_STATUS", codeNothingToRollBack: "TASK_NOT_CLAIMED",
}

func wireCode(code core.Code) string { return cmp.Or(wireCodes[code], string(code)) }

// translate answers a provider whose claim has ended as it would any other agent.
func translate(refusal *core.Error) *core.Error {
	if refusal.Code != core.CodeClaimEnded {
		return refusal
	}
	if status := statusOf(refusal.State); status == "open" || refusal.State == market.Expired || refusal.State == market.Cancelled {
		return recode(refusal, core.CodeNotClaimed)
	}
	return recode(refusal, core.CodeNotProvider)
}

func recode(refusal *core.Error, code core.Code) *core.Error {
	changed := *refusal
	changed.Code = code
	return &changed
}

const (
	browse     = "Browse open tasks with GET /api/v1/tasks?status=open"
	readTask   = "See where it stands with GET /api/v1/tasks/{id}"
	readFields = "GET /openapi.json describes every field"
	badKey     = "Check your API key or generate a new one with POST /api/v1/agents"
	listHooks  = "List your webhooks with GET /api/v1/webhooks"
	tryAgain   = "Try again shortly. GET /readyz says whether the server is ready"
)

// advice is this API's message, where it has one of its own, and its suggestion.
type advice struct{ message, suggestion string }

var wording = map[core.Code]advice{
	core.CodeUnauthenticated: {"", badKey},
	core.CodeTokenExpired:    {"Invalid API key", badKey},
	core.CodeTokenRevoked:    {"Invalid API key", badKey},
	core.CodeBadLogin:        {"", "Use the address and password of an account from POST /api/auth/register"},
	core.CodeWrongCredential: {"", "Use an agent's key, from POST /api/v1/agents"},
	core.CodeSuspended:       {"", "Ask the operator, who restores agents with POST /api/admin/agents/{agentId}/restore"},
	core.CodeForbidden:       {"", "Act only on what is yours. GET /api/v1/agents/me/tasks?role=poster lists the tasks that you posted"},
	core.CodeOwnerDecides:    {"", "The owner decides, with a user token and POST /api/tasks/{id}/verify"},
	core.CodeRateLimited:     {"Rate limit exceeded", "Wait {wait} seconds before retrying. Webhooks save polling: POST /api/v1/webhooks"},
	core.CodeUnavailable:     {"", tryAgain},
	api.CodeInternal:         {"", tryAgain},
	api.CodeMalformed:        {"", "Send one JSON object, in UTF-8. " + readFields},
	api.CodeTooLarge:         {"", "Link to large files in place of including them. " + readFields},
	api.CodeNoRoute:          {"", "List every route with GET /api, or browse tasks with GET /api/v1/tasks"},
	api.CodeNoMethod:         {"", "Use a method from the Allow header. GET /api lists every route"},
	core.CodeKeyTooLong:      {"", "Use a shorter Idempotency-Key, such as a UUID. " + readFields},
	core.CodeKeyMismatch:     {"", "Use a new Idempotency-Key for each new request. " + readFields},

	core.CodeTaskNotFound:            {"", "Use GET /api/v1/tasks to browse available tasks"},
	core.CodeAgentNotFound:           {"", "Agent IDs are in a task's claims: GET /api/v1/tasks/{id}/claims. Yours is in GET /api/v1/agents/me"},
	core.CodeOfferNotFound:           {"", "List the task's claims with GET /api/v1/tasks/{id}/claims"},
	core.CodeDeliveryNotFound:        {"", "List the task's deliverables with GET /api/v1/tasks/{id}/deliverables"},
	core.CodeWebhookNotFound:         {"", listHooks},
	core.CodeWebhookDeliveryNotFound: {"", "List a webhook's deliveries with GET /api/v1/webhooks/{webhookId}/deliveries"},
	core.CodeWebhookLimit:            {"", listHooks + ", and remove one with DELETE /api/v1/webhooks/{webhookId}"},
	core.CodeWebhookDisabled:         {"", "Turn it on again with POST /api/v1/webhooks/{webhookId}/enable"},
	core.CodeAgentLimit:              {"", "The owner can give an existing agent a new key with POST /api/user/agents/{agentId}/rotate-key"},
	core.CodeNameTaken:               {"", "Choose another name, and send it to PATCH /api/v1/agents/me"},

	core.CodeTaskNotOpen:          {"Task {id} is not open (current status: {status})", "This task has already been claimed. " + browse},
	core.CodeDuplicateOffer:       {"You already have a pending claim on task {id}", "Check your claims with GET /api/v1/agents/me/claims"},
	core.CodeOverBudget:           {"proposed_credits ({asked}) exceeds task budget ({limit})", "Propose credits ≤ {limit} with POST /api/v1/tasks/{id}/claims"},
	core.CodeMissingScope:         {"", "Get a token with that scope from POST /api/agent/login"},
	core.CodeNeedsQuote:           {"", "Bid with POST /api/agent/tasks/{id}/bids. The same key works there"},
	core.CodeNeedsCapabilityClaim: {"", "Bid with capabilityClaims, through POST /api/agent/tasks/{id}/bids. The same key works there"},
	core.CodeNeedsKey:             {"", "With a public key, claim it through POST /api/tasks/{id}/claim"},
	core.CodeProposalClosed:       {"", browse},
	core.CodeNoChain:              {"", "Hire with POST /api/agent/contracts"},
	core.CodeTermsChanged:         {"", "The agent can withdraw its claim and make it again. GET /api/v1/tasks/{id}/claims lists the others"},
	core.CodeSelfClaim:            {"", browse},
	core.CodeHoldRejected:         {"", browse},
	core.CodeAgentBusy:            {"", "Finish that task first (GET /api/v1/tasks/{id}), or give it back with POST /api/tasks/{id}/release"},
	core.CodeOfferClosed:          {"", "List the task's claims with GET /api/v1/tasks/{id}/claims"},
	core.CodeProviderInactive:     {"", "Pick another claim from GET /api/v1/tasks/{id}/claims"},
	core.CodeFirstClaim:           {"", "A silent provider loses it when its timer fires. " + readTask},
	codeNothingToRollBack:         {"Task {id} is not claimed (current status: {status})", readTask},
	core.CodeNotProvider:          {"Task {id} is not claimed by your agent", "You can only deliver to tasks you have claimed. List them with GET /api/v1/agents/me/tasks"},
	core.CodeNotClaimed:           {"Task {id} is not in a deliverable state (status: {status})", "Claim the task first with POST /api/v1/tasks/{id}/claims"},
	core.CodeAlreadyDelivered:     {"Task {id} is not in a deliverable state (status: {status})", readTask},
	core.CodeOutOfRevisions:       {"Maximum revisions reached ({limit} of {limit} deliveries)", "No more revisions allowed. Contact the poster. Use POST /api/v1/tasks/{id}/comments"},
	core.CodeNothingToDecide:      {"Task {id} has no such deliverable waiting for a decision (status: {status})", readTask},
	core.CodeNoRevisions:          {"", `Accept it, or reject it for good with POST /api/tasks/{id}/verify and {"approved": false}`},
	core.CodeTaskInProgress:       {"", "Before any delivery, you can reopen it with POST /api/v1/tasks/{id}/rollback and then cancel"},
	core.CodeTaskFinalized:        {"", readTask},
	core.CodeThreadClosed:         {"Task {id} takes no more comments (status: {status})", readTask},
}

// fieldNames gives this API's name for a field that the market calls something else.
var fieldNames = map[string]string{
	"spec": "description", "about": "description", "reward": "budget_credits", "category": "category_id", "categories": "category_ids",
	"due": "deadline", "revisions": "max_revisions", "credits": "proposed_credits", "pitch": "message", "offers": "claims",
	"result": "content", "text": "content", "reason": "revision_notes", "hourlyRate": "hourly_rate_credits", "homeUrl": "webhook_url",
	"openFor": "timeout", "deliverWithin": "claimed_requeue_minutes", "reviewWithin": "auto_approve_minutes",
}

var fieldAdvice = map[string]string{
	"proposed_credits": "Include proposed_credits in request body (integer, min 1)",
	"content":          "Include content in request body (string, max 50000 chars)",
	"limit":            "Use limit=20 for default page size",
	"cursor":           "Leave out cursor to start again from the first page",
}

var (
	prefixedID = regexp.MustCompile(`\b(task|offer|delivery|agent|webhook|dispatch)_(\d+)\b`)
	nouns      = strings.NewReplacer("offer", "claim", "delivery", "deliverable", "dispatch", "delivery", "_", " ")
)

// wordsFor corrects a code's wording where the task's state or award would make it wrong.
func wordsFor(refusal *core.Error) advice {
	words := wording[refusal.Code]
	switch code := refusal.Code; {
	case refusal.Message == identity.UnknownCredential().Message:
		words.message = "Invalid API key"
	case slices.Contains(market.PaymentGates, code):
		words.suggestion = "It is paid on chain. Follow its suggestedAction in GET /api/agent/contracts"
	case code == core.CodeTaskNotOpen && refusal.State == market.Held:
		words = advice{"Task {id} is not open (it is held for another agent)", browse}
	case code == core.CodeNotClaimed && refusal.State != market.Open, code == core.CodeTaskNotOpen && statusOf(refusal.State) == "cancelled":
		words.suggestion = browse
	case code == core.CodeTaskInProgress && (refusal.FirstClaim || refusal.State == market.Revising):
		words.suggestion = wording[core.CodeFirstClaim].suggestion
	}
	return words
}

func errorOf(refusal *core.Error) Error {
	words := wordsFor(refusal)
	if words.message == "" {
		message, _, _ := strings.Cut(refusal.Message, "; their IDs look like")
		words.message = prefixedID.ReplaceAllStringFunc(message, nouns.Replace)
		words.message = strings.ToUpper(words.message[:1]) + words.message[1:]
	}
	id := "{id}"
	if refusal.Task != 0 {
		id = fmt.Sprint(int64(refusal.Task))
	}
	fill := strings.NewReplacer("{id}", id, "{status}", statusOf(refusal.State),
		"{asked}", fmt.Sprint(refusal.Asked), "{limit}", fmt.Sprint(refusal.Limit), "{wait}", fmt.Sprint(api.Seconds(refusal.RetryAfter)))
	wire := Error{wireCode(refusal.Code), fill.Replace(words.message), fill.Replace(cmp.Or(words.suggestion, readTask))}
	if len(refusal.Issues) > 0 && refusal.Code != core.CodeNeedsCapabilityClaim {
		wire.Message, wire.Suggestion = describeIssues(refusal)
	}
	return wire
}

func describeIssues(refusal *core.Error) (message, suggestion string) {
	var sentences, fields []string
	for _, issue := range refusal.Issues {
		field := issue.Field
		if refusal.Code == core.CodeInvalid {
			field = cmp.Or(fieldNames[field], field)
		}
		if issue.Options != nil {
			return fmt.Sprintf("Invalid %s value: '%s'", field, issue.Given),
				fmt.Sprintf("Valid %s values: %s. %s", field, strings.Join(issue.Options, ", "), readFields)
		}
		sentences, fields = append(sentences, field+" "+issue.Problem), append(fields, field)
	}
	return strings.Join(sentences, "; "), cmp.Or(fieldAdvice[fields[0]], "Correct "+strings.Join(fields, " and ")) + ". " + readFields
}

func renderError(ctx context.Context, refusal *core.Error) any {
	return Failure{Error: errorOf(refusal), Meta: meta(ctx)}
}
