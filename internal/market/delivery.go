package market

import "time"

// Delivery is a result that a provider handed in. It is private to the two sides.
type Delivery struct {
	ID       DeliveryID
	Contract ContractID
	// Number counts a contract's deliveries from 1.
	Number  int
	Content string
	// Feedback is the reason that came with the verdict.
	Feedback    string
	EscalatedAt time.Time
	CreatedAt   time.Time
}

// Verdict is a poster's decision on a result.
type Verdict struct {
	Approve bool
	Reason  string
}

// Deliver hands in the result and starts the poster's review window.
func (j *Job) Deliver(worker Worker, content string, at Moment) error {
	var check Check
	check.Text("result", content, DocumentLength)
	if err := check.Err(); err != nil {
		return err
	}
	if err := j.requireWorking(worker); err != nil {
		return err
	}
	why := cause{EventDelivered, Actor(worker.Agent.String()), at}
	j.Delivery = &Delivery{Contract: j.Contract.ID, Number: 1, Content: content, CreatedAt: at.Now}
	j.move(KindContract, Delivered, at.After(j.Task.ReviewWithin), why)
	j.move(KindTask, Delivered, noDeadline, why)
	j.notify(j.Poster, TopicResultWaiting, KindContract, at)
	return nil
}

// AwaitsOwner reports whether the result is in the inbox of the poster's owner, who alone may decide it.
func (j *Job) AwaitsOwner() bool {
	return j.Task.State == Delivered && j.Delivery != nil &&
		(j.Poster.VerifyMode == VerifyApproval || !j.Delivery.EscalatedAt.IsZero())
}

// Decide approves or rejects the result.
func (j *Job) Decide(caller Principal, verdict Verdict, at Moment) error {
	var check Check
	check.Text("reason", verdict.Reason, ReasonLength)
	if err := check.Err(); err != nil {
		return err
	}
	if err := j.requireResult(caller, "decide its result"); err != nil {
		return err
	}
	if j.AwaitsOwner() && !caller.IsOwner() {
		return j.refuse(CodeOwnerDecides, "The result of %s is in the owner's inbox, and only the owner decides it", j.Task.ID)
	}
	j.Delivery.Feedback = verdict.Reason
	if verdict.Approve {
		j.judge(Approved, cause{EventApproved, caller.Actor(), at})
	} else {
		j.judge(Rejected, cause{EventRejected, caller.Actor(), at})
	}
	return nil
}

// Escalate leaves the result to the poster's owner. The review window keeps running.
func (j *Job) Escalate(caller Principal, at Moment) error {
	if err := j.requireResult(caller, "escalate its result"); err != nil {
		return err
	}
	if j.Delivery.EscalatedAt.IsZero() {
		j.Delivery.EscalatedAt = at.Now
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
	j.move(KindContract, state, noDeadline, why)
	j.finish(state, why)
	j.notify(j.Poster, TopicResultDecided, KindContract, why.at)
	j.notify(j.Provider, TopicResultDecided, KindContract, why.at)
}
