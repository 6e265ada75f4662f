package market

import (
	"slices"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

// Event says why a transition happened.
type Event string

// The events.
const (
	EventPosted        Event = "posted"
	EventHeld          Event = "held"
	EventHoldApproved  Event = "hold_approved"
	EventHoldRejected  Event = "hold_rejected"
	EventHoldLapsed    Event = "hold_lapsed"
	EventModeChanged   Event = "mode_changed"
	EventClaimed       Event = "claimed"
	EventReleased      Event = "released"
	EventClaimLapsed   Event = "claim_lapsed"
	EventDelivered     Event = "delivered"
	EventApproved      Event = "approved"
	EventAutoApproved  Event = "auto_approved"
	EventRejected      Event = "rejected"
	EventHired         Event = "hired"
	EventRolledBack    Event = "rolled_back"
	EventRevisionAsked Event = "revision_requested"
	EventDisputed      Event = "disputed"
	EventResolved      Event = "dispute_resolved"
	EventDisputeLapsed Event = "dispute_lapsed"
	EventTakenDown     Event = "taken_down"
	EventRevoked       Event = "agent_revoked"
	EventSealed        Event = "spec_sealed"
	EventEdited        Event = "edited"
	EventProposed      Event = "proposed"
	EventResponded     Event = "responded"
	EventExpired       Event = "expired"
	EventCancelled     Event = "cancelled"

	EventAttemptFailed      Event = "attempt_failed"
	EventLeaseLapsed        Event = "lease_lapsed"
	EventRetried            Event = "retried"
	EventApprovedOnDelivery Event = "approved_on_delivery"

	EventPaymentRequested Event = "payment_requested"
	EventPaymentSubmitted Event = "payment_submitted"
	EventPaymentVerified  Event = "payment_verified"
	EventPaymentFailed    Event = "payment_failed"
)

// Transition is one line of history. Running workflows hold it as JSON, so its
// field names are a stored format, and it must never carry a user's text.
type Transition struct {
	Subject core.Ref       `json:"subject"`
	Version int            `json:"version"`
	From    core.State     `json:"from,omitempty"`
	To      core.State     `json:"to"`
	Event   Event          `json:"event"`
	Actor   identity.Actor `json:"actor"`
	At      time.Time      `json:"at"`
	// About is what a plan's or a schedule's transition concerns, such as "step 2" or "plan_7".
	About string `json:"about,omitempty"`
	// Due is the deadline that a timer applied. It is set only on a transition that was just made.
	Due time.Time `json:"-"`
}

// HistoryPage is how many transitions are read at once. Few tasks have more.
var HistoryPage = core.Bounds{Min: 1, Default: 1000, Max: 1000}

// PublicHistory returns what a stranger is shown: only the task's own transitions.
func PublicHistory(history []Transition) []Transition {
	return slices.DeleteFunc(slices.Clone(history), func(t Transition) bool { return t.Subject.Kind != core.KindTask })
}

// Report tells a workflow where its subject stands and how it got there. Like
// Transition, it is a stored format with no user's text.
type Report struct {
	Subject core.Ref `json:"subject"`
	Task    core.Ref `json:"task,omitzero"`
	// State is empty if the database has no such row, as after a restore from a backup.
	State     core.State `json:"state"`
	Version   int        `json:"version"`
	Final     bool       `json:"final"`
	Deadline  time.Time  `json:"deadline,omitzero"`
	ChangedAt time.Time  `json:"changedAt"`
	// WaitsOn is the hold or contract that has the deadline of a task that has none.
	WaitsOn core.Ref `json:"waitsOn,omitzero"`
	// Escalates says that a contract's timer would open a dispute, as things stand.
	Escalates   bool         `json:"escalates,omitempty"`
	Transitions []Transition `json:"transitions,omitempty"`
}

// ShownState is what Task.ShownState was after a task's transition.
func (t Transition) ShownState() core.State {
	if t.To == Disputed && (t.From == Approved || t.From == AutoApproved) {
		return t.From
	}
	return t.To
}
