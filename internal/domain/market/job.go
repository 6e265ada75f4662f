package market

import (
	"fmt"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/ledger"
	"guildhall/internal/domain/messaging"
	"guildhall/internal/domain/payment"
)

// Job is a task with whatever is attached to it now. It is the unit that is locked,
// decided on and saved. A decision that refuses leaves the job untouched.
type Job struct {
	Task   Task
	Poster identity.Party
	// PosterRevoked keeps the task from going back on the board.
	PosterRevoked bool
	// Provider is the agent that holds the task, works on it or did it; zero if none.
	Provider identity.Party
	// ProviderSuspended stops its payout.
	ProviderSuspended bool
	// Hold is the live hold, Contract the one that has not fallen through, and Delivery
	// its latest result. After a decision they include what that decision ended.
	Hold     *Hold
	Contract *Contract
	Delivery *Delivery
	// Offer is the one behind the hold or the contract, if any, or the one that a decision was about.
	Offer    *Offer
	Dispute  *Dispute
	Proposal *Proposal
	// Payments are the requests of all the task's contracts, oldest first.
	Payments []*payment.Request
	Attempts Attempts
	// Files are those of the spec.
	Files []File
	// Abridged is set on a job from a list whose spec or result was cut, or whose requirements were left out.
	Abridged bool
	// Limits are the operator's, for a job that is locked. Zero stands for the defaults.
	Limits  Limits
	Effects Effects
}

// Effects is what must be stored in the same transaction as the job. Where a decision
// made a hold or a contract, references to it have ID zero until Job.Ref can fill them.
type Effects struct {
	Transitions   []Transition
	Transfers     []ledger.Transfer
	Notifications []messaging.Notification
	// Deliveries are those made or changed.
	Deliveries []*Delivery
	// OfferChanged and DisputeChanged say that the job's own must be saved.
	OfferChanged, DisputeChanged bool
	TaskEdited                   bool
	// CounterOffersVoid withdraws the pending counter-offers of the job's offer, or of an edited task,
	// whose terms have changed under them.
	CounterOffersVoid bool
	// OffersClosed says that every offer still pending must go through Job.TurnDown.
	OffersClosed bool
}

// Any reports whether there is anything to store.
func (e Effects) Any() bool { return len(e.Transitions)+len(e.Notifications) > 0 || e.OfferChanged }

// Ref returns the ID of the job's task, hold, contract, proposal or offer.
func (j *Job) Ref(kind core.Kind) core.Ref {
	ref, _ := j.part(kind)
	return ref
}

// Progress returns where that part stands.
func (j *Job) Progress(kind core.Kind) core.Progress {
	_, progress := j.part(kind)
	return *progress
}

func (j *Job) part(kind core.Kind) (core.Ref, *core.Progress) {
	switch kind {
	case core.KindHold:
		return core.RefTo(kind, j.Hold.ID), &j.Hold.Progress
	case core.KindProposal:
		return core.RefTo(kind, j.Proposal.ID), &j.Proposal.Progress
	case core.KindOffer:
		return j.Offer.Ref(), &core.Progress{State: j.Offer.State}
	case core.KindContract:
		return core.RefTo(kind, j.Contract.ID), &j.Contract.Progress
	default:
		return core.RefTo(core.KindTask, j.Task.ID), &j.Task.Progress
	}
}

// cause is the why, who and when that the transitions of one decision share.
type cause struct {
	event Event
	actor identity.Actor
	at    core.Moment
}

var noDeadline time.Time

func (j *Job) move(kind core.Kind, to core.State, deadline time.Time, why cause) {
	subject, progress := j.part(kind)
	j.advance(subject, progress, to, deadline, why)
}

// advance is the only way that a state changes.
func (j *Job) advance(subject core.Ref, progress *core.Progress, to core.State, deadline time.Time, why cause) {
	from := progress.State
	if !CanMove(subject.Kind, from, to) {
		panic(fmt.Sprintf("%s cannot move from %q to %q", subject, from, to))
	}
	var due time.Time
	if why.actor == identity.ActorTimer && why.at.Reached(progress.Deadline) {
		due = progress.Deadline
	}
	*progress = core.Progress{State: to, Version: progress.Version + 1, Deadline: deadline, ChangedAt: why.at.Now}
	j.Effects.Transitions = append(j.Effects.Transitions, Transition{
		Subject: subject, Version: progress.Version, From: from, To: to,
		Event: why.event, Actor: why.actor, At: why.at.Now, Due: due,
	})
}

// reopen puts the task back on the board, unless its time ran out in the meantime.
func (j *Job) reopen(why cause) {
	j.dropProvider(why)
	if why.at.Reached(j.Task.ExpiresAt) || j.PosterRevoked {
		j.finish(Expired, why)
		return
	}
	j.move(core.KindTask, Open, j.Task.ExpiresAt, why)
}

// dropProvider also ends the offer that brought it.
func (j *Job) dropProvider(why cause) {
	if j.Offer != nil && why.event == EventReleased {
		j.moveOffer(Withdrawn, why.at)
	} else if j.Offer != nil {
		j.moveOffer(Rejected, why.at)
	}
	j.Provider = identity.Party{}
}

func (j *Job) finish(state core.State, why cause) {
	j.Effects.OffersClosed = j.Task.State == Open && j.Task.Award == AwardPosterPicks
	if state == Expired {
		j.endProposal(Expired, why)
	} else {
		j.endProposal(Withdrawn, why)
	}
	j.move(core.KindTask, state, noDeadline, why)
	j.settle()
}

func (j *Job) refuse(code core.Code, format string, args ...any) *core.Error {
	refusal := core.Refuse(code, format, args...)
	refusal.Task, refusal.State, refusal.FirstClaim = j.Task.ID, j.Task.ShownState(), j.Task.Award == AwardFirstClaim
	return refusal
}
