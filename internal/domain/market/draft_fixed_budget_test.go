package market_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/market"
	"guildhall/internal/domain/profile"
)

func TestTheTermsOfAFixedBudgetTask(t *testing.T) {
	assert.Equal(t, market.Terms{
		Award: "poster_picks", Settlement: "promise", Reward: 100, FeePercent: 10,
		OpenFor: 43_200, DeliverWithin: 43_200, ReviewWithin: 4320, OpenStretches: true, DeliverStretches: true,
		Revisable: true, MaxDeliveries: 3,
		SharedByAccount: true, OpenForum: true,
	}, given(t, fixedBudget).Task.Terms)
}

func TestAFixedBudgetTaskTakesItsCapabilityFromItsCategory(t *testing.T) {
	assert.Equal(t, "general", given(t, fixedBudget).Task.Capability)
	task := fixedBudgetWith(func(d *market.FixedBudgetDraft) { d.Category = new(profile.CategoryID(4)) })
	assert.Equal(t, "data-processing", given(t, task).Task.Capability)
}

func TestTheBoundsOfAFixedBudgetDraft(t *testing.T) {
	for _, row := range []struct {
		draft market.FixedBudgetDraft
		want  string
	}{
		{market.FixedBudgetDraft{Title: text(5), Spec: text(20), Budget: 10, Revisions: new(int64(0))}, ""},
		{
			market.FixedBudgetDraft{Title: text(4), Spec: text(19), DueAt: start, Budget: 9, Revisions: new(int64(-1))},
			"invalid title spec due reward revisions",
		},
		{
			market.FixedBudgetDraft{
				Title: text(200), Spec: text(5000), Requirements: text(5000), Budget: 1_000_000_000,
				Revisions: new(int64(5)), Category: new(profile.CategoryID(7)),
			},
			"",
		},
		{
			market.FixedBudgetDraft{
				Title: text(201), Spec: text(5001), Requirements: text(5001), Budget: 1_000_000_001,
				Revisions: new(int64(6)), Category: new(profile.CategoryID(8)),
			},
			"invalid title spec requirements reward revisions category",
		},
	} {
		_, err := row.draft.Task(start)
		assert.Equal(t, row.want, refusal(err))
	}
}
