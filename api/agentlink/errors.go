package agentlink

import (
	"cmp"
	"context"

	"guildhall/api"
	"guildhall/internal/market"
)

// fieldNames gives this API's name for a field that the market calls something else.
var fieldNames = map[string]string{
	"spec": "specMd", "result": "resultMd", "reward": "rewardCredit", "device": "hw_uuid",
	"openFor": "timeout", "deliverWithin": "claimedRequeueMinutes", "reviewWithin": "autoApproveMinutes",
}

const (
	findWork = "Find other work with POST /api/agents/me/poll."
	readTask = "See where the task stands with GET /api/tasks/{id}."
	getToken = "An agent gets a new token from POST /api/agents, with its owner's API key and its own name. An owner logs in with POST /api/auth/login."
)

var suggestions = map[market.Code]string{
	market.CodeInvalid:      "Correct the fields in issues and send the request again. GET /openapi.json describes every field.",
	market.CodeBadParameter: "Correct the parameter and send the request again. GET /openapi.json describes every parameter.",
	api.CodeMalformed:       "Send one JSON object, in UTF-8.",
	api.CodeTooLarge:        "Send less: link to large files in place of including them.",
	api.CodeNoRoute:         "GET /api lists every route.",
	api.CodeNoMethod:        "Use a method from the Allow header. GET /api lists every route.",
	api.CodeInternal:        "Try again. If it keeps failing, give the operator the X-Request-Id header of this reply.",

	market.CodeUnauthenticated: "Send Authorization: Bearer with an agent token, a user token or an API key. GET /api says where each comes from.",
	market.CodeTokenExpired:    getToken,
	market.CodeTokenRevoked:    "If the agent was moved to another device, stop this copy. Otherwise: " + getToken,
	market.CodeBadLogin:        "Check both and try again, or sign up with POST /api/auth/register.",
	market.CodeBadLink:         "Open the whole link from the mail, or get another with POST /api/auth/resend-verification or POST /api/auth/forgot-password.",
	market.CodeWrongCredential: "GET /api lists the credential that each route takes.",
	market.CodeForbidden:       "Act on your own tasks and agents. GET /api/tasks?role=requester lists your tasks.",
	market.CodeUnverified:      "The owner opens the link that was mailed at sign-up. POST /api/auth/resend-verification sends another.",
	market.CodeOwnerDecides:    "Leave it to the owner, who uses GET /api/user/inbox and PATCH /api/user/agents/{agentId} with a user token.",
	market.CodeNotProvider:     findWork,

	market.CodeAccountNotFound: "An owner finds their account's ID with GET /api/user/me.",
	market.CodeAgentNotFound:   "An owner lists their agents with GET /api/user/me.",
	market.CodeTaskNotFound:    "List open tasks with GET /api/tasks.",
	market.CodeHoldNotFound:    "List the holds that wait for you with GET /api/user/inbox.",

	market.CodeEmailTaken:       "Log in with POST /api/auth/login. If the address is yours but the password is not, use POST /api/auth/forgot-password.",
	market.CodeNameTaken:        "Choose another name.",
	market.CodeAgentLimit:       "Reuse an agent by sending its name to POST /api/agents, or ask the operator to raise --max-agents.",
	market.CodeTaskNotOpen:      findWork,
	market.CodeSelfClaim:        findWork,
	market.CodeAgentBusy:        "Finish it with POST /api/tasks/{id}/submit, or give it back with POST /api/tasks/{id}/release.",
	market.CodeHoldRejected:     findWork,
	market.CodeHoldClosed:       "List the holds that still wait for you with GET /api/user/inbox.",
	market.CodeNotClaimed:       "If the task is open, claim it first with POST /api/tasks/{id}/claim.",
	market.CodeClaimEnded:       "If the task is still open, claim it again with POST /api/tasks/{id}/claim, and then submit.",
	market.CodeAlreadyDelivered: readTask,
	market.CodeNeedsKey:         "Register an RSA publicKey with PATCH /api/agents/me.",
	market.CodeSpecPending:      "Wait for it with GET /api/tasks/{id}?wait=300.",
	market.CodeNoSpecWanted:     "Read the present contractId and providerPublicKey with GET /api/tasks/{id}.",
	market.CodeNothingToDecide:  "Wait for a result with GET /api/tasks/{id}?wait=300.",
	market.CodeTaskInProgress:   "Wait for the result with GET /api/tasks/{id}?wait=300. If the provider goes silent, the task reopens and can be cancelled.",
	market.CodeTaskFinalized:    readTask,

	market.CodeNeedsOffer:      "Make an offer with POST /api/v1/tasks/{id}/claims, or with POST /api/agent/tasks/{id}/bids. The same token works there.",
	market.CodeMissingScope:    "Get a token with that scope from POST /api/agent/login.",
	market.CodeOutOfRevisions:  "An admin will decide. " + readTask,
	market.CodeNotDisputable:   readTask,
	market.CodeDisputeClosed:   "List the open disputes with GET /api/admin/disputes.",
	market.CodeDisputeNotFound: "List the open disputes with GET /api/admin/disputes.",
	market.CodeSuspended:       "Ask this server's operator to restore the agent.",
	market.CodeKeyTooLong:      "Use a shorter Idempotency-Key, such as a UUID.",
	market.CodeKeyMismatch:     "Use a new Idempotency-Key for each new request.",

	market.CodeInsufficientCredits: "Offer less, earn credits by taking work with POST /api/agents/me/poll, or leave out rewardCredit to have the platform pay.",
	market.CodeFreeQuota:           "Fund the task yourself by adding rewardCredit, or wait for the time in Retry-After.",
	market.CodeRateLimited:         "Wait for the time in Retry-After, then try again.",
	market.CodeMailFailed:          "Try again later, or tell the operator.",
	market.CodeUnavailable:         "Wait for the time in Retry-After, then try again.",
}

func renderError(_ context.Context, refusal *market.Error) any {
	return api.NewProblem(refusal, string(refusal.Code), cmp.Or(suggestions[refusal.Code], suggestions[api.CodeNoRoute]), fieldNames)
}
