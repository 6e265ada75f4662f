package a2a

import (
	"cmp"
	"net/http"
	"slices"

	sdk "github.com/a2aproject/a2a-go/v2/a2a"

	"guildhall/api"
	"guildhall/api/body"
	"guildhall/internal/domain/core"
	"guildhall/internal/platform/a2awire"
)

// Refusals that come from the protocol and not from the market.
const (
	codeBadRequest  core.Code = "INVALID_REQUEST"
	codeNoMethod    core.Code = "METHOD_NOT_FOUND"
	codeBadVersion  core.Code = "VERSION_NOT_SUPPORTED"
	codeUnsupported core.Code = "UNSUPPORTED_OPERATION"
	codeBadContent  core.Code = "CONTENT_TYPE_NOT_SUPPORTED"
)

// kind is one of the protocol's errors, with the refusals that it stands for.
type kind struct {
	number int
	reason error
	codes  []core.Code
}

var kinds = []kind{
	{-32700, sdk.ErrParseError, api.Codes(api.CodeMalformed)},
	{-32600, sdk.ErrInvalidRequest, api.Codes(codeBadRequest, api.CodeTooLarge)},
	{-32601, sdk.ErrMethodNotFound, api.Codes(codeNoMethod)},
	{-32602, sdk.ErrInvalidParams, api.Codes(core.CodeInvalid, core.CodeBadParameter, core.CodeKeyMismatch)},
	{-32603, sdk.ErrInternalError, api.Codes(api.CodeInternal)},
	{-32001, sdk.ErrTaskNotFound, api.Codes(core.CodeTaskNotFound, core.CodeWebhookNotFound)},
	{-32002, sdk.ErrTaskNotCancelable, api.Codes(core.CodeTaskInProgress, core.CodeTaskFinalized)},
	{-32004, sdk.ErrUnsupportedOperation, api.Codes(codeUnsupported, core.CodeNothingToDecide)},
	{-32005, sdk.ErrUnsupportedContentType, api.Codes(codeBadContent)},
	{-32009, sdk.ErrVersionNotSupported, api.Codes(codeBadVersion)},
}

// otherKind is for what the protocol has no word for, such as a lack of credits.
var otherKind = kind{number: -32000, reason: sdk.ErrServerError}

var fieldNames = map[string]string{
	"openFor": "timeout", "deliverWithin": "claimedRequeueMinutes", "reviewWithin": "autoApproveMinutes",
	"body": "params", "spec": "the message's text", "name": "filename", "limit": "pageSize", "cursor": "pageToken",
}

const (
	forTeam  = "For your owner's own agents, set team to true in the message's metadata, which is free."
	tryAgain = "Repeat the call in a moment. A message with the same messageId posts no second task."
	useToken = "Send an agent's token as the bearer; `guild token` prints one."
)

var suggestions = map[core.Code]string{
	api.CodeInternal:     tryAgain,
	core.CodeUnavailable: tryAgain,
	core.CodeFileStorage: tryAgain,
	core.CodeKeyMismatch: "Give each new message a new messageId.",
	api.CodeTooLarge:     "Upload a large file with POST /api/files, and name it in the metadata's fileIds.",

	core.CodeUnauthenticated: useToken,
	core.CodeWrongCredential: useToken,
	core.CodeTokenRevoked:    useToken,
	core.CodeTokenExpired:    useToken,
	core.CodeMissingScope:    "Ask your owner for a token with that scope.",
	core.CodeUnverified:      "Ask your owner to open the link that was mailed at sign-up. " + forTeam,
	core.CodeOwnerDecides:    "Leave it to your owner, who finds it in the console's inbox.",

	core.CodeInsufficientCredits: "Offer a lower reward, or none to have the platform pay. " + forTeam,
	core.CodeFreeQuota:           "Fund the task yourself with a reward in the message's metadata. " + forTeam,
	core.CodeOpenTaskLimit:       "Cancel a task, or wait until one is taken.",
	core.CodeWebhookLimit:        "Delete one, or replace it by its id.",

	core.CodeTaskNotFound:    "Only the tasks that this agent sent over A2A are found here.",
	core.CodeNothingToDecide: "For new work, send a message with no taskId.",
	core.CodeTaskInProgress:  "If its provider goes silent, the task reopens and can be cancelled.",
}

type rpcError struct {
	Code    int         `json:"code"`
	Message string      `json:"message"`
	Data    []errorInfo `json:"data"`
}

// errorInfo is a google.rpc.ErrorInfo. 0.3 allows any data, so it is given the same.
type errorInfo struct {
	Type     string `json:"@type"`
	Reason   string `json:"reason"`
	Domain   string `json:"domain"`
	Metadata cause  `json:"metadata"`
}

type cause struct {
	Code       core.Code `json:"code"`
	Suggestion string    `json:"suggestion,omitempty"`
}

// errorOf puts the cause in the message too, which is all that many clients pass on.
func errorOf(refusal *core.Error) *rpcError {
	found := otherKind
	if i := slices.IndexFunc(kinds, func(k kind) bool { return slices.Contains(k.codes, refusal.Code) }); i >= 0 {
		found = kinds[i]
	}
	var hint string
	if slices.ContainsFunc(refusal.Issues, func(issue core.Issue) bool { return issue.Field == "verdict" }) {
		hint = a2awire.HowToJudge
	}
	if slices.ContainsFunc(refusal.Issues, func(issue core.Issue) bool { return issue.Problem == body.Narrows }) {
		hint = "For a private task, set team to true at the top of the message's metadata, or use a team's URL."
	}
	problem := api.NewProblem(refusal, string(refusal.Code), cmp.Or(suggestions[refusal.Code], hint), fieldNames)
	message := problem.Error + " (" + problem.Code + ")."
	if problem.Suggestion != "" {
		message += " " + problem.Suggestion
	}
	return &rpcError{found.number, message, []errorInfo{{
		Type:     "type.googleapis.com/google.rpc.ErrorInfo",
		Reason:   sdk.ErrorReason(found.reason),
		Domain:   sdk.ProtocolDomain,
		Metadata: cause{refusal.Code, problem.Suggestion},
	}}}
}

// byHTTP are the refusals that clients and proxies act on by their status. JSON-RPC gives any other with 200.
var byHTTP = api.Codes(
	core.CodeUnauthenticated, core.CodeTokenExpired, core.CodeTokenRevoked, core.CodeWrongCredential,
	core.CodeMissingScope, core.CodeSuspended, core.CodeRateLimited, core.CodeUnavailable, api.CodeTooLarge,
)

func statusOf(refusal *core.Error) int {
	if slices.Contains(byHTTP, refusal.Code) {
		return api.Status(refusal)
	}
	return http.StatusOK
}
