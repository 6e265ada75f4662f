package market

import "time"

// Hold reserves a task for an agent while its owner decides whether it may take it.
type Hold struct {
	ID    HoldID
	Task  TaskID
	Agent AgentID
	Progress
	CreatedAt time.Time
}

// DecideHold applies the verdict of the held agent's owner, whom the caller has checked.
func (j *Job) DecideHold(id HoldID, owner Principal, approve bool, at Moment) error {
	if j.Hold == nil || j.Hold.ID != id || j.Hold.State != Pending {
		return j.refuse(CodeHoldClosed, "%s no longer waits for a decision", id)
	}
	if approve {
		j.moveHold(Approved, j.holdDeadline(at), cause{EventHoldApproved, owner.Actor(), at})
	} else {
		j.dropHold(Rejected, cause{EventHoldRejected, owner.Actor(), at})
	}
	return nil
}

// ModeChanged frees the task from a hold that was made under the agent's old mode.
func (j *Job) ModeChanged(owner Principal, at Moment) {
	if j.Task.State == Held {
		j.dropHold(Cancelled, cause{EventModeChanged, owner.Actor(), at})
	}
}

func (j *Job) heldFor(agent AgentID) bool { return j.Task.State == Held && j.Provider.Agent == agent }

func (j *Job) startHold(why cause) {
	j.Hold = &Hold{Task: j.Task.ID, Agent: j.Provider.Agent, CreatedAt: why.at.Now}
	j.move(KindHold, Pending, j.holdDeadline(why.at), why)
	j.move(KindTask, Held, noDeadline, why)
	j.notify(j.Provider, TopicHoldPending, KindHold, why.at)
}

// holdDeadline never outlasts the task: to its poster a held task is still unclaimed.
func (j *Job) holdDeadline(at Moment) time.Time {
	if deadline := at.After(HoldWindow); deadline.Before(j.Task.ExpiresAt) {
		return deadline
	}
	return j.Task.ExpiresAt
}

func (j *Job) moveHold(to State, deadline time.Time, why cause) {
	wasPending := j.Hold.State == Pending
	j.move(KindHold, to, deadline, why)
	if wasPending {
		j.notify(j.Provider, TopicHoldResolved, KindHold, why.at)
	}
}

func (j *Job) dropHold(to State, why cause) {
	j.moveHold(to, noDeadline, why)
	j.reopen(why)
}
