package market_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/market"
)

func TestTheBoundsOfTheWindows(t *testing.T) {
	windows := func(open, work, review int64) market.Windows {
		return market.Windows{OpenFor: &open, DeliverWithin: &work, ReviewWithin: &review}
	}
	const all = "invalid openFor deliverWithin reviewWithin"
	for chosen, want := range map[market.Windows]string{
		windows(59, 59, 59):            all,
		windows(60, 60, 60):            "open",
		windows(525_600, 1440, 43_200): "open",
		windows(525_601, 1441, 43_201): all,
	} {
		assert.Equal(t, want, given(t).try(firstClaimWith(func(d *market.FirstClaimDraft) { d.Windows = chosen })))
		assert.Equal(t, want, given(t).try(fixedBudgetWith(func(d *market.FixedBudgetDraft) { d.Windows = chosen })))
		assert.Equal(t, want, given(t).try(openPriceWith(func(d *market.OpenPriceDraft) { d.Windows = chosen })))
	}
}

func TestAWindowStretchesUnlessItsPosterSetIt(t *testing.T) {
	task := given(t, openPriceWith(func(d *market.OpenPriceDraft) { d.OpenFor = minutes(60) })).Task
	assert.Equal(t, []bool{false, true}, []bool{task.OpenStretches, task.DeliverStretches})
	task = given(t, openPriceWith(func(d *market.OpenPriceDraft) { d.DeliverWithin = minutes(60) })).Task
	assert.Equal(t, []bool{true, false}, []bool{task.OpenStretches, task.DeliverStretches})
}

// The drafts set these three together, so only terms made by hand show that each rule reads its own.
func TestEditablePaysOfferAndReplaceableEachHaveTheirOwnEffect(t *testing.T) {
	type effects struct {
		edit, overBudget, replace string
		price                     int64
		frozen                    bool
		tags                      []string
	}
	const fixed, over, once = "TASK_NOT_EDITABLE", "OVER_BUDGET", "ALREADY_DELIVERED"
	general := []string{"general"}
	for term, want := range map[string]effects{
		"none":        {edit: fixed, overBudget: over, replace: once, price: 100, tags: general},
		"Editable":    {edit: "open", overBudget: over, replace: once, price: 100, tags: general, frozen: true},
		"PaysOffer":   {edit: fixed, overBudget: "open", replace: once, price: 80},
		"Replaceable": {edit: fixed, overBudget: over, replace: "delivered", price: 100, tags: general},
	} {
		only := withTerms(func(terms *market.Terms) {
			terms.Editable = term == "Editable"
			terms.PaysOffer = term == "PaysOffer"
			terms.Replaceable = term == "Replaceable"
		})
		f := given(t, openPrice, only, offer, hire, deliver)
		assert.Equal(t, want, effects{
			edit:       given(t, openPrice, only).try(retitle),
			overBudget: given(t, openPrice, only).try(quote("101")),
			replace:    f.try(deliver),
			price:      f.Contract.Price,
			frozen:     f.Contract.Agreement != nil,
			tags:       f.Task.FullBrief().Tags,
		}, term)
	}
}

func TestAPayeeIsKeptEvenIfTheTaskIsNotEditable(t *testing.T) {
	f := given(t, onChain, withTerms(func(terms *market.Terms) { terms.Editable = false }), offer, hire)
	assert.NotNil(t, f.Agreement().Payee)
}
