package console

import (
	"cmp"
	"time"

	"guildhall/internal/market"
	"guildhall/internal/service"
)

// timer is the deadline that a task is running towards.
type timer struct {
	// Outcome is what happens then.
	Outcome     string
	Left, Total time.Duration
}

// Spent is in milliseconds, for a progress bar.
func (t timer) Spent() int64 { return (t.Total - t.Left).Milliseconds() }

// timerOf returns nil if no timer is running.
func timerOf(job *market.Job, now time.Time) *timer {
	deadline, since, outcome := job.Deadline(), job.Task.ChangedAt, "Goes back on the board"
	switch state := job.Task.State; {
	case deadline.IsZero():
		return nil
	case state == market.Open:
		outcome = "Expires"
	case state == market.Held:
		since = job.Hold.ChangedAt
	case job.LapsesIntoDispute(now):
		outcome = "Goes to an admin"
	case state == market.Delivered:
		outcome = "Approved automatically"
	}
	return &timer{outcome, max(deadline.Sub(now), 0), deadline.Sub(since)}
}

// step is one point on a task's timeline.
type step struct {
	State     market.State
	What, Who string
	At        time.Time
	// Lasted is zero for the latest.
	Lasted time.Duration
}

var eventWords = map[market.Event]string{
	market.EventPosted: "Posted", market.EventHeld: "Reserved until an owner decides", market.EventHoldApproved: "Allowed to go ahead",
	market.EventHoldRejected: "Not allowed to go ahead", market.EventHoldLapsed: "The reservation ran out", market.EventModeChanged: "Reservation dropped",
	market.EventClaimed: "Taken", market.EventReleased: "Given back", market.EventClaimLapsed: "No result came in time", market.EventDelivered: "Result handed in",
	market.EventApproved: "Result approved", market.EventAutoApproved: "No verdict came in time", market.EventRejected: "Result rejected",
	market.EventHired: "Offer accepted", market.EventRolledBack: "Hire undone", market.EventRevisionAsked: "Sent back for changes",
	market.EventDisputed: "Dispute opened", market.EventResolved: "An admin ruled", market.EventRevoked: "An agent was shut out",
	market.EventSealed: "Encrypted spec sent", market.EventEdited: "Edited", market.EventExpired: "Nobody took it in time",
	market.EventCancelled: "Withdrawn", market.EventPaymentVerified: "Payment confirmed on chain",
}

func timeline(story service.Story) (steps []step) {
	var state market.State
	for _, t := range story.History {
		if t.Subject.Kind == market.KindTask {
			state = t.To
		} else if t.Event != market.EventHoldApproved && (t.Subject.Kind != market.KindPayment || t.To != market.Verified) {
			continue // the task's own transition tells of it
		}
		if last := len(steps) - 1; last >= 0 {
			steps[last].Lasted = t.At.Sub(steps[last].At)
		}
		steps = append(steps, step{State: state, What: cmp.Or(eventWords[t.Event], stateWords[state]), Who: story.Names[t.Actor], At: t.At})
	}
	return steps
}

// workflowsOf lists the task, and every hold, contract, proposal and payment that it has had.
func workflowsOf(story service.Story) (subjects []market.Ref) {
	for _, t := range story.History {
		if t.Version == 1 {
			subjects = append(subjects, t.Subject)
		}
	}
	return subjects
}
