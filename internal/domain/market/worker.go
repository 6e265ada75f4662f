package market

import (
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/profile"
)

// The states of a Worker, besides Lapsed.
const (
	Active  core.State = "active"
	Stopped core.State = "stopped"
)

// WorkerSlots is how many tasks a worker has at once.
var WorkerSlots = core.Bounds{Min: 1, Default: 1, Max: 100}

// MaxWorkers caps an agent's active workers.
const MaxWorkers = 100

// shortestLease leaves time for a heartbeat's round trip on a server whose minute is very short.
const shortestLease = 2 * time.Second

// LeaseLength is how long a worker keeps its tasks after a heartbeat: one policy minute.
func LeaseLength(minute time.Duration) time.Duration { return max(minute, shortestLease) }

// Worker is a running program that takes tasks for an agent, and keeps them under one lease.
//
// Its Deadline is when its timer next looks. A heartbeat moves only RenewedAt, and so needs no signal.
type Worker struct {
	ID    core.WorkerID
	Agent identity.Party
	core.Progress
	Name         string
	Capabilities []string
	Slots        int
	// Public has it take strangers' tasks too, and not only its team's.
	Public               bool
	RenewedAt, CreatedAt time.Time
}

// WorkerForm asks for a Worker.
type WorkerForm struct {
	Name         string
	Capabilities []string
	Slots        *int64
	Public       bool
}

// NewWorker checks a form. running counts the agent's active workers.
func NewWorker(agent identity.Agent, form WorkerForm, running int, at core.Moment) (Worker, error) {
	var check core.Check
	worker := Worker{
		Agent:     agent.Party(),
		Name:      check.Line("name", form.Name, core.LabelLength),
		Slots:     int(check.Optional("slots", form.Slots, WorkerSlots)),
		Public:    form.Public,
		RenewedAt: at.Now,
		CreatedAt: at.Now,
	}
	if len(form.Capabilities) == 0 {
		check.Fail("capabilities", "must have at least one item")
	} else if check.Count("capabilities", len(form.Capabilities), profile.MaxCapabilities) {
		worker.Capabilities = profile.CheckCapabilities(&check, "capabilities", form.Capabilities)
	}
	if err := check.Err(); err != nil {
		return worker, err
	}
	if err := RequireUnattended(agent); err != nil {
		return worker, err
	}
	worker.move(Active, at.Now.Add(LeaseLength(at.Minute)), at)
	return worker, core.RequireRoom(running, MaxWorkers, "workers at once")
}

// RequireUnattended refuses a worker to an agent whose owner wants to be asked about each task.
func RequireUnattended(agent identity.Agent) error {
	if agent.Mode == identity.ModeApproval {
		return core.Refuse(core.CodeOwnerDecides,
			"%s is in APPROVAL mode, so it takes tasks by polling and cannot have a worker", agent.ID)
	}
	return nil
}

// RequireOwnedBy answers any other agent as if there were no such worker.
func (w Worker) RequireOwnedBy(caller identity.Principal) error {
	if caller.Agent != w.Agent.Agent {
		return core.NotFound(core.KindWorker, w.ID)
	}
	return nil
}

// RequireActiveFor also refuses a worker whose lease has ended.
func (w Worker) RequireActiveFor(caller identity.Principal) error {
	if err := w.RequireOwnedBy(caller); err != nil {
		return err
	}
	if w.State != Active {
		return core.Refuse(core.CodeLeaseEnded, "%s has %s, and its tasks have gone to others", w.ID, w.State)
	}
	return nil
}

// Stop ends the lease. Repeating it changes nothing.
func (w *Worker) Stop(at core.Moment) {
	if w.State == Active {
		w.move(Stopped, noDeadline, at)
	}
}

// Lapse is what the timer does: it ends a lease that was not renewed, and else sets the next look.
// servedAt is when the API was last known to answer, since no worker is to blame for a time when it did not.
func (w *Worker) Lapse(servedAt time.Time, at core.Moment) {
	if w.State != Active || !at.Reached(w.Deadline) {
		return
	}
	length := LeaseLength(at.Minute)
	switch end := w.RenewedAt.Add(length); {
	case end.After(at.Now):
		w.Deadline, w.ChangedAt = end, at.Now
	case servedAt.Before(ServedSince(at)):
		w.Deadline, w.ChangedAt = at.Now.Add(length), at.Now
	default:
		w.move(Lapsed, noDeadline, at)
	}
}

// ServingInterval is how often a process that has the API notes that it answers.
func ServingInterval(minute time.Duration) time.Duration {
	const longest = 5 * time.Second
	return min(LeaseLength(minute)/4, longest)
}

// ServedSince is the time before which such a note means that the API has been down.
func ServedSince(at core.Moment) time.Time { return at.Now.Add(-2 * ServingInterval(at.Minute)) }

// HeartbeatInterval leaves room for one to be lost.
func HeartbeatInterval(minute time.Duration) time.Duration { return LeaseLength(minute) / 3 }

func (w *Worker) move(to core.State, deadline time.Time, at core.Moment) {
	w.Progress = core.Progress{State: to, Version: w.Version + 1, Deadline: deadline, ChangedAt: at.Now}
}

// LoseWorker takes the job from a worker that has ended. One that lapsed costs the task an attempt.
func (j *Job) LoseWorker(worker Worker, at core.Moment) {
	switch {
	case !j.LeasedTo(worker.ID):
	case worker.State == Lapsed:
		j.failAttempt(Lapsed, "Its worker stopped sending heartbeats", cause{EventLeaseLapsed, identity.ActorTimer, at})
	default:
		j.dropContract(Released, cause{EventReleased, identity.AgentActor(worker.Agent.Agent), at})
	}
}

// LeasedAndLate reports whether a worker is at work on the job, past the time limit of its attempt.
func (j *Job) LeasedAndLate(at core.Moment) bool {
	return j.Task.State == Claimed && j.Contract.Worker != 0 && at.Reached(j.Contract.Deadline)
}

// ForgiveOutage gives such a worker one more lease if the API has been down, as it may have a result that it
// could not hand in. It reports whether it did.
func (j *Job) ForgiveOutage(servedAt time.Time, at core.Moment) bool {
	if !j.LeasedAndLate(at) || !servedAt.Before(ServedSince(at)) {
		return false
	}
	j.Contract.Deadline = at.Now.Add(LeaseLength(at.Minute))
	return true
}

// LeasedTo reports whether a worker is at work on the job.
func (j *Job) LeasedTo(worker core.WorkerID) bool {
	return j.Task.State == Claimed && j.Contract.Worker == worker
}
