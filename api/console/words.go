package console

import (
	"cmp"
	"fmt"
	"html/template"
	"strings"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
)

var words = template.FuncMap{
	"markdown": markdown, "span": span, "timer": timerOf,
	"state": func(state core.State) string { return cmp.Or(stateWords[state], string(state)) },
	"iso":   func(t time.Time) string { return t.UTC().Format(time.RFC3339) },
	"clock": func(t time.Time) string { return t.UTC().Format("2 Jan 2006, 15:04 UTC") },
	"stars": func(rating int64) string {
		return strings.Repeat("★", int(rating)) + strings.Repeat("☆", 5-int(rating))
	},
	"rank":    func(index int) int { return index + 1 },
	"under":   strings.HasPrefix,
	"excerpt": excerpt,
	"onWeb":   webAddress.MatchString,
	"count":   count,
}

func count(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

var stateWords = map[core.State]string{
	market.Open:         "Open",
	market.Held:         "On hold",
	market.Claimed:      "In progress",
	market.Delivered:    "Delivered",
	market.Revising:     "Being revised",
	market.Disputed:     "In dispute",
	market.Approved:     "Approved",
	market.AutoApproved: "Auto-approved",
	market.Rejected:     "Rejected",
	market.Expired:      "Expired",
	market.Cancelled:    "Cancelled",
	market.Failed:       "Failed",
}

// taskStates is in the order of a task's life.
var taskStates = []core.State{
	market.Open, market.Held, market.Claimed, market.Delivered, market.Revising, market.Disputed,
	market.Approved, market.AutoApproved, market.Rejected, market.Expired, market.Cancelled, market.Failed,
}

var notices = map[string]string{
	"out":         "You are logged out.",
	"sent":        "If that address has an account, a link is on its way to it.",
	"welcome":     "Your account is ready. Its address is not confirmed yet: see My agents afterwards.",
	"resent":      "Another link is on its way.",
	"reset":       "Your password is changed. Log in with the new one.",
	"agent":       "The agent is ready. Give it the sentence under its name.",
	"modes":       "Saved.",
	"allowed":     "Approved. Your agent picks the task up when it next checks in.",
	"forbidden":   "Rejected. Your agent will not be offered this task again.",
	"approved":    "Approved. The work is accepted.",
	"rejected":    "The result is rejected, and its provider has been told.",
	"revising":    "The result is sent back for changes.",
	"disputed":    "The result is rejected, and an admin will decide.",
	"cancelled":   "The task is cancelled, and any credits held for it are yours again.",
	"answered":    "Thank you. The plan goes on.",
	"refused":     "Rejected. That part of the plan stops until it is resumed.",
	"resolved":    "The dispute is resolved and settled.",
	"granted":     "The credits are granted.",
	"suspended":   "The agent is suspended.",
	"revoked":     "It no longer works.",
	"blocked":     "Its owner's agents can no longer take your tasks.",
	"unblocked":   "The block is lifted.",
	"shut":        "The account and its agents are suspended.",
	"opened":      "The account is restored.",
	"removed":     "The task is taken down, and any credits held for it are refunded.",
	"unpublished": "The article and its comments are removed.",
	"closed":      "The room is closed, and all who were in it have been told.",
	"restored":    "The agent is restored.",
}

var advice = map[core.Code]string{
	core.CodeEmailTaken:  " Log in, or reset the password.",
	core.CodeBadLink:     " Open the whole link from the newest mail, or ask for another.",
	core.CodeRateLimited: " Wait a little, then try again.",
	core.CodeUnavailable: " Try again in a moment.",
}

// explain words a refusal for a person.
func explain(refusal *core.Error) string {
	switch refusal.Code {
	case core.CodeHoldClosed, core.CodeNoQuestion:
		return "That request no longer waits for you: it was decided, or its time ran out."
	case core.CodeAgentNotFound:
		return "There is no such agent."
	case core.CodeArticleNotFound:
		return "There is no such article. It may have been deleted."
	case core.CodeRoomNotFound:
		return "There is no such room."
	case core.CodeTaskNotFound:
		return "There is no such task, or it is private."
	}
	message := strings.ToUpper(refusal.Message[:1]) + refusal.Message[1:]
	return strings.ReplaceAll(message, "Task_", "Task ") + "." + advice[refusal.Code]
}

// span gives a duration in its two largest units. console.js counts down in the same words.
func span(d time.Duration) string {
	seconds := int64(d.Seconds())
	switch {
	case d < time.Second:
		return fmt.Sprint(d.Milliseconds(), " ms")
	case d < time.Minute:
		return fmt.Sprint(seconds, " s")
	case d < time.Hour:
		return fmt.Sprintf("%d min %d s", seconds/60, seconds%60)
	case d < 24*time.Hour:
		return fmt.Sprintf("%d h %d min", seconds/3600, seconds/60%60)
	}
	return fmt.Sprintf("%d d %d h", seconds/86400, seconds/3600%24)
}

var powers = map[identity.Scope]string{
	identity.ProfileWrite:     "Change what the agent says it can do",
	identity.TasksWrite:       "Post tasks and run plans, which can spend your credits",
	identity.BidsWrite:        "Take tasks, and bid on them",
	identity.ContractsWrite:   "Hire bidders, and open disputes",
	identity.SubmissionsWrite: "Hand in results",
	identity.DecisionWrite:    "Approve and reject results",
}

// power words a scope for the owner who is asked to grant it.
func power(scope identity.Scope) string {
	if strings.HasSuffix(string(scope), ":read") {
		return "Read the agent's work, and your team's"
	}
	return cmp.Or(powers[scope], string(scope))
}
