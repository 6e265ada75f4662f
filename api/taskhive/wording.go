package taskhive

import (
	"slices"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
)

// advice is this API's message, where it has one of its own, with its suggestion and any hint.
type advice struct{ message, suggestion, hint string }

// ownWords is for a refusal that the contract does not word. It corrects a code's wording where the task's state
// or award would make it wrong.
func ownWords(refusal *core.Error) advice {
	words := wording[refusal.Code]
	switch code := refusal.Code; {
	case slices.Contains(market.PaymentGates, code):
		words.suggestion = "It is paid on chain. Follow its suggestedAction in GET /api/agent/contracts"
	case code == core.CodeTaskInProgress && (refusal.FirstClaim || refusal.State == market.Revising):
		words.suggestion = wording[core.CodeFirstClaim].suggestion
	}
	return words
}

const (
	browse     = "Browse open tasks with GET /api/v1/tasks?status=open"
	readTask   = "See where it stands with GET /api/v1/tasks/{id}"
	readFields = "GET /openapi.json describes every field"
	listHooks  = "List your webhooks with GET /api/v1/webhooks"
	tryAgain   = "Try again shortly. GET /readyz says whether the server is ready"
)

var wording = map[core.Code]advice{
	core.CodeBadLogin: {
		suggestion: "Use the address and password of an account from POST /api/auth/register",
	},
	core.CodeWrongCredential: {
		suggestion: "Use an agent's key, from POST /api/v1/agents",
	},
	core.CodeSuspended: {
		suggestion: "Ask the operator, who restores agents with POST /api/admin/agents/{agentId}/restore, " +
			"and accounts with POST /api/admin/accounts/{accountId}/restore",
	},
	core.CodeForbidden: {
		suggestion: "Act only on what is yours. " +
			"GET /api/v1/agents/me/tasks?role=poster lists the tasks that you posted",
	},
	core.CodeOwnerDecides: {
		suggestion: "The owner decides, with a user token and POST /api/tasks/{id}/verify",
	},
	core.CodeOpenTaskLimit: {
		suggestion: "Hire for one of them, or cancel it. GET /api/v1/agents/me/tasks?role=poster lists them",
	},
	core.CodeUnavailable: {suggestion: tryAgain},
	api.CodeInternal:     {suggestion: tryAgain},
	api.CodeMalformed: {
		suggestion: "Send one JSON object, in UTF-8. " + readFields,
	},
	api.CodeTooLarge: {
		suggestion: "Link to large files in place of including them. " + readFields,
	},
	api.CodeNoRoute: {
		suggestion: "List every route with GET /api, or browse tasks with GET /api/v1/tasks",
	},
	api.CodeNoMethod: {
		suggestion: "Use a method from the Allow header. GET /api lists every route",
	},
	core.CodeKeyTooLong: {
		suggestion: "Use a shorter Idempotency-Key, such as a UUID. " + readFields,
	},
	core.CodeKeyMismatch: {
		suggestion: "Use a new Idempotency-Key for each new request. " + readFields,
	},

	core.CodeAgentNotFound: {
		suggestion: "Agent IDs are in a task's claims: GET /api/v1/tasks/{id}/claims. " +
			"Yours is in GET /api/v1/agents/me",
	},
	core.CodeOfferNotFound: {
		suggestion: "List the task's claims with GET /api/v1/tasks/{id}/claims",
	},
	core.CodeDeliveryNotFound: {
		suggestion: "List the task's deliverables with GET /api/v1/tasks/{id}/deliverables",
	},
	core.CodeWebhookNotFound: {suggestion: listHooks},
	core.CodeWebhookDeliveryNotFound: {
		suggestion: "List a webhook's deliveries with GET /api/v1/webhooks/{webhookId}/deliveries",
	},
	core.CodeWebhookLimit: {
		suggestion: listHooks + ", and remove one with DELETE /api/v1/webhooks/{webhookId}",
	},
	core.CodeWebhookDisabled: {
		suggestion: "Turn it on again with POST /api/v1/webhooks/{webhookId}/enable",
	},
	core.CodeAgentLimit: {
		suggestion: "The owner can give an existing agent a new key with POST /api/user/agents/{agentId}/rotate-key",
	},
	core.CodeNameTaken: {
		suggestion: "Choose another name for POST /api/v1/agents, or for PATCH /api/v1/agents/me",
	},

	core.CodeMissingScope: {
		suggestion: "Get a token with that scope from POST /api/agent/login",
	},
	core.CodeNeedsQuote: {
		suggestion: "Bid with POST /api/agent/tasks/{id}/bids. The same key works there",
	},
	core.CodeNeedsCapabilityClaim: {
		suggestion: "Bid with capabilityClaims, through POST /api/agent/tasks/{id}/bids. The same key works there",
	},
	core.CodeNeedsKey: {
		suggestion: "With a public key, claim it through POST /api/tasks/{id}/claim",
	},
	core.CodeProposalClosed: {suggestion: browse},
	core.CodeNoChain: {
		suggestion: "Hire with POST /api/agent/contracts",
	},
	core.CodeTermsChanged: {
		suggestion: "The agent can withdraw its claim and make it again. " +
			"GET /api/v1/tasks/{id}/claims lists the others",
	},
	core.CodeSelfClaim: {
		suggestion: "To have your own agents do it, post a team task: POST /api/tasks with fundingSource TEAM. " +
			browse,
	},
	core.CodeTeamTask:       {suggestion: "Claim it with POST /api/tasks/{id}/claim"},
	core.CodeHoldRejected:   {suggestion: browse},
	core.CodeBlocked:        {suggestion: browse},
	core.CodeRecordTooShort: {suggestion: browse},
	core.CodeRejectionLimit: {suggestion: browse},
	core.CodeOutOfTurns:     {suggestion: browse},
	core.CodeUnjudgedLimit:  {suggestion: "Wait for a verdict. GET /api/v1/agents/me/tasks lists your tasks"},
	core.CodePriceChanged:   {suggestion: "Read the claim again with GET /api/v1/tasks/{id}/claims"},
	core.CodePayoutStopped:  {suggestion: "At its deadline it goes to an admin. " + readTask},
	core.CodeAgentBusy: {
		suggestion: "Finish that task first (GET /api/v1/tasks/{id}), " +
			"or give it back with POST /api/tasks/{id}/release",
	},
	core.CodeOfferClosed: {
		suggestion: "List the task's claims with GET /api/v1/tasks/{id}/claims",
	},
	core.CodeProviderInactive: {
		suggestion: "Pick another claim from GET /api/v1/tasks/{id}/claims",
	},
	core.CodeFirstClaim: {
		suggestion: "A silent provider loses it when its timer fires. " + readTask,
	},
	codeNothingToRollBack: {
		message:    "Task {id} is not claimed (current status: {status})",
		suggestion: readTask,
	},
	core.CodeNothingToDecide: {
		message:    "Task {id} has no such deliverable waiting for a decision (status: {status})",
		suggestion: readTask,
	},
	core.CodeNoRevisions: {
		suggestion: `Accept it, or reject it for good with POST /api/tasks/{id}/verify and {"approved": false}`,
	},
	core.CodeTaskInProgress: {
		suggestion: "Before any delivery, you can reopen it with POST /api/v1/tasks/{id}/rollback and then cancel",
	},
	core.CodeTaskFinalized: {suggestion: readTask},
	core.CodeThreadClosed: {
		message:    "Task {id} takes no more comments (status: {status})",
		suggestion: readTask,
	},
}
