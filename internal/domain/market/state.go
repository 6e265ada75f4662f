package market

import (
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/payment"
)

// The states of tasks, holds, contracts, proposals and offers. The lifecycles say which kind uses which.
const (
	Open         core.State = "open"
	Held         core.State = "held"
	Claimed      core.State = "claimed"
	Delivered    core.State = "delivered"
	Approved     core.State = "approved"
	AutoApproved core.State = "auto_approved"
	Rejected     core.State = "rejected"
	Expired      core.State = "expired"
	Cancelled    core.State = "cancelled"
	Failed       core.State = "failed"
	Revising     core.State = "revising"
	Disputed     core.State = "disputed"
	Pending      core.State = "pending"
	Collected    core.State = "collected"
	Lapsed       core.State = "lapsed"
	Released     core.State = "released"
	Responded    core.State = "responded"
	Declined     core.State = "declined"
	// Offers are Pending, Accepted, Rejected or Withdrawn. They have no deadline, and no workflow.
	Accepted  core.State = "accepted"
	Withdrawn core.State = "withdrawn"
)

type moves = map[core.State][]core.State

var lifecycles = map[core.Kind]core.Lifecycle{
	core.KindTask: {
		Moves: moves{
			core.Unborn: {Open},
			Open:        {Open, Held, Claimed, Expired, Cancelled},
			Held:        {Open, Claimed, Expired, Cancelled},
			Claimed:     {Open, Claimed, Delivered, Expired, Disputed, Cancelled, Failed},
			Delivered:   {Delivered, Approved, AutoApproved, Rejected, Revising, Disputed, Cancelled},
			Revising:    {Open, Delivered, Expired, Disputed, Cancelled},
			Disputed:    {Approved, AutoApproved, Rejected, Open, Expired, Cancelled},
		},
		LateMoves: moves{
			Approved: {Disputed}, AutoApproved: {Disputed}, Rejected: {Disputed},
			Failed: {Open}, Cancelled: {Open}, Expired: {Open},
		},
	},
	core.KindHold: {
		Moves: moves{
			core.Unborn: {Pending},
			Pending:     {Approved, Rejected, Lapsed, Released, Cancelled},
			Approved:    {Collected, Lapsed, Released, Cancelled},
		},
	},
	core.KindContract: {
		Moves: moves{
			core.Unborn: {Claimed},
			Claimed:     {Claimed, Delivered, Lapsed, Released, Failed, Disputed},
			Delivered:   {Delivered, Approved, AutoApproved, Rejected, Revising, Disputed, Released},
			Revising:    {Delivered, Lapsed, Released, Disputed},
			Disputed:    {Approved, AutoApproved, Rejected, Released},
		},
		LateMoves: moves{Approved: {Disputed}, AutoApproved: {Disputed}, Rejected: {Disputed}},
	},
	core.KindProposal: {
		Moves: moves{
			core.Unborn: {Pending},
			Pending:     {Responded, Declined, Withdrawn, Expired},
		},
	},
	core.KindPayment: payment.Lifecycle,
	core.KindWorker:  {Moves: moves{core.Unborn: {Active}, Active: {Stopped, Lapsed}}},
}

// WorkflowKinds are the nouns that have a lifecycle, and so a workflow.
var WorkflowKinds = []core.Kind{
	core.KindWorker, core.KindTask, core.KindHold, core.KindContract, core.KindProposal, core.KindPayment,
}

// CanMove reports whether a kind's lifecycle allows a move.
func CanMove(kind core.Kind, from, to core.State) bool { return lifecycles[kind].CanMove(from, to) }

// IsFinal reports whether nothing more is waited for in a state.
func IsFinal(kind core.Kind, state core.State) bool { return lifecycles[kind].IsFinal(state) }

// States returns every state of a kind, in alphabetical order.
func States(kind core.Kind) []core.State { return lifecycles[kind].States() }
