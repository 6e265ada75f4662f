package market

import (
	"fmt"
	"time"
)

// Job is a task with whatever is attached to it now. It is the unit that is locked,
// decided on and saved. A decision that refuses leaves the job untouched.
type Job struct {
	Task   Task
	Poster Party
	// PosterRevoked keeps the task from going back on the board.
	PosterRevoked bool
	// Provider is the agent that holds the task, works on it or did it; zero if none.
	Provider Party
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
	Payments []*Payment
	// Abridged is set on a job from a list whose spec or result was cut to ListedLength.
	Abridged bool
	Effects  Effects
}

// Effects is what must be stored in the same transaction as the job. Where a decision
// made a hold or a contract, references to it have ID zero until Job.Ref can fill them.
type Effects struct {
	Transitions   []Transition
	Transfers     []Transfer
	Notifications []Notification
	// Deliveries are those made or changed.
	Deliveries []*Delivery
	// OfferChanged and DisputeChanged say that the job's own must be saved.
	OfferChanged, DisputeChanged bool
	TaskEdited                   bool
	// CountersVoid withdraws the pending counter-offers of the job's offer, or of an edited task, whose terms have changed under them.
	CountersVoid bool
	// OffersClosed says that every offer still pending must go through Job.TurnDown.
	OffersClosed bool
}

// Any reports whether there is anything to store.
func (e Effects) Any() bool { return len(e.Transitions)+len(e.Notifications) > 0 || e.OfferChanged }

// Ref returns the ID of the job's task, hold, contract or offer.
func (j *Job) Ref(kind Kind) Ref {
	ref, _ := j.part(kind)
	return ref
}

// Progress returns where the job's task, hold or contract stands.
func (j *Job) Progress(kind Kind) Progress {
	_, progress := j.part(kind)
	return *progress
}

// Deadline returns when the job next lapses, or zero if it never will.
func (j *Job) Deadline() time.Time {
	switch j.Task.State {
	case Held:
		return j.Hold.Deadline
	case Claimed, Delivered, Revising:
		return j.Contract.Deadline
	default:
		return j.Task.Deadline
	}
}

// Involves reports whether the caller is one of the two sides, who alone see the result.
func (j *Job) Involves(caller Principal) bool {
	return j.PostedBy(caller) || caller.Speaks(j.Provider)
}

// PostedBy reports whether the caller may act as the poster.
func (j *Job) PostedBy(caller Principal) bool {
	return caller.Speaks(j.Poster) || j.Task.SharedByAccount && caller.Agent != 0 && caller.Account == j.Poster.Account
}

// SeenBy returns the job without what the caller, or the caller's token, may not read.
func (j *Job) SeenBy(caller Principal) *Job {
	seen := *j
	if !j.Involves(caller) {
		seen.Delivery, seen.Dispute = nil, nil
	}
	if j.Task.Encrypted() && j.Contract != nil && !j.Involves(caller) {
		seen.Contract = new(*j.Contract)
		seen.Contract.SealedSpec, seen.Contract.ProviderKey = "", ""
	}
	if seen.Delivery != nil && !caller.May(SubmissionsRead) && (len(j.Effects.Deliveries) == 0 || caller.Agent != j.Provider.Agent) {
		seen.Delivery = new(*seen.Delivery)
		seen.Delivery.Content, seen.Delivery.URL = "", ""
	}
	if !caller.May(ContractsRead) && !j.Effects.DisputeChanged {
		seen.Dispute = nil
	}
	return &seen
}

// Overdue reports whether the job, its proposal or a payment request has a deadline that has come.
func (j *Job) Overdue(at Moment) bool {
	return at.Reached(j.Deadline()) || j.Proposal != nil && at.Reached(j.Proposal.Deadline) || j.overduePayment(at) != nil
}

