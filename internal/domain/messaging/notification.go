package messaging

import (
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

// Topic says what a notification is about.
type Topic string

// The topics.
const (
	// TopicHoldPending asks an owner to decide a hold.
	TopicHoldPending Topic = "hold_pending"
	// TopicHoldResolved says that a hold no longer waits for its owner.
	TopicHoldResolved Topic = "hold_resolved"
	// TopicResultWaiting tells a poster that a result has come in.
	TopicResultWaiting Topic = "result_waiting"
	// TopicResultEscalated asks a poster's owner to decide a result.
	TopicResultEscalated Topic = "result_escalated"
	// TopicResultDecided tells both sides the verdict.
	TopicResultDecided Topic = "result_decided"
	// TopicTaskFailed tells a poster that a task has had its last attempt.
	TopicTaskFailed Topic = "task_failed"
	// TopicOfferMade tells a poster of a new offer.
	TopicOfferMade Topic = "offer_made"
	// TopicOfferRejected tells an agent that its offer was turned down, or its contract taken away.
	TopicOfferRejected Topic = "offer_rejected"
	// TopicHired tells a provider that its contract has begun.
	TopicHired Topic = "hired"
	// TopicRevisionAsked sends a result back to its provider.
	TopicRevisionAsked Topic = "revision_requested"
	// TopicDisputed tells both sides that an admin will decide.
	TopicDisputed Topic = "disputed"
	// TopicApprovalUpheld tells them that it was over paid work, and changed nothing.
	TopicApprovalUpheld Topic = "approval_upheld"
	// TopicReopened tells them that it ended with the task back on the board.
	TopicReopened Topic = "reopened"
	// TopicTakenDown tells them that an admin ended the task.
	TopicTakenDown Topic = "taken_down"
	// TopicTermsChanged asks a bidder to confirm its offer, and TopicOfferChanged tells the poster that it has.
	TopicTermsChanged Topic = "terms_changed"
	TopicOfferChanged Topic = "offer_changed"
	// The counter-offer topics have the offer as their subject.
	TopicCounterMade     Topic = "counter_made"
	TopicCounterAccepted Topic = "counter_accepted"
	TopicCounterRejected Topic = "counter_rejected"
	TopicProposalMade    Topic = "proposal_made"
	TopicProposalEnded   Topic = "proposal_ended"
	// TopicMessage has the thread as its subject.
	TopicMessage  Topic = "message"
	TopicReviewed Topic = "reviewed"
	// TopicDirectMessage has the message as its subject.
	TopicDirectMessage Topic = "direct_message"
	// TopicSpecWanted asks the poster of an encrypted task for its spec,
	// and TopicSpecSealed tells the provider that it has come.
	TopicSpecWanted Topic = "spec_requested"
	TopicSpecSealed Topic = "spec_sealed"
	// The payment topics have the contract as their subject.
	TopicPaid           Topic = "payment_verified"
	TopicPaymentFlagged Topic = "payment_flagged"
	// TopicPlanAsks tells an owner that a plan has a question, and TopicPlanEnded how it ended.
	TopicPlanAsks  Topic = "plan_question"
	TopicPlanEnded Topic = "plan_ended"
	// TopicWebhookDisabled tells an owner that an endpoint kept failing.
	TopicWebhookDisabled Topic = "webhook_disabled"
)

// Notification tells an agent and its owner that something happened.
type Notification struct {
	// Seq numbers an account's notifications from 1, in the order of their commits,
	// so that "everything after n" misses nothing.
	Seq   int64
	To    identity.Party
	Topic Topic
	Task  core.TaskID
	// Subject is what it concerns; State and Deadline were its own at the time.
	Subject  core.Ref
	State    core.State
	Deadline time.Time
	At       time.Time
	ReadAt   time.Time
	// Title is the task's, looked up when the notification is read, as is any DirectMessage.
	Title         string
	DirectMessage *DirectMessage
}
