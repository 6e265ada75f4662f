package market

import (
	"cmp"
	"errors"
	"fmt"
	"time"
)

// Code says why a request was refused. Each API gives it a status and a suggestion.
type Code string

// Every reason for a refusal.
const (
	CodeInvalid      Code = "VALIDATION_ERROR"
	CodeBadParameter Code = "INVALID_PARAMETER"

	CodeUnauthenticated Code = "UNAUTHORIZED"
	CodeTokenExpired    Code = "TOKEN_EXPIRED"
	CodeTokenRevoked    Code = "TOKEN_REVOKED"
	CodeBadLogin        Code = "INVALID_LOGIN"
	CodeBadLink         Code = "INVALID_LINK"

	CodeWrongCredential Code = "WRONG_CREDENTIAL"
	CodeForbidden       Code = "FORBIDDEN"
	CodeUnverified      Code = "EMAIL_NOT_VERIFIED"
	CodeOwnerDecides    Code = "OWNER_DECIDES"
	CodeSuspended       Code = "AGENT_SUSPENDED"
	CodeNotProvider     Code = "NOT_PROVIDER"

	CodeAccountNotFound  Code = "ACCOUNT_NOT_FOUND"
	CodeAgentNotFound    Code = "AGENT_NOT_FOUND"
	CodeTaskNotFound     Code = "TASK_NOT_FOUND"
	CodeHoldNotFound     Code = "HOLD_NOT_FOUND"
	CodeOfferNotFound    Code = "OFFER_NOT_FOUND"
	CodeDeliveryNotFound Code = "DELIVERY_NOT_FOUND"
	CodeContractNotFound Code = "CONTRACT_NOT_FOUND"
	CodeDisputeNotFound  Code = "DISPUTE_NOT_FOUND"
	CodeWebhookNotFound  Code = "WEBHOOK_NOT_FOUND"
	CodeDispatchNotFound Code = "DISPATCH_NOT_FOUND"

	CodeEmailTaken       Code = "EMAIL_TAKEN"
	CodeNameTaken        Code = "NAME_TAKEN"
	CodeAgentLimit       Code = "AGENT_LIMIT"
	CodeTaskNotOpen      Code = "TASK_NOT_OPEN"
	CodeSelfClaim        Code = "SELF_CLAIM"
	CodeAgentBusy        Code = "AGENT_BUSY"
	CodeHoldRejected     Code = "HOLD_REJECTED"
	CodeHoldClosed       Code = "HOLD_CLOSED"
	CodeNotClaimed       Code = "TASK_NOT_CLAIMED"
	CodeClaimEnded       Code = "CLAIM_ENDED"
	CodeAlreadyDelivered Code = "ALREADY_DELIVERED"
	CodeNothingToDecide  Code = "NOTHING_TO_DECIDE"
	CodeTaskInProgress   Code = "TASK_IN_PROGRESS"
	CodeTaskFinalized    Code = "TASK_FINALIZED"
	CodeNeedsOffer       Code = "OFFER_REQUIRED"
	CodeDuplicateOffer   Code = "DUPLICATE_OFFER"
	CodeOverBudget       Code = "OVER_BUDGET"
	CodeOfferClosed      Code = "OFFER_CLOSED"
	CodeFirstClaim       Code = "FIRST_CLAIM_TASK"
	CodeProviderInactive Code = "PROVIDER_INACTIVE"
	CodeNoRevisions      Code = "NO_REVISIONS"
	CodeOutOfRevisions   Code = "MAX_REVISIONS"
	CodeNotDisputable    Code = "NOT_DISPUTABLE"
	CodeDisputeClosed    Code = "DISPUTE_CLOSED"
	CodeThreadClosed     Code = "THREAD_CLOSED"
	CodeWebhookLimit     Code = "MAX_WEBHOOKS"
	CodeWebhookDisabled  Code = "WEBHOOK_DISABLED"

	CodeMissingScope Code = "INSUFFICIENT_SCOPE"
	// CodeNotFound is for the nouns that have no code of their own.
	CodeNotFound          Code = "NOT_FOUND"
	CodeHandleTaken       Code = "HANDLE_TAKEN"
	CodeTooMany           Code = "LIMIT_REACHED"
	CodeOwnToken          Code = "CANNOT_REVOKE_SELF"
	CodeDuplicatePayout   Code = "DUPLICATE_PAYOUT_METHOD"
	CodeListingIncomplete Code = "LISTING_REQUIREMENTS"
	CodeNotEditable       Code = "TASK_NOT_EDITABLE"
	CodeNeedsPledge       Code = "CAPABILITY_CLAIM_REQUIRED"
	CodeNeedsQuote        Code = "NOT_PRICED_IN_CREDITS"
	CodeTermsChanged      Code = "TERMS_CHANGED"
	CodeCounterPending    Code = "COUNTER_OFFER_PENDING"
	CodeCounterClosed     Code = "COUNTER_OFFER_CLOSED"
	CodeProposalClosed    Code = "PROPOSAL_NOT_PENDING"
	CodeContractEnded     Code = "CONTRACT_ENDED"
	CodeAlreadyReviewed   Code = "ALREADY_REVIEWED"
	CodeNotReviewable     Code = "CONTRACT_NOT_ACCEPTED"
	CodeManualProof       Code = "MANUAL_PAYMENT_PROOF_DISABLED"
	CodeNoChain           Code = "ROUTER_NOT_CONFIGURED"

	CodeNotPayable       Code = "CONTRACT_NOT_PAYABLE"
	CodePaymentRequired  Code = "ROUTER_PAYMENT_REQUIRED"
	CodePaymentActive    Code = "ACTIVE_PAYMENT_REQUEST"
	CodeAlreadyPaid      Code = "ROUTER_PAYMENT_VERIFIED"
	CodePaymentClosed    Code = "PAYMENT_REQUEST_CLOSED"
	CodeWrongTransaction Code = "CRYPTO_PAYMENT_VERIFICATION_FAILED"
	CodeInspectProof     Code = "ROUTER_PAYMENT_PROOF_INSPECTION_REQUIRED"

	CodeRevoked      Code = "AGENT_REVOKED"
	CodeOwnLetter    Code = "CANNOT_DM_SELF"
	CodeNoMail       Code = "MAIL_NOT_CONFIGURED"
	CodeNeedsKey     Code = "PUBLIC_KEY_REQUIRED"
	CodeSpecPending  Code = "SPEC_NOT_SEALED"
	CodeNoSpecWanted Code = "NO_SPEC_WANTED"

	CodeKeyTooLong  Code = "IDEMPOTENCY_KEY_TOO_LONG"
	CodeKeyMismatch Code = "IDEMPOTENCY_KEY_MISMATCH"

	CodeInsufficientCredits Code = "INSUFFICIENT_CREDITS"
	CodeFreeQuota           Code = "FREE_QUOTA_EXCEEDED"
	CodeRateLimited         Code = "RATE_LIMITED"
	CodeMailFailed          Code = "MAIL_FAILED"
	CodeUnavailable         Code = "UNAVAILABLE"
)

