package market

import (
	"reflect"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/messaging"
	"guildhall/internal/domain/profile"
)

// TaskChange changes an editable task. A nil field is left as it is.
type TaskChange struct {
	Title, Spec            *string
	Tags, Criteria         *[]string
	CapabilityRequirements *[]CapabilityRequirement
	Budget                 BudgetChange
	DueAt                  *time.Time
	Unlisted               *bool
}

// Edit changes an open task. If that changes what a bidder agreed to, the pending offers cannot be
// hired until their bidders confirm them.
func (j *Job) Edit(caller identity.Principal, change TaskChange, pending []Offer, at core.Moment) error {
	if err := j.requireEditable(caller); err != nil {
		return err
	}
	var check core.Check
	edited := j.Task
	edited.change(&check, change, at.Now)
	if err := check.Err(); err != nil {
		return err
	}
	// Bidders cannot stay bound to a task that they can no longer read.
	if edited.Unlisted && !j.Task.Unlisted {
		j.Effects.OffersClosed, pending = true, nil
	}
	if !reflect.DeepEqual(edited.agreement(), j.Task.agreement()) {
		edited.Revision++
		j.Effects.CounterOffersVoid = true
		for _, offer := range pending {
			j.notifyAbout(offer.Bidder, messaging.TopicTermsChanged, offer.Ref(), offer.State, at)
		}
	}
	// A task that only its deadline kept open does not expire on the spot when that is cleared or put in the past.
	if expiry := j.outlastProposal(edited.expiry(at)); !at.Reached(expiry) {
		edited.ExpiresAt = expiry
	}
	j.Task, j.Effects.TaskEdited = edited, true
	j.move(core.KindTask, Open, edited.ExpiresAt, cause{EventEdited, caller.Actor(), at})
	return nil
}

func (j *Job) requireEditable(caller identity.Principal) error {
	if err := j.requirePoster(caller, "change it"); err != nil {
		return err
	}
	if !j.Task.Editable {
		return j.refuse(core.CodeNotEditable, "The terms of %s were fixed when it was posted", j.Task.ID)
	}
	if j.Task.State != Open {
		return j.notOpen()
	}
	return nil
}

func (t *Task) change(check *core.Check, change TaskChange, now time.Time) {
	if change.Title != nil {
		t.Title = check.Line("title", *change.Title, OpenPriceTitleLength)
	}
	if change.Spec != nil {
		t.Spec = check.Text("spec", *change.Spec, OpenPriceSpecLength)
	}
	if change.Tags != nil {
		t.Brief.Tags = check.Lines("tags", *change.Tags, profile.MaxCapabilities, profile.TagLength)
	}
	if change.Criteria != nil {
		t.Brief.Criteria = check.Lines("acceptanceCriteria", *change.Criteria, core.MaxItems, core.SentenceLength)
	}
	if change.CapabilityRequirements != nil {
		t.Brief.CapabilityRequirements = checkRequirements(check, *change.CapabilityRequirements)
	}
	if change.DueAt != nil {
		t.DueAt = check.Time("due", *change.DueAt, now)
	}
	core.Assign(&t.Unlisted, change.Unlisted)

	t.Category, t.Capability = profile.CategoryNamed(t.Brief.Tags...), profile.General.Slug
	if len(t.Brief.Tags) > 0 {
		t.Capability = t.Brief.Tags[0]
	}
	t.Brief.Budget = t.Brief.Budget.changed(check, change.Budget)
	t.Settlement, t.Reward = t.Brief.Budget.funding(check)
}
