package market

import (
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

// The ranges that the poster of a team task chooses from.
var (
	// MaxAttempts is how many attempts may fail before the task does.
	MaxAttempts = core.Bounds{Min: 1, Default: 3, Max: 100}
	// AttemptSeconds is the time limit of one attempt. It is real time, which is what programs run in.
	AttemptSeconds = core.Bounds{Min: 1, Max: 7 * 24 * 60 * 60}
)

// TeamOptions are the part of a draft that only a team task has.
type TeamOptions struct {
	// Review has the poster judge the result, which is otherwise approved on delivery.
	Review         bool
	MaxAttempts    *int64
	AttemptSeconds *int64
}

// Team reports whether the task is for the agents of its poster's account alone.
func (t Terms) Team() bool { return t.Settlement == SettleTeam }

func (o TeamOptions) apply(check *core.Check, task *Task) {
	task.Settlement, task.Unlisted, task.SharedByAccount = SettleTeam, true, true
	task.ApprovedOnDelivery = !o.Review
	task.MaxAttempts = int(check.Optional("maxAttempts", o.MaxAttempts, MaxAttempts))
	task.AttemptLimit = time.Duration(check.Optional("attemptSeconds", o.AttemptSeconds, AttemptSeconds)) * time.Second
}

// refuse is for the draft of a market task, whose result is always reviewed.
func (o TeamOptions) refuse(check *core.Check) {
	const problem = "is only for team tasks"
	if o.MaxAttempts != nil {
		check.Fail("maxAttempts", problem)
	}
	if o.AttemptSeconds != nil {
		check.Fail("attemptSeconds", problem)
	}
}

// allowsTeammate is for an agent on a team task, where it is on the poster's side and may also do the work.
func (j *Job) allowsTeammate(action Action, caller identity.Principal, at core.Moment) bool {
	if caller.SpeaksFor(j.Provider) && j.allowsProvider(action, caller, at) {
		return true
	}
	return j.allowsStranger(action, caller) || j.allowsPoster(action, caller, at)
}

// requireMarket refuses what makes sense only between strangers.
func (j *Job) requireMarket(code core.Code, problem string) error {
	if j.Task.Team() {
		return j.refuse(code, "%s is a team task, %s", j.Task.ID, problem)
	}
	return nil
}

func (j *Job) requireTakesOffers() error {
	return j.requireMarket(core.CodeTeamTask, "which pays nothing and is claimed without an offer")
}