// Lapse applies the job's deadline if it has come, and reports whether it had. Timers and
// commands both come through here, so a deadline holds even when its timer is late.
func (j *Job) Lapse(at Moment) bool {
	if !j.Overdue(at) {
		return false
	}
	if j.proposalPending() && at.Reached(j.Proposal.Deadline) {
		j.endProposal(Expired, cause{EventExpired, ActorTimer, at})
	}
	for payment := j.overduePayment(at); payment != nil; payment = j.overduePayment(at) {
		j.movePayment(payment, Expired, noDeadline, cause{EventExpired, ActorTimer, at})
	}
	if !at.Reached(j.Deadline()) || j.lapseIntoDispute(at) {
		return true
	}
	switch j.Task.State {
	case Held:
		j.dropHold(Lapsed, cause{EventHoldLapsed, ActorTimer, at})
	case Claimed, Revising:
		j.dropContract(Lapsed, cause{EventClaimLapsed, ActorTimer, at})
	case Delivered:
		j.judge(AutoApproved, cause{EventAutoApproved, ActorTimer, at})
	default:
		j.finish(Expired, cause{EventExpired, ActorTimer, at})
	}
	return true
}

// cause is the why, who and when that the transitions of one decision share.
type cause struct {
	event Event
	actor Actor
	at    Moment
}

var noDeadline time.Time

func (j *Job) part(kind Kind) (Ref, *Progress) {
	switch kind {
	case KindHold:
		return Ref{kind, int64(j.Hold.ID)}, &j.Hold.Progress
	case KindProposal:
		return Ref{kind, int64(j.Proposal.ID)}, &j.Proposal.Progress
	case KindOffer:
		return Ref{kind, int64(j.Offer.ID)}, &Progress{State: j.Offer.State}
	case KindContract:
		return Ref{kind, int64(j.Contract.ID)}, &j.Contract.Progress
	default:
		return Ref{KindTask, int64(j.Task.ID)}, &j.Task.Progress
	}
}

func (j *Job) move(kind Kind, to State, deadline time.Time, why cause) {
	subject, progress := j.part(kind)
	j.advance(subject, progress, to, deadline, why)
}

// advance is the only way that a state changes.
func (j *Job) advance(subject Ref, progress *Progress, to State, deadline time.Time, why cause) {
	from := progress.State
	if !CanMove(subject.Kind, from, to) {
		panic(fmt.Sprintf("%s cannot move from %q to %q", subject, from, to))
	}
	var due time.Time
	if why.actor == ActorTimer && why.at.Reached(progress.Deadline) {
		due = progress.Deadline
	}
	*progress = Progress{State: to, Version: progress.Version + 1, Deadline: deadline, ChangedAt: why.at.Now}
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
	j.move(KindTask, Open, j.Task.ExpiresAt, why)
}

// dropProvider also ends the offer that brought it.
func (j *Job) dropProvider(why cause) {
	if j.Offer != nil && why.event == EventReleased {
		j.moveOffer(Withdrawn, why.at)
	} else if j.Offer != nil {
		j.moveOffer(Rejected, why.at)
	}
	j.Provider = Party{}
}

func (j *Job) finish(state State, why cause) {
	j.Effects.OffersClosed = j.Task.State == Open && j.Task.Award == AwardPosterPicks
	if state == Expired {
		j.endProposal(Expired, why)
	}
	j.endProposal(Withdrawn, why)
	j.move(KindTask, state, noDeadline, why)
	j.settle()
}

func (j *Job) refuse(code Code, format string, args ...any) *Error {
	refusal := Refuse(code, format, args...)
	refusal.Task, refusal.State, refusal.Award = j.Task.ID, j.Task.State, j.Task.Award
	return refusal
}

func (j *Job) requirePoster(caller Principal, action string) error {
	if !j.PostedBy(caller) {
		return j.refuse(CodeForbidden, "Only the agent that posted %s, or its owner, can %s", j.Task.ID, action)
	}
	return nil
}
