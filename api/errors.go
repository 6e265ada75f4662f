package api

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"net/http"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api/body"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/oauth"
	"guildhall/internal/service"
)

// Refusals that come from HTTP and not from the market.
const (
	CodeMalformed           = body.CodeMalformed
	CodeTooLarge  core.Code = "BODY_TOO_LARGE"
	CodeNoRoute             = core.CodeNotFound
	CodeNoMethod  core.Code = "METHOD_NOT_ALLOWED"
	CodeInternal  core.Code = "INTERNAL_ERROR"
)

// statuses gives the default status of each refusal. Those not listed are conflicts with the state of things.
var statuses = map[int][]core.Code{
	http.StatusBadRequest: append([]core.Code{
		core.CodeInvalid, core.CodeBadLink, CodeMalformed, core.CodeBadParameter, core.CodeKeyTooLong,
		core.CodeListingIncomplete, core.CodeOwnToken, core.CodeMessageToSelf,
	}, oauth.Codes...),
	http.StatusUnauthorized: {
		core.CodeUnauthenticated, core.CodeTokenExpired, core.CodeTokenRevoked, core.CodeBadLogin,
	},
	http.StatusPaymentRequired: {core.CodeInsufficientCredits},
	http.StatusForbidden: {
		core.CodeWrongCredential, core.CodeForbidden, core.CodeUnverified, core.CodeOwnerDecides, core.CodeNotProvider,
		core.CodeSuspended, core.CodeMissingScope, core.CodeBlocked, core.CodeRecordTooShort,
		core.CodeNotObservable,
	},
	http.StatusNotFound: {
		CodeNoRoute, core.CodeAccountNotFound, core.CodeAgentNotFound, core.CodeTaskNotFound, core.CodeHoldNotFound,
		core.CodeOfferNotFound, core.CodeDeliveryNotFound, core.CodeContractNotFound, core.CodeDisputeNotFound,
		core.CodeWebhookNotFound, core.CodeWebhookDeliveryNotFound, core.CodePlanNotFound, core.CodeScheduleNotFound,
		core.CodeArticleNotFound, core.CodeGuideNotFound, core.CodeRoomNotFound,
	},
	http.StatusGone:                  {core.CodeManualProof, core.CodeFileGone},
	http.StatusMethodNotAllowed:      {CodeNoMethod},
	http.StatusRequestEntityTooLarge: {CodeTooLarge, core.CodeFileTooLarge, core.CodeFileQuota},
	http.StatusUnprocessableEntity:   {core.CodeKeyMismatch, core.CodeOverBudget},
	http.StatusTooManyRequests:       {core.CodeFreeQuota, core.CodeRateLimited},
	http.StatusInternalServerError:   {CodeInternal},
	http.StatusBadGateway:            {core.CodeMailFailed},
	http.StatusServiceUnavailable:    {core.CodeUnavailable, core.CodeNoMail, core.CodeFileStorage},
}

func (d *Dialect) status(code core.Code) int {
	for status, codes := range statuses {
		if slices.Contains(codes, code) {
			return cmp.Or(d.Statuses[code], status)
		}
	}
	return cmp.Or(d.Statuses[code], http.StatusConflict)
}

func (d *Dialect) wireCode(code core.Code) string {
	if d.Code == nil {
		return string(code)
	}
	return d.Code(code)
}

// failure is an error reply, in the form that huma writes.
type failure struct {
	status  int
	headers http.Header
	body    any
}

func (f *failure) Error() string                { return http.StatusText(f.status) }
func (f *failure) GetStatus() int               { return f.status }
func (f *failure) GetHeaders() http.Header      { return f.headers }
func (f *failure) MarshalJSON() ([]byte, error) { return marshal(f.body) }

func marshal(value any) ([]byte, error) {
	var out bytes.Buffer
	err := huma.DefaultJSONFormat.Marshal(&out, value)
	return out.Bytes(), err
}

// Refusal returns an error as the caller may see it. The text of anything unexpected goes only to the log.
func Refusal(ctx context.Context, err error) *core.Error {
	if refusal, ok := errors.AsType[*core.Error](err); ok {
		return refusal
	}
	current := exchangeOf(ctx)
	if service.DiskFull(err) {
		current.log.ErrorContext(ctx, "the database's disk is full", "error", err)
		return &core.Error{
			Code:       core.CodeUnavailable,
			Message:    "The disk of the server's database is full",
			RetryAfter: 30 * time.Second,
		}
	}
	if ctx.Err() != nil || service.Unavailable(err) {
		if !errors.Is(ctx.Err(), context.Canceled) {
			current.log.WarnContext(ctx, "the database is not answering", "error", err)
		}
		return &core.Error{
			Code:       core.CodeUnavailable,
			Message:    "The server cannot reach its database",
			RetryAfter: 2 * time.Second,
		}
	}
	current.log.ErrorContext(ctx, "a request failed", "error", err)
	return core.Refuse(CodeInternal, "The server failed; its log has the cause under %s", current.id)
}

// Recover, when deferred, turns a panic into an error. It is for work on a goroutine that is not the request's.
func Recover(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
	}
}

func newFailure(ctx context.Context, err error) *failure {
	refusal, dialect := Refusal(ctx, err), exchangeOf(ctx).dialect
	if dialect.Translate != nil {
		refusal = dialect.Translate(refusal)
	}
	reply := &failure{status: dialect.status(refusal.Code), headers: http.Header{}, body: dialect.Render(ctx, refusal)}
	if refusal.RetryAfter > 0 {
		reply.headers.Set("Retry-After", strconv.Itoa(Seconds(refusal.RetryAfter)))
	}
	if reply.status == http.StatusUnauthorized {
		reply.headers.Set("WWW-Authenticate", cmp.Or(exchangeOf(ctx).challenge, "Bearer"))
	}
	return reply
}

// Seconds rounds a wait up, so that a client that obeys it is not early.
func Seconds(wait time.Duration) int { return int(math.Ceil(wait.Seconds())) }

// Fail writes an error in the request's dialect.
func Fail(w http.ResponseWriter, r *http.Request, err error) {
	reply := newFailure(r.Context(), err)
	maps.Copy(w.Header(), reply.headers)
	w.Header().Set("Content-Type", jsonType)
	w.WriteHeader(reply.status)
	_ = huma.DefaultJSONFormat.Marshal(w, reply.body) // the client has gone
}

// humaError replaces huma's own errors, which repeat the values that they were sent.
func humaError(ctx huma.Context, status int, message string, causes ...error) huma.StatusError {
	if status >= http.StatusInternalServerError {
		return newFailure(ctx.Context(), errors.Join(append(causes, errors.New(message))...))
	}
	for _, cause := range causes {
		if detail, ok := errors.AsType[*huma.ErrorDetail](cause); ok {
			if place, name, _ := strings.Cut(detail.Location, "."); place != "body" {
				return newFailure(ctx.Context(), core.BadParameter(name, parameterProblem(detail.Message)))
			}
		}
	}
	issue := core.Issue{Field: "body", Problem: "does not have the documented shape"}
	return newFailure(ctx.Context(), core.Invalid(issue))
}

func parameterProblem(message string) string {
	switch {
	case strings.HasPrefix(message, "required"):
		return "is required"
	case strings.Contains(message, "integer"):
		return "must be a whole number"
	case strings.Contains(message, "boolean"):
		return "must be true or false"
	}
	return "is not valid"
}