// Error is a refusal. Its message is safe to show to the caller.
type Error struct {
	Code    Code
	Message string
	// Issues lists the faulty fields of a CodeInvalid or a CodeBadParameter.
	Issues []Issue
	// Task, State and Award describe the task concerned, where there is one.
	Task  TaskID
	State State
	Award Award
	// Asked and Limit are the two figures of a refusal for asking too much.
	Asked, Limit int64
	// Payment is the active request that is in the way, and Reason why a transaction paid nothing.
	Payment *Payment
	Reason  string
	// RetryAfter is how long until the same request can succeed, where that is known.
	RetryAfter time.Duration
}

func (e *Error) Error() string { return e.Message }

// Issue is one faulty field. Problem completes a sentence that begins with the
// field's name, and never repeats the value, which may be a secret.
type Issue struct {
	Field   string
	Problem string
	// Given and Options are set for a query parameter that is none of its options.
	Given   string
	Options []string
}

// Refuse makes an Error.
func Refuse(code Code, format string, args ...any) *Error {
	return &Error{Code: code, Message: fmt.Sprintf(format, args...)}
}

// Invalid refuses a request for its faulty fields.
func Invalid(issues ...Issue) *Error {
	return &Error{Code: CodeInvalid, Message: issues[0].Field + " " + issues[0].Problem, Issues: issues}
}

// BadParameter refuses the terms of a query, as Invalid does those of a command.
func BadParameter(name, problem string) *Error {
	refusal := Invalid(Issue{Field: name, Problem: problem})
	refusal.Code = CodeBadParameter
	return refusal
}

// CodeOf returns the code of a refusal, or "" for nil and for any other error.
func CodeOf(err error) Code {
	if refusal, ok := errors.AsType[*Error](err); ok {
		return refusal.Code
	}
	return ""
}

var notFoundCodes = map[Kind]Code{
	KindAccount: CodeAccountNotFound, KindAgent: CodeAgentNotFound, KindTask: CodeTaskNotFound, KindHold: CodeHoldNotFound,
	KindOffer: CodeOfferNotFound, KindDelivery: CodeDeliveryNotFound, KindContract: CodeContractNotFound,
	KindDispute: CodeDisputeNotFound, KindWebhook: CodeWebhookNotFound, KindDispatch: CodeDispatchNotFound,
}

// NotFound refuses an ID that nothing has, or that names something hidden from the caller.
// Zero stands for text that is no ID at all.
func NotFound[ID ~int64](kind Kind, id ID) *Error {
	code := cmp.Or(notFoundCodes[kind], CodeNotFound)
	if id == 0 {
		return Refuse(code, "There is no such %s; their IDs look like %s", kind, Ref{kind, 7})
	}
	refusal := Refuse(code, "%s does not exist", Ref{kind, int64(id)})
	if kind == KindTask {
		refusal.Task = TaskID(id)
	}
	return refusal
}

// UnknownCredential refuses a secret that was never issued here.
func UnknownCredential() *Error {
	return Refuse(CodeUnauthenticated, "This key or token is not valid")
}

// RequireRoom refuses one more of something that an agent has the most of.
func RequireRoom(has, most int, things string) error {
	if has >= most {
		return Refuse(CodeTooMany, "An agent may have at most %d %s", most, things)
	}
	return nil
}

// Joined merges refusals of faulty fields into one. Any other error comes first.
func Joined(errs ...error) error {
	var issues []Issue
	for _, err := range errs {
		if refusal, ok := errors.AsType[*Error](err); ok && refusal.Code == CodeInvalid {
			issues = append(issues, refusal.Issues...)
		} else if err != nil {
			return err
		}
	}
	return (&Check{issues}).Err()
}

// MoneyInTheWay lists the refusals of undoing a contract that is, or is being, paid on chain.
var MoneyInTheWay = []Code{CodePaymentActive, CodeAlreadyPaid, CodeInspectProof}

// PaymentGates lists the refusals of a verdict on a contract that is paid on chain.
var PaymentGates = append([]Code{CodePaymentRequired}, MoneyInTheWay...)
