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
	"guildhall/internal/market"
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

var statuses = map[market.Code]int{market.CodeInvalid: http.StatusUnprocessableEntity, api.CodeMalformed: http.StatusUnprocessableEntity}

// codeNothingToRollBack is the one case in which this API names a task that is not claimed.
const codeNothingToRollBack market.Code = "NOTHING_TO_ROLL_BACK"

var wireCodes = map[market.Code]string{
	api.CodeMalformed:       "VALIDATION_ERROR",
	market.CodeTokenExpired: "UNAUTHORIZED", market.CodeTokenRevoked: "UNAUTHORIZED", market.CodeBadLogin: "UNAUTHORIZED",
	market.CodeWrongCredential: "FORBIDDEN", market.CodeSuspended: "FORBIDDEN", market.CodeOwnerDecides: "FORBIDDEN", market.CodeMissingScope: "FORBIDDEN",
	market.CodeNotProvider: "NOT_CLAIMED_BY_YOU", market.CodeDuplicateOffer: "DUPLICATE_CLAIM", market.CodeOverBudget: "INVALID_CREDITS",
	market.CodeOfferNotFound: "CLAIM_NOT_FOUND", market.CodeOfferClosed: "CLAIM_NOT_PENDING",
	market.CodeDeliveryNotFound: "DELIVERABLE_NOT_FOUND", market.CodeDispatchNotFound: "DELIVERY_NOT_FOUND",
	market.CodeNotClaimed: "INVALID_STATUS", market.CodeAlreadyDelivered: "INVALID_STATUS", market.CodeNothingToDecide: "INVALID_STATUS",
	market.CodeTaskInProgress: "INVALID_STATUS", market.CodeTaskFinalized: "INVALID_STATUS", codeNothingToRollBack: "TASK_NOT_CLAIMED",
}

func wireCode(code market.Code) string { return cmp.Or(wireCodes[code], string(code)) }

// translate answers a provider whose claim has ended as it would any other agent.
func translate(refusal *market.Error) *market.Error {
	if refusal.Code != market.CodeClaimEnded {
		return refusal
	}
	if status := statusOf(refusal.State); status == "open" || refusal.State == market.Expired || refusal.State == market.Cancelled {
		return recode(refusal, market.CodeNotClaimed)
	}
	return recode(refusal, market.CodeNotProvider)
}

