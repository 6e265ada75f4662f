package market

// Phase is where a task stands for a poster that only waits for its result. Its words are stored.
type Phase string

// The phases.
const (
	PhaseWaiting   Phase = "waiting"
	PhaseWorking   Phase = "working"
	PhaseInReview  Phase = "in_review"
	PhaseDone      Phase = "done"
	PhaseFailed    Phase = "failed"
	PhaseCancelled Phase = "cancelled"
)

// Phase returns the task's. A verdict stands while it is disputed.
func (j *Job) Phase() Phase {
	state := j.Task.State
	if state == Disputed && j.Delivery != nil && (j.Delivery.State == Approved || j.Delivery.State == Rejected) {
		state = j.Delivery.State
	}
	switch state {
	case Open, Held:
		return PhaseWaiting
	case Delivered:
		return PhaseInReview
	case Approved, AutoApproved:
		return PhaseDone
	case Expired, Rejected, Failed:
		return PhaseFailed
	case Cancelled:
		return PhaseCancelled
	}
	return PhaseWorking
}

// Ended reports whether the task is over.
func (p Phase) Ended() bool { return p == PhaseDone || p == PhaseFailed || p == PhaseCancelled }

// AtRest reports whether the poster has nothing more to wait for.
func (p Phase) AtRest() bool { return p.Ended() || p == PhaseInReview }
