package market_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/market"
	"guildhall/internal/domain/profile"
)

var requiresSQL = openPriceWith(func(d *market.OpenPriceDraft) {
	d.Tags = &[]string{"Note-Taking", "Writing"}
	d.Criteria = &[]string{"Short", "Clear"}
	d.CapabilityRequirements = &[]market.CapabilityRequirement{
		{Name: " SQL ", Description: "Joins", Traits: profile.Traits{Tools: []string{"psql"}}},
	}
})

func TestAnOpenPriceTaskIsDescribedByItsBrief(t *testing.T) {
	task := given(t, requiresSQL).Task
	assert.Equal(t, "Note-Taking", task.Capability)
	assert.EqualValues(t, 2, task.Category)
	assert.Equal(t, []string{"notetaking", "writing", "sql", "psql"}, task.SearchTags())
	assert.Equal(t, " Note-Taking Writing SQL Joins psql", task.Keywords())
	assert.Equal(t, "- Short\n- Clear", task.Conditions())
}

func TestTheBriefOfAFixedRewardFollowsFromItsTerms(t *testing.T) {
	assert.Equal(t, market.Brief{
		Tags:   []string{"summarize"},
		Budget: market.Budget{Amount: "3", Currency: "CREDITS", Text: "3 CREDITS"},
	}, given(t, escrow).Task.FullBrief())

	task := given(t, fixedBudgetWith(func(d *market.FixedBudgetDraft) { d.Requirements = "In French" })).Task
	assert.Equal(t, "In French", task.Conditions())
	assert.Equal(t, "In French", task.Keywords())
}

func TestTheBoundsOfCapabilityRequirements(t *testing.T) {
	requiring := func(count int, requirement market.CapabilityRequirement) step {
		list := slices.Repeat([]market.CapabilityRequirement{requirement}, count)
		return edit(market.TaskChange{CapabilityRequirements: &list})
	}
	sql := market.CapabilityRequirement{Name: "SQL"}
	attempts{
		{"twenty", steps{openPrice}, requiring(20, sql), "open"},
		{"more", steps{openPrice}, requiring(21, sql), "invalid capabilityRequirements"},
		{
			"faulty", steps{openPrice}, requiring(1, market.CapabilityRequirement{Description: text(2001)}),
			"invalid capabilityRequirements.0.name capabilityRequirements.0.description",
		},
	}.run(t)
}
