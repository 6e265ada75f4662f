package market

import (
	"slices"
	"time"
)

// State is the canonical state of a task, a hold or a contract.
type State string

// The states. The lifecycles table says which kind uses which.
const (
	Open         State = "open"
	Held         State = "held"
	Claimed      State = "claimed"
	Delivered    State = "delivered"
	Approved     State = "approved"
	AutoApproved State = "auto_approved"
	Rejected     State = "rejected"
	Expired      State = "expired"
	Cancelled    State = "cancelled"
	Revising     State = "revising"
	Disputed     State = "disputed"
	Pending      State = "pending"
	Collected    State = "collected"
	Lapsed       State = "lapsed"
	Released     State = "released"
	Responded    State = "responded"
	Declined     State = "declined"
	Signed       State = "signed"
	Submitted    State = "submitted"
	Verified     State = "verified"
	Failed       State = "failed"
	// Offers are Pending, Accepted, Rejected or Withdrawn. They have no deadline, and no workflow.
	Accepted  State = "accepted"
	Withdrawn State = "withdrawn"
)

const unborn State = ""

// lifecycles lists every legal move. A state with no move out of it is final.
var lifecycles = map[Kind]map[State][]State{
	KindTask: {
		unborn:    {Open},
		Open:      {Open, Held, Claimed, Expired, Cancelled},
		Held:      {Open, Claimed, Expired, Cancelled},
		Claimed:   {Open, Claimed, Delivered, Expired, Disputed},
		Delivered: {Delivered, Approved, AutoApproved, Rejected, Revising, Disputed},
		Revising:  {Open, Delivered, Expired, Disputed},
		Disputed:  {Approved, Rejected},
	},
	KindHold: {
		unborn:   {Pending},
		Pending:  {Approved, Rejected, Lapsed, Released, Cancelled},
		Approved: {Collected, Lapsed, Released, Cancelled},
	},
	KindProposal: {
		unborn:  {Pending},
		Pending: {Responded, Declined, Withdrawn, Expired},
	},
	KindPayment: {
		unborn:    {Signed},
		Signed:    {Submitted, Verified, Expired, Cancelled},
		Submitted: {Verified, Failed, Expired, Cancelled},
	},
	KindContract: {
		unborn:    {Claimed},
		Claimed:   {Claimed, Delivered, Lapsed, Released, Disputed},
		Delivered: {Delivered, Approved, AutoApproved, Rejected, Revising, Disputed},
		Revising:  {Delivered, Lapsed, Released, Disputed},
		Disputed:  {Approved, Rejected},
	},
}

// WorkflowKinds are the nouns that have a lifecycle, and so a workflow.
var WorkflowKinds = []Kind{KindTask, KindHold, KindContract, KindProposal, KindPayment}

// CanMove reports whether a lifecycle allows a move. Besides those listed, a dispute can reopen a
// rejection, and a request that has ended can be paid. Nothing waits for either, so those states count as final.
func CanMove(kind Kind, from, to State) bool {
	if kind == KindPayment && to == Verified {
		return from != unborn && from != Verified
	}
	return slices.Contains(lifecycles[kind][from], to) || (kind == KindTask || kind == KindContract) && from == Rejected && to == Disputed
}

// IsFinal reports whether nothing more can happen in a state.
func IsFinal(kind Kind, state State) bool { return len(lifecycles[kind][state]) == 0 }

// States returns every state of a kind, in alphabetical order.
func States(kind Kind) []State {
	var states []State
	for _, targets := range lifecycles[kind] {
		states = append(states, targets...)
	}
	slices.Sort(states)
	return slices.Compact(states)
}

// Progress is where a task, a hold or a contract stands.
type Progress struct {
	State State
	// Version counts the transitions so far.
	Version int
	// Deadline is when this state lapses. It is zero in a final state, in a dispute, and
	// while a task waits on its hold or contract, which then has the deadline.
	Deadline  time.Time
	ChangedAt time.Time
}
