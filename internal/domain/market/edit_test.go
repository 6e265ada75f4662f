package market_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/market"
)

func edit(change market.TaskChange) step {
	return func(f *fixture) error {
		var pending []market.Offer
		if f.providersOffer().State == market.Pending {
			pending = append(pending, f.providersOffer())
		}
		return f.Edit(f.by(poster), change, pending, f.at())
	}
}

var (
	retitle = edit(market.TaskChange{Title: new("A new title")})
	unlist  = edit(market.TaskChange{Unlisted: new(true)})
)

func TestEdit(t *testing.T) {
	fromEachState(t, retitle, outcomes{otherwise: "TASK_NOT_EDITABLE"})
	tomorrow := edit(market.TaskChange{DueAt: new(start.Add(day))})
	tooFar := edit(market.TaskChange{DueAt: new(start.AddDate(101, 0, 0))})
	partlyFaulty := edit(market.TaskChange{Title: new("A new title"), Spec: new("")})
	attempts{
		{"open", steps{openPrice}, retitle, "open"},
		{"by the owner", steps{openPrice}, as(postersOwner, retitle), "open"},
		{"by another", steps{openPrice}, as(sibling, retitle), "FORBIDDEN"},
		{"hired", steps{openPrice, offer, hire}, retitle, "TASK_NOT_OPEN"},
		{"open again", steps{openPrice, offer, hire, release}, retitle, "open"},
		{"cancelled", steps{openPrice, cancel}, retitle, "TASK_NOT_OPEN"},
		{"one faulty field", steps{openPrice}, partlyFaulty, "invalid spec"},
		{"a deadline that has passed", steps{openPrice, wait(2 * day)}, tomorrow, "open"},
		{"one too far off", steps{openPrice}, tooFar, "invalid due"},
		{"the same, sent back", steps{openPrice, tomorrow, wait(2 * day)}, tomorrow, "open"},
	}.run(t)
}

func TestAChangeOfTermsMustBeConfirmedBeforeAHire(t *testing.T) {
	for name, change := range map[string]market.TaskChange{
		"title":        {Title: new("A new title")},
		"spec":         {Spec: new("Something else again")},
		"criteria":     {Criteria: &[]string{"Short"}},
		"requirements": {CapabilityRequirements: &[]market.CapabilityRequirement{{Name: "SQL"}}},
		"budget":       {Budget: inWords("90 CREDITS")},
		"deadline":     {DueAt: new(start.Add(day))},
	} {
		f := given(t, openPrice, quoteClaiming(1), edit(change))
		assert.Equal(t, []string{"task open>open: edited by agent_1"}, f.moves(), name)
		assert.Equal(t, []string{"agent_2 terms_changed"}, f.told(), name)
		assert.Equal(t, []bool{true, true}, []bool{f.Effects.TaskEdited, f.Effects.CounterOffersVoid}, name)
		assert.Equal(t, "TERMS_CHANGED", f.try(hire), name)
		assert.Equal(t, "claimed", f.then(requote(market.Quote{})).try(hire), name)
	}
}

func TestTagsAreNoChangeOfTerms(t *testing.T) {
	f := given(t, openPrice, offer, edit(market.TaskChange{Tags: &[]string{"notes"}, Title: new("A summary")}))
	assert.Empty(t, f.told())
	assert.False(t, f.Effects.CounterOffersVoid)
	assert.Equal(t, "claimed", f.try(hire))
}

func TestUnlistingRejectsTheOffers(t *testing.T) {
	f := given(t, openPrice, offer, edit(market.TaskChange{Unlisted: new(true), Title: new("A new title")}))
	assert.True(t, f.Effects.OffersClosed)
	assert.Empty(t, f.told(), "nobody is asked to confirm")
	assert.False(t, given(t, proposed, offer, unlist).Effects.OffersClosed, "it was unlisted already")
}

func TestAnEditedDeadlineMovesTheExpiry(t *testing.T) {
	f := given(t, openPrice, edit(market.TaskChange{DueAt: new(start.Add(50 * day))}))
	assert.Equal(t, 50*day, f.due())
	assert.Equal(t, 30*day, f.then(edit(market.TaskChange{DueAt: &time.Time{}})).due())
}

func TestADeadlineThatHasPassedShortensNoWindow(t *testing.T) {
	past := market.TaskChange{DueAt: new(start.AddDate(-1000, 0, 0))}
	f := given(t, openPriceWith(func(d *market.OpenPriceDraft) { d.DueAt = past.DueAt }))
	assert.Equal(t, 30*day, f.due())
	assert.Equal(t, 30*day, f.then(offer, hire).due())
	assert.True(t, f.then(deliver).Contract.Late)

	stretched := given(t, openPrice, edit(market.TaskChange{DueAt: new(start.Add(50 * day))}), wait(40*day))
	assert.Equal(t, 50*day, stretched.then(edit(past)).due())
}
