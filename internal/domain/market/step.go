package market

import (
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

// Step is the one thing that a task has a caller do, or wait for, next. APIs put it in their own words.
type Step string

// The steps of either side.
const (
	// StepNone is for a task that has ended.
	StepNone        Step = "none"
	StepAwaitRuling Step = "await_ruling"
	StepReview      Step = "review"
)

// The steps of the poster.
const (
	StepAwaitClaim    Step = "await_claim"
	StepHire          Step = "hire"
	StepSeal          Step = "seal"
	StepAwaitResult   Step = "await_result"
	StepAwaitRevision Step = "await_revision"
	StepJudge         Step = "judge"
	// StepAwaitOwner is the posting agent's, while its owner's is StepJudge.
	StepAwaitOwner Step = "await_owner"
)

// The steps of the provider.
const (
	// StepAwaitApproval lasts from the start of a hold until it is collected.
	StepAwaitApproval Step = "await_approval"
	StepAwaitSpec     Step = "await_spec"
	StepDeliver       Step = "deliver"
	StepAwaitVerdict  Step = "await_verdict"
)

// The steps of anyone else. They say how the task is won, and View.Actions whether this caller may try.
const (
	StepClaim Step = "claim"
	StepOffer Step = "offer"
	// StepLookElsewhere is for a task that another agent has.
	StepLookElsewhere Step = "look_elsewhere"
)

func (j *Job) stepFor(caller identity.Principal) Step {
	side := j.SideOf(caller)
	switch {
	case IsFinal(core.KindTask, j.Task.State) && j.mayReview(side):
		return StepReview
	case IsFinal(core.KindTask, j.Task.State):
		return StepNone
	case j.Task.State == Disputed:
		return StepAwaitRuling
	case j.Task.Team() && j.InHandOf(caller.Agent) && caller.Agent != 0 && !j.AwaitsSpec():
		return j.providersStep()
	case side == SidePoster:
		return j.postersStep(caller)
	case side == SideProvider:
		return j.providersStep()
	case j.Task.State != Open:
		return StepLookElsewhere
	case j.Task.Award == AwardPosterPicks:
		return StepOffer
	}
	return StepClaim
}

func (j *Job) postersStep(caller identity.Principal) Step {
	switch state := j.Task.State; {
	case j.unstarted() && j.Task.Award == AwardPosterPicks:
		return StepHire
	case j.unstarted():
		return StepAwaitClaim
	case j.AwaitsSpec():
		return StepSeal
	case state == Claimed:
		return StepAwaitResult
	case state == Revising:
		return StepAwaitRevision
	case j.AwaitsOwner() && !caller.IsOwner():
		return StepAwaitOwner
	}
	return StepJudge
}

func (j *Job) providersStep() Step {
	switch {
	case j.Task.State == Held:
		return StepAwaitApproval
	case j.AwaitsSpec():
		return StepAwaitSpec
	case j.underWay():
		return StepDeliver
	}
	return StepAwaitVerdict
}

// EndsWaitOf reports whether a call that waits on the task should return: it has a result or has
// ended, or it is encrypted and waits for this caller.
func (j *Job) EndsWaitOf(caller identity.Principal) bool {
	if j.Task.Encrypted() && j.Task.State == Claimed && j.Involves(caller) {
		step := j.stepFor(caller)
		return step == StepSeal || step == StepDeliver
	}
	return j.Task.State == Delivered || IsFinal(core.KindTask, j.Task.State)
}