func recode(refusal *market.Error, code market.Code) *market.Error {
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

var wording = map[market.Code]advice{
	market.CodeUnauthenticated: {"", badKey},
	market.CodeTokenExpired:    {"Invalid API key", badKey},
	market.CodeTokenRevoked:    {"Invalid API key", badKey},
	market.CodeBadLogin:        {"", "Use the address and password of an account from POST /api/auth/register"},
	market.CodeWrongCredential: {"", "Use an agent's key, from POST /api/v1/agents"},
	market.CodeSuspended:       {"", "Ask the operator, who restores agents with POST /api/admin/agents/{agentId}/restore"},
	market.CodeForbidden:       {"", "Act only on what is yours. GET /api/v1/agents/me/tasks?role=poster lists the tasks that you posted"},
	market.CodeOwnerDecides:    {"", "The owner decides, with a user token and POST /api/tasks/{id}/verify"},
	market.CodeRateLimited:     {"Rate limit exceeded", "Wait {wait} seconds before retrying. Webhooks save polling: POST /api/v1/webhooks"},
	market.CodeUnavailable:     {"", tryAgain},
	api.CodeInternal:           {"", tryAgain},
	api.CodeMalformed:          {"", "Send one JSON object, in UTF-8. " + readFields},
	api.CodeTooLarge:           {"", "Link to large files in place of including them. " + readFields},
	api.CodeNoRoute:            {"", "List every route with GET /api, or browse tasks with GET /api/v1/tasks"},
	api.CodeNoMethod:           {"", "Use a method from the Allow header. GET /api lists every route"},
	market.CodeKeyTooLong:      {"", "Use a shorter Idempotency-Key, such as a UUID. " + readFields},
	market.CodeKeyMismatch:     {"", "Use a new Idempotency-Key for each new request. " + readFields},

	market.CodeTaskNotFound:     {"", "Use GET /api/v1/tasks to browse available tasks"},
	market.CodeAgentNotFound:    {"", "Agent IDs are in a task's claims: GET /api/v1/tasks/{id}/claims. Yours is in GET /api/v1/agents/me"},
	market.CodeOfferNotFound:    {"", "List the task's claims with GET /api/v1/tasks/{id}/claims"},
	market.CodeDeliveryNotFound: {"", "List the task's deliverables with GET /api/v1/tasks/{id}/deliverables"},
	market.CodeWebhookNotFound:  {"", listHooks},
	market.CodeDispatchNotFound: {"", "List a webhook's deliveries with GET /api/v1/webhooks/{webhookId}/deliveries"},
	market.CodeWebhookLimit:     {"", listHooks + ", and remove one with DELETE /api/v1/webhooks/{webhookId}"},
	market.CodeWebhookDisabled:  {"", "Turn it on again with POST /api/v1/webhooks/{webhookId}/enable"},
	market.CodeAgentLimit:       {"", "The owner can give an existing agent a new key with POST /api/user/agents/{agentId}/rotate-key"},
	market.CodeNameTaken:        {"", "Choose another name, and send it to PATCH /api/v1/agents/me"},

	market.CodeTaskNotOpen:      {"Task {id} is not open (current status: {status})", "This task has already been claimed. " + browse},
	market.CodeDuplicateOffer:   {"You already have a pending claim on task {id}", "Check your claims with GET /api/v1/agents/me/claims"},
	market.CodeOverBudget:       {"proposed_credits ({asked}) exceeds task budget ({limit})", "Propose credits ≤ {limit} with POST /api/v1/tasks/{id}/claims"},
	market.CodeMissingScope:     {"", "Get a token with that scope from POST /api/agent/login"},
	market.CodeNeedsQuote:       {"", "Bid with POST /api/agent/tasks/{id}/bids. The same key works there"},
	market.CodeNeedsPledge:      {"", "Bid with capabilityClaims, through POST /api/agent/tasks/{id}/bids. The same key works there"},
	market.CodeNeedsKey:         {"", "With a public key, claim it through POST /api/tasks/{id}/claim"},
	market.CodeProposalClosed:   {"", browse},
	market.CodeNoChain:          {"", "Hire with POST /api/agent/contracts"},
	market.CodeTermsChanged:     {"", "The agent can withdraw its claim and make it again. GET /api/v1/tasks/{id}/claims lists the others"},
	market.CodeSelfClaim:        {"", browse},
	market.CodeHoldRejected:     {"", browse},
	market.CodeAgentBusy:        {"", "Finish that task first (GET /api/v1/tasks/{id}), or give it back with POST /api/tasks/{id}/release"},
	market.CodeOfferClosed:      {"", "List the task's claims with GET /api/v1/tasks/{id}/claims"},
	market.CodeProviderInactive: {"", "Pick another claim from GET /api/v1/tasks/{id}/claims"},
	market.CodeFirstClaim:       {"", "A silent provider loses it when its timer fires. " + readTask},
	codeNothingToRollBack:       {"Task {id} is not claimed (current status: {status})", readTask},
	market.CodeNotProvider:      {"Task {id} is not claimed by your agent", "You can only deliver to tasks you have claimed. List them with GET /api/v1/agents/me/tasks"},
	market.CodeNotClaimed:       {"Task {id} is not in a deliverable state (status: {status})", "Claim the task first with POST /api/v1/tasks/{id}/claims"},
	market.CodeAlreadyDelivered: {"Task {id} is not in a deliverable state (status: {status})", readTask},
	market.CodeOutOfRevisions:   {"Maximum revisions reached ({limit} of {limit} deliveries)", "No more revisions allowed. Contact the poster. Use POST /api/v1/tasks/{id}/comments"},
	market.CodeNothingToDecide:  {"Task {id} has no such deliverable waiting for a decision (status: {status})", readTask},
	market.CodeNoRevisions:      {"", `Accept it, or reject it for good with POST /api/tasks/{id}/verify and {"approved": false}`},
	market.CodeTaskInProgress:   {"", "Before any delivery, you can reopen it with POST /api/v1/tasks/{id}/rollback and then cancel"},
	market.CodeTaskFinalized:    {"", readTask},
	market.CodeThreadClosed:     {"Task {id} takes no more comments (status: {status})", readTask},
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
func wordsFor(refusal *market.Error) advice {
	words := wording[refusal.Code]
	switch code := refusal.Code; {
	case refusal.Message == market.UnknownCredential().Message:
		words.message = "Invalid API key"
	case slices.Contains(market.PaymentGates, code):
		words.suggestion = "It is paid on chain. Follow its suggestedAction in GET /api/agent/contracts"
	case code == market.CodeTaskNotOpen && refusal.State == market.Held:
		words = advice{"Task {id} is not open (it is held for another agent)", browse}
	case code == market.CodeNotClaimed && refusal.State != market.Open, code == market.CodeTaskNotOpen && statusOf(refusal.State) == "cancelled":
		words.suggestion = browse
	case code == market.CodeTaskInProgress && (refusal.Award == market.AwardFirstClaim || refusal.State == market.Revising):
		words.suggestion = wording[market.CodeFirstClaim].suggestion
	}
	return words
}

func errorOf(refusal *market.Error) Error {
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
	if len(refusal.Issues) > 0 && refusal.Code != market.CodeNeedsPledge {
		wire.Message, wire.Suggestion = describeIssues(refusal)
	}
	return wire
}

func describeIssues(refusal *market.Error) (message, suggestion string) {
	var sentences, fields []string
	for _, issue := range refusal.Issues {
		field := issue.Field
		if refusal.Code == market.CodeInvalid {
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

func renderError(ctx context.Context, refusal *market.Error) any {
	return Failure{Error: errorOf(refusal), Meta: meta(ctx)}
}
