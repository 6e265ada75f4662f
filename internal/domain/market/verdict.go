package market

import (
	"cmp"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/messaging"
)

// VerdictKind is what a poster can say to a result.
type VerdictKind string

// The kinds of verdict.
const (
	Approve VerdictKind = "approve"
	// Reject does what the terms say: see Job.RejectionLeadsTo. It is refused where that would be a dispute.
	Reject VerdictKind = "reject"
	// Revise is a rejection that is meant only as a request for changes. It is refused where that would be final.
	Revise VerdictKind = "revise"
	// Refer is Reject by someone who has been told that it opens a dispute.
	Refer VerdictKind = "refer"
)

// Verdict is what a poster says to a result.
type Verdict struct {
	Kind   VerdictKind
	Reason string
	// Delivery, if set, must be the one that waits for a verdict.
	Delivery core.DeliveryID
}

// Action returns the action that the verdict is.
func (v Verdict) Action() Action {
	if v.Kind == Approve {
		return ActionApprove
	}
	return ActionReject
}

// RequireReason refuses a rejection that does not say why.
func (v Verdict) RequireReason() error {
	if v.Kind == Approve {
		return nil
	}
	return core.CheckText("reason", v.Reason, core.Bounds{Min: 1, Max: core.ReasonLength.Max})
}

func (v Verdict) check() error {
	if v.Kind == Revise {
		return v.RequireReason()
	}
	return core.CheckText("reason", v.Reason, core.ReasonLength)
}

// Judge applies a verdict to the result that waits for one.
func (j *Job) Judge(caller identity.Principal, verdict Verdict, at core.Moment) error {
	if err := verdict.check(); err != nil {
		return err
	}
	if err := j.requireJudge(caller); err != nil {
		return err
	}
	if verdict.Delivery != 0 && verdict.Delivery != j.Delivery.ID {
		return j.refuse(core.CodeNothingToDecide, "%s is not the result that waits on %s", verdict.Delivery, j.Task.ID)
	}
	if verdict.Kind == Revise && !j.Task.Revisable {
		return j.refuse(core.CodeNoRevisions, "%s allows no revisions: a rejection is final", j.Task.ID)
	}
	if verdict.Kind == Approve {
		return j.approve(caller.Actor(), verdict.Reason, at)
	}
	if verdict.Kind != Refer && j.RejectionLeadsTo() == Disputed {
		refusal := j.refuse(core.CodeOutOfRevisions,
			"All %d deliveries of %s have been used, so its result can only be accepted or disputed",
			j.Task.MaxDeliveries, j.Task.ID)
		refusal.Limit = int64(j.Task.MaxDeliveries)
		return cmp.Or(j.requireNoMoney(at), error(refusal))
	}
	return j.reject(caller.Actor(), verdict.Reason, at)
}

// RejectionLeadsTo returns what rejecting the result would make the task: Rejected, which is final;
// on revisable terms Revising; or once the deliveries are used up, Disputed.
func (j *Job) RejectionLeadsTo() core.State {
	switch {
	case !j.Task.Revisable:
		return Rejected
	case j.OutOfDeliveries():
		return Disputed
	}
	return Revising
}

// Escalate leaves the result to the poster's owner. The review window keeps running.
func (j *Job) Escalate(caller identity.Principal, at core.Moment) error {
	if err := j.requireResult(caller, "escalate its result"); err != nil {
		return err
	}
	if j.Delivery.EscalatedAt.IsZero() {
		j.Delivery.EscalatedAt = at.Now
		j.markDelivery(Delivered)
		j.notify(j.Poster, messaging.TopicResultEscalated, core.KindContract, at)
	}
	return nil
}

// AwaitsOwner reports whether the result is in the inbox of the poster's owner, who alone may decide it.
func (j *Job) AwaitsOwner() bool {
	if j.Task.State != Delivered || j.Delivery == nil {
		return false
	}
	return j.Poster.VerifyMode == identity.VerifyApproval || !j.Delivery.EscalatedAt.IsZero()
}

func (j *Job) approve(actor identity.Actor, reason string, at core.Moment) error {
	if err := j.requireApprovable(); err != nil {
		return err
	}
	j.Delivery.Feedback = reason
	j.conclude(Approved, cause{EventApproved, actor, at})
	return nil
}

func (j *Job) requireApprovable() error {
	if j.payoutStopped() {
		return j.refuse(core.CodePayoutStopped,
			"The provider of %s is suspended, and is paid nothing until an admin has reviewed it", j.Task.ID)
	}
	return j.requirePaid()
}

// payoutStopped leaves out a team, which pays nothing, and the chain, where approval moves no money.
func (j *Job) payoutStopped() bool {
	return j.ProviderSuspended && !j.Task.Team() && j.Task.Settlement != SettleOnChain
}

func (j *Job) reject(actor identity.Actor, reason string, at core.Moment) error {
	if err := j.requireNoMoney(at); err != nil {
		return err
	}
	j.Delivery.Feedback = reason
	switch j.RejectionLeadsTo() {
	case Rejected:
		j.conclude(Rejected, cause{EventRejected, actor, at})
	case Disputed:
		j.markDelivery(Rejected)
		reason = cmp.Or(reason, "The last delivery that the terms allow was rejected")
		j.startDispute(Dispute{OpenedBy: actor, Reason: reason}, cause{EventRejected, actor, at})
	default:
		j.markDelivery(Revising)
		j.moveContract(Revising, j.deliverBy(at), cause{EventRevisionAsked, actor, at})
		j.notify(j.Provider, messaging.TopicRevisionAsked, core.KindContract, at)
	}
	return nil
}

// conclude ends the contract and its task as Approved, AutoApproved or Rejected.
func (j *Job) conclude(state core.State, why cause) {
	verdict := Approved
	if state == Rejected {
		verdict = Rejected
		j.cancelPayments(j.Contract.ID, "The contract ended", why)
	}
	// A dispute can be ruled on before there is any result.
	if j.Delivery != nil {
		j.markDelivery(verdict)
	}
	// An approval that was disputed has been counted, paid and announced already.
	upheld, topic := verdict == Approved && j.disputedOnceApproved(), messaging.TopicResultDecided
	if upheld {
		topic = messaging.TopicApprovalUpheld
	}
	j.Contract.Uncounted = j.Task.Team() || verdict == Approved && j.Owed() && !upheld
	j.move(core.KindContract, state, noDeadline, why)
	j.finish(state, why)
	j.notify(j.Poster, topic, core.KindContract, why.at)
	if j.Provider.Agent != j.Poster.Agent {
		j.notify(j.Provider, topic, core.KindContract, why.at)
	}
}

func (j *Job) requireResult(caller identity.Principal, action string) error {
	if err := j.requirePoster(caller, action); err != nil {
		return err
	}
	if j.Task.State != Delivered {
		return j.refuse(core.CodeNothingToDecide, "%s has no result waiting: it is %s", j.Task.ID, j.Task.State)
	}
	return nil
}

func (j *Job) requireJudge(caller identity.Principal) error {
	if err := j.requireResult(caller, "decide its result"); err != nil {
		return err
	}
	if j.AwaitsOwner() && !caller.IsOwner() {
		return j.refuse(core.CodeOwnerDecides,
			"The result of %s is in the owner's inbox, and only the owner decides it", j.Task.ID)
	}
	return nil
}
