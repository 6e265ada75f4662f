package market

import (
	"cmp"
	"strings"
	"time"
)

// Delivery is a result that a provider handed in. It is private to the two sides.
type Delivery struct {
	ID       DeliveryID
	Contract ContractID
	// Number counts a contract's deliveries from 1.
	Number  int
	Content string
	// URL is set for a result that is a link. Content then has it too, with the notes.
	URL   string
	Agent AgentID
	// State is Delivered until there is a verdict: Approved, Rejected or Revising. One that its provider replaced is Withdrawn.
	State State
	Late  bool
	// Feedback is the reason that came with the verdict.
	Feedback    string
	EscalatedAt time.Time
	CreatedAt   time.Time
}

const notesGap = "\n\n"

// Notes returns the result without its link.
func (d Delivery) Notes() string {
	if d.URL == "" {
		return d.Content
	}
	return strings.TrimPrefix(strings.TrimPrefix(d.Content, d.URL), notesGap)
}

// Verdict is a poster's decision on a result.
type Verdict struct {
	Approve bool
	Reason  string
	// Delivery, if set, must be the one that waits for a verdict.
	Delivery DeliveryID
	// Revise is a rejection that is meant only as a request for changes, which Reason names.
	Revise bool
	// Explain requires a Reason for a rejection.
	Explain bool
}

// Work is what a provider hands in.
type Work struct {
	Content string
	// Length narrows DocumentLength, if it is set.
	Length Bounds
	// URL, if not nil, is where the work is, and Content is then notes about it.
	URL *string
}

// Deliver hands in the result and starts the poster's review window.
func (j *Job) Deliver(worker Worker, work Work, at Moment) error {
	var check Check
	var url string
	if work.URL != nil {
		url = check.URL("deliverableUrl", *work.URL)
		work.Content = strings.TrimSuffix(url+notesGap+check.Text("notes", work.Content, NotesLength), notesGap)
	} else {
		check.Text("result", work.Content, cmp.Or(work.Length, DocumentLength))
	}
	worker.replacing = true
	if err := check.Err(); err != nil {
		return err
	}
	if err := j.requireWorking(worker); err != nil {
		return err
	}
	if err := j.requireSealed(work.Content); err != nil {
		return err
	}
	why := cause{EventDelivered, Actor(worker.Agent.String()), at}
	if j.Contract.State == Delivered {
		j.markDelivery(Withdrawn)
	}
	j.Contract.Deliveries++
	j.Contract.Late = at.Reached(j.Task.DueAt)
	j.Delivery = &Delivery{
		Contract: j.Contract.ID, Agent: worker.Agent, Number: j.Contract.Deliveries, Content: work.Content, URL: url, Late: j.Contract.Late, CreatedAt: at.Now,
	}
	j.markDelivery(Delivered)
	j.moveContract(Delivered, j.decideBy(at), why)
	j.notify(j.Poster, TopicResultWaiting, KindContract, at)
	return nil
}

// AwaitsOwner reports whether the result is in the inbox of the poster's owner, who alone may decide it.
func (j *Job) AwaitsOwner() bool {
	return j.Task.State == Delivered && j.Delivery != nil &&
		(j.Poster.VerifyMode == VerifyApproval || !j.Delivery.EscalatedAt.IsZero())
}

// Decide approves the result or rejects it. On revisable terms a rejection sends the work
// back, and once the deliveries are used up, leaves it to an admin.
func (j *Job) Decide(caller Principal, verdict Verdict, at Moment) error {
	var check Check
	length := ReasonLength
	if verdict.Revise || verdict.Explain && !verdict.Approve {
		length.Min = 1
	}
	check.Text("reason", verdict.Reason, length)
	if err := check.Err(); err != nil {
		return err
	}
	if err := j.requireResult(caller, "decide its result"); err != nil {
		return err
	}
	if j.AwaitsOwner() && !caller.IsOwner() {
		return j.refuse(CodeOwnerDecides, "The result of %s is in the owner's inbox, and only the owner decides it", j.Task.ID)
	}
	if verdict.Delivery != 0 && verdict.Delivery != j.Delivery.ID {
		return j.refuse(CodeNothingToDecide, "%s is not the result that waits on %s", verdict.Delivery, j.Task.ID)
	}
	if verdict.Revise && !j.Task.Revisable {
		return j.refuse(CodeNoRevisions, "%s allows no revisions: a rejection is final", j.Task.ID)
	}
	gate := j.requireNoMoney(at)
	if verdict.Approve {
		gate = j.requirePaid()
	}
	if gate != nil {
		return gate
	}
	j.Delivery.Feedback = verdict.Reason
	switch actor := caller.Actor(); {
	case verdict.Approve:
		j.judge(Approved, cause{EventApproved, actor, at})
	case !j.Task.Revisable:
		j.judge(Rejected, cause{EventRejected, actor, at})
	case j.OutOfDeliveries():
		j.markDelivery(Rejected)
		j.startDispute(Dispute{OpenedBy: actor, Reason: cmp.Or(verdict.Reason, "The last delivery that the terms allow was rejected")}, cause{EventRejected, actor, at})
	default:
		j.markDelivery(Revising)
		j.moveContract(Revising, j.deliverBy(at), cause{EventRevisionAsked, actor, at})
		j.notify(j.Provider, TopicRevisionAsked, KindContract, at)
	}
	return nil
}

func (j *Job) markDelivery(state State) {
	j.Delivery.State = state
	j.Effects.Deliveries = append(j.Effects.Deliveries, j.Delivery)
}

// Escalate leaves the result to the poster's owner. The review window keeps running.
func (j *Job) Escalate(caller Principal, at Moment) error {
	if err := j.requireResult(caller, "escalate its result"); err != nil {
		return err
	}
	if j.Delivery.EscalatedAt.IsZero() {
		j.Delivery.EscalatedAt = at.Now
		j.markDelivery(Delivered)
		j.notify(j.Poster, TopicResultEscalated, KindContract, at)
	}
	return nil
}

func (j *Job) requireResult(caller Principal, action string) error {
	if err := j.requirePoster(caller, action); err != nil {
		return err
	}
	if j.Task.State != Delivered {
		return j.refuse(CodeNothingToDecide, "%s has no result waiting: it is %s", j.Task.ID, j.Task.State)
	}
	return nil
}

func (j *Job) judge(state State, why cause) {
	if j.Delivery != nil && state == Rejected {
		j.markDelivery(Rejected)
	} else if j.Delivery != nil {
		j.markDelivery(Approved)
	}
	j.Contract.Uncounted = state != Rejected && j.Owed()
	if state == Rejected {
		j.cancelPayments(j.Contract.ID, "The contract ended", why)
	}
	j.move(KindContract, state, noDeadline, why)
	j.finish(state, why)
	j.notify(j.Poster, TopicResultDecided, KindContract, why.at)
	j.notify(j.Provider, TopicResultDecided, KindContract, why.at)
}
