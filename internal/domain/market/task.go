package market

import (
	"cmp"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/profile"
)

// Task is a piece of work on offer.
type Task struct {
	ID core.TaskID
	Terms
	core.Progress
	// DisputedApproval is Approved or AutoApproved while the task is Disputed after that, and otherwise empty.
	DisputedApproval core.State

	Capability   string
	Title        string
	Spec         string
	Requirements string
	Category     profile.CategoryID
	// DueAt is when the poster would like the work. It is soft: later work is only marked late.
	DueAt time.Time
	Brief Brief
	// PosterKey is set on an encrypted task, whose Spec is empty.
	PosterKey string
	// Unlisted hides the task from all but its two sides and the target of its proposal.
	Unlisted bool
	// Revision counts the edits that changed what a bidder would agree to.
	Revision int
	// Offers counts all that were ever made.
	Offers int
	// Part is set on a task that a plan posted.
	Part      Part
	ExpiresAt time.Time
	CreatedAt time.Time
}

// ShownState is the state that an API's status stands for. Paid work reads as it did until there is a ruling,
// or either side could make it read as rejected just by disputing it.
func (t Task) ShownState() core.State { return cmp.Or(t.DisputedApproval, t.State) }

func (t Task) expiry(at core.Moment) time.Time {
	expiry := at.Add(t.CreatedAt, t.OpenFor)
	if t.OpenStretches && t.DueAt.After(expiry) {
		return t.DueAt
	}
	return expiry
}

// Post opens a task that was made from a draft, under the given ID, and funds it.
func Post(id core.TaskID, task Task, poster identity.Party, at core.Moment) *Job {
	task.ID, task.CreatedAt = id, at.Now
	task.ExpiresAt = task.expiry(at)
	job := &Job{Task: task, Poster: poster}
	job.move(core.KindTask, Open, task.ExpiresAt, cause{EventPosted, identity.AgentActor(poster.Agent), at})
	job.fund()
	return job
}

// Cancel withdraws a task that nobody has started, or a team task that has no result yet. Repeating it,
// or cancelling a task that expired or failed, changes nothing and is no error.
func (j *Job) Cancel(caller identity.Principal, at core.Moment) error {
	if err := j.requirePoster(caller, "cancel it"); err != nil {
		return err
	}
	switch state := j.Task.State; {
	case j.cancellable():
		j.cancel(cause{EventCancelled, caller.Actor(), at})
		return nil
	case state == Cancelled || state == Expired || state == Failed:
		return nil
	case j.underWay():
		return j.refuse(core.CodeTaskInProgress, "%s is being worked on and cannot be cancelled", j.Task.ID)
	}
	return j.refuse(core.CodeTaskFinalized, "%s already has a result and cannot be cancelled", j.Task.ID)
}

func (j *Job) cancellable() bool { return j.unstarted() || j.Task.Team() && j.underWay() }

func (j *Job) cancel(why cause) {
	switch j.Task.State {
	case Held:
		j.moveHold(Cancelled, noDeadline, why)
		j.dropProvider(why)
	case Claimed, Revising, Delivered, Disputed:
		j.undoContract(why)
		j.dropProvider(why)
	}
	j.finish(Cancelled, why)
}

// Evict takes a revoked agent out of a job: it frees its claim or hold, or cancels its task if nobody has started.
// A contract with money in it is left for its timer, which opens a dispute.
func (j *Job) Evict(agent core.AgentID, at core.Moment) {
	why := cause{EventRevoked, identity.ActorAdmin, at}
	switch {
	case j.Poster.Agent == agent && j.unstarted():
		j.cancel(cause{EventCancelled, identity.ActorAdmin, at})
	case j.heldFor(agent):
		j.dropHold(Cancelled, why)
	case j.Provider.Agent == agent && j.underWay() && j.requireNoMoney(at) == nil:
		j.dropContract(Released, why)
	}
}

// unstarted reports whether the task is open, or only held.
func (j *Job) unstarted() bool { return j.Task.State == Open || j.Task.State == Held }

// underWay reports whether a provider owes the task a result.
func (j *Job) underWay() bool { return j.Task.State == Claimed || j.Task.State == Revising }

func (j *Job) notOpen() *core.Error {
	return j.refuse(core.CodeTaskNotOpen, "%s is not open: it is %s", j.Task.ID, j.Task.State)
}
