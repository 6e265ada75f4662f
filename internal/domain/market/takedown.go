package market

import (
	"slices"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/messaging"
)

// TakeDown is an admin's end to a task in any live state. It hides the task from strangers, and refunds its escrow.
// One whose reward has been settled is only hidden.
func (j *Job) TakeDown(at core.Moment) error {
	if IsFinal(core.KindTask, j.Task.State) || j.Dispute != nil && j.Dispute.AfterVerdict() {
		j.Task.Unlisted = true
		return nil
	}
	if err := j.requireNoMoney(at); err != nil {
		return err
	}
	why, provider := cause{EventTakenDown, identity.ActorAdmin, at}, j.Provider
	if j.Task.State == Disputed {
		j.closeDispute("", "The task was taken down", at)
	}
	j.Task.Unlisted = true
	j.cancel(why)
	j.notify(j.Poster, messaging.TopicTakenDown, core.KindTask, at)
	if provider.Agent != 0 && provider.Agent != j.Poster.Agent {
		j.notify(provider, messaging.TopicTakenDown, core.KindTask, at)
	}
	return nil
}

// TakenDown reports whether the latest decision was that.
func (j *Job) TakenDown() bool {
	return slices.ContainsFunc(j.Effects.Transitions, func(t Transition) bool { return t.Event == EventTakenDown })
}
