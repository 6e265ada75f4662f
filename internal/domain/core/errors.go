package core

import (
	"cmp"
	"errors"
	"fmt"
	"time"
)

// Error is a refusal. Its message is safe to show to the caller.
type Error struct {
	Code    Code
	Message string
	// Issues lists the faulty fields of a CodeInvalid or a CodeBadParameter.
	Issues []Issue
	// Task, State and FirstClaim describe the task concerned, where there is one. State is the one that it shows.
	Task       TaskID
	State      State
	FirstClaim bool
	// Asked and Limit are the two figures of a refusal for asking too much.
	Asked, Limit int64
	// Reason is why a transaction paid nothing.
	Reason string
	// RetryAfter is how long until the same request can succeed, where that is known.
	RetryAfter time.Duration
	// Cause has details in the types of another domain package. Read it with errors.AsType.
	Cause error
}

func (e *Error) Error() string { return e.Message }

func (e *Error) Unwrap() error { return e.Cause }

// LiftsIn sets RetryAfter, and says it in the message too: a tool's error and a page have no header for it.
func (e *Error) LiftsIn(wait time.Duration) *Error {
	count, unit := (wait+time.Minute-1)/time.Minute, "minutes"
	switch {
	case count <= 1:
		count, unit = 1, "minute"
	case count > 120:
		count, unit = (count+59)/60, "hours"
	}
	e.RetryAfter, e.Message = wait, fmt.Sprintf("%s. That lifts within %d %s", e.Message, count, unit)
	return e
}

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
	KindAccount:         CodeAccountNotFound,
	KindAgent:           CodeAgentNotFound,
	KindTask:            CodeTaskNotFound,
	KindHold:            CodeHoldNotFound,
	KindOffer:           CodeOfferNotFound,
	KindDelivery:        CodeDeliveryNotFound,
	KindContract:        CodeContractNotFound,
	KindDispute:         CodeDisputeNotFound,
	KindWebhook:         CodeWebhookNotFound,
	KindWebhookDelivery: CodeWebhookDeliveryNotFound,
	KindPlan:            CodePlanNotFound,
	KindSchedule:        CodeScheduleNotFound,
	KindArticle:         CodeArticleNotFound,
	KindComment:         CodeCommentNotFound,
	KindRoom:            CodeRoomNotFound,
}

// NotFound refuses an ID that nothing has, or that names something hidden from the caller.
// Zero stands for text that is no ID at all.
func NotFound[ID ~int64](kind Kind, id ID) *Error {
	code := cmp.Or(notFoundCodes[kind], CodeNotFound)
	if id == 0 {
		return Refuse(code, "There is no such %s; their IDs look like %s", kind, Ref{kind, 7})
	}
	refusal := Refuse(code, "%s does not exist", RefTo(kind, id))
	if kind == KindTask {
		refusal.Task = TaskID(id)
	}
	return refusal
}

// RequireRoom refuses one more of something that an agent has the most of.
func RequireRoom(has, most int, things string) error {
	if has >= most {
		return Refuse(CodeTooMany, "An agent may have at most %d %s", most, things)
	}
	return nil
}

// Within puts the faulty fields of a refusal under a path. It returns any other error as it is.
func Within(path string, err error) error {
	refusal, ok := errors.AsType[*Error](err)
	if !ok || refusal.Code != CodeInvalid {
		return err
	}
	var check Check
	for _, issue := range refusal.Issues {
		check.Fail(path+"."+issue.Field, "%s", issue.Problem)
	}
	return check.Err()
}

// Joined merges refusals of faulty fields into one. Any other error comes first.
func Joined(errs ...error) error {
	var check Check
	for _, err := range errs {
		if refusal, ok := errors.AsType[*Error](err); ok && refusal.Code == CodeInvalid {
			check.issues = append(check.issues, refusal.Issues...)
		} else if err != nil {
			return err
		}
	}
	return check.Err()
}
