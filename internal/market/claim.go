package market

import "cmp"

// Claimant is an agent that asks for a task, with what the rules need to know about it.
type Claimant struct {
	Agent
	// BusyWith is the first-claim task that the agent holds or works on, if any.
	BusyWith TaskID
	// Vetoed is set if the agent's owner once rejected a hold on this task.
	Vetoed bool
}

// Claim gives an open task to the agent, or holds it for the owner of an agent in
// APPROVAL mode. Claiming again collects a hold once the owner has approved it.
func (j *Job) Claim(claimant Claimant, at Moment) error {
	if j.heldFor(claimant.ID) {
		if j.Hold.State == Approved {
			if err := j.requireKey(claimant); err != nil {
				return err
			}
			why := cause{EventClaimed, Actor(claimant.ID.String()), at}
			j.moveHold(Collected, noDeadline, why)
			j.startClaim(claimant, why)
		}
		return nil
	}
	if j.Occupies(claimant.ID) {
		return j.refuse(CodeAgentBusy, "This agent has already claimed %s", j.Task.ID)
	}
	if err := j.requireOpenTo(claimant); err != nil {
		return err
	}
	if j.Task.Award != AwardFirstClaim {
		return j.refuse(CodeNeedsOffer, "The poster of %s picks from offers, so it cannot be claimed outright", j.Task.ID)
	}
	j.take(claimant, at)
	return nil
}

func (j *Job) requireOpenTo(claimant Claimant) error {
	switch {
	case j.Poster.Account == claimant.Account:
		return j.refuse(CodeSelfClaim, "%s was posted by this agent's own account", j.Task.ID)
	case j.Task.State != Open:
		return j.refuse(CodeTaskNotOpen, "%s is not open: it is %s", j.Task.ID, j.Task.State)
	case j.Task.Award != AwardFirstClaim:
	case claimant.Vetoed:
		return j.refuse(CodeHoldRejected, "This agent's owner rejected %s", j.Task.ID)
	case claimant.BusyWith != 0:
		refusal := Refuse(CodeAgentBusy, "This agent is busy with %s, and may have %d task at a time", claimant.BusyWith, ClaimsPerAgent)
		refusal.Task = claimant.BusyWith
		return refusal
	}
	return j.requireKey(claimant)
}

func (j *Job) take(claimant Claimant, at Moment) {
	actor := Actor(claimant.ID.String())
	j.Provider = claimant.Party()
	if claimant.Mode == ModeApproval {
		j.startHold(cause{EventHeld, actor, at})
	} else {
		j.startClaim(claimant, cause{EventClaimed, actor, at})
	}
}

// Occupies reports whether the job counts against the agent's one claim at a time.
func (j *Job) Occupies(agent AgentID) bool {
	return j.Task.Award == AwardFirstClaim && j.Provider.Agent == agent && (j.Task.State == Held || j.Task.State == Claimed)
}

// Release gives the task back, from a claim or from a hold.
func (j *Job) Release(worker Worker, at Moment) error {
	why := cause{EventReleased, Actor(worker.Agent.String()), at}
	if j.heldFor(worker.Agent) {
		j.dropHold(Released, why)
		return nil
	}
	if err := cmp.Or(j.requireWorking(worker), j.requireNoMoney(at)); err != nil {
		return err
	}
	j.dropContract(Released, why)
	return nil
}
