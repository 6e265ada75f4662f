package market

import (
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/messaging"
)

// Hold reserves a task for an agent while its owner decides whether it may take it.
type Hold struct {
	ID    core.HoldID
	Task  core.TaskID
	Agent core.AgentID
	core.Progress
	CreatedAt time.Time
}

// ApproveHold lets the held agent collect the task. The service has checked that the owner is that agent's.
func (j *Job) ApproveHold(id core.HoldID, owner identity.Principal, at core.Moment) error {
	if err := j.requirePendingHold(id); err != nil {
		return err
	}
	j.moveHold(Approved, j.holdDeadline(at), cause{EventHoldApproved, owner.Actor(), at})
	return nil
}

// RejectHold reopens the task, and keeps the held agent off it for good.
func (j *Job) RejectHold(id core.HoldID, owner identity.Principal, at core.Moment) error {
	if err := j.requirePendingHold(id); err != nil {
		return err
	}
	j.dropHold(Rejected, cause{EventHoldRejected, owner.Actor(), at})
	return nil
}

// ModeChanged frees the task from a hold that was made under the agent's old mode.
func (j *Job) ModeChanged(owner identity.Principal, at core.Moment) {
	if j.Task.State == Held {
		j.dropHold(Cancelled, cause{EventModeChanged, owner.Actor(), at})
	}
}

func (j *Job) holdPending() bool { return j.Hold != nil && j.Hold.State == Pending }

func (j *Job) heldFor(agent core.AgentID) bool {
	return j.Task.State == Held && j.Provider.Agent == agent
}

func (j *Job) approvedFor(agent core.AgentID) bool {
	return j.heldFor(agent) && j.Hold.State == Approved
}

func (j *Job) requirePendingHold(id core.HoldID) error {
	if !j.holdPending() || j.Hold.ID != id {
		return j.refuse(core.CodeHoldClosed, "%s no longer waits for a decision", id)
	}
	return nil
}

func (j *Job) startHold(why cause) {
	j.Hold = &Hold{Task: j.Task.ID, Agent: j.Provider.Agent, CreatedAt: why.at.Now}
	j.move(core.KindHold, Pending, j.holdDeadline(why.at), why)
	j.move(core.KindTask, Held, noDeadline, why)
	j.notify(j.Provider, messaging.TopicHoldPending, core.KindHold, why.at)
}

func (j *Job) moveHold(to core.State, deadline time.Time, why cause) {
	wasPending := j.holdPending()
	j.move(core.KindHold, to, deadline, why)
	if wasPending {
		j.notify(j.Provider, messaging.TopicHoldResolved, core.KindHold, why.at)
	}
}

func (j *Job) dropHold(to core.State, why cause) {
	j.moveHold(to, noDeadline, why)
	j.reopen(why)
}
