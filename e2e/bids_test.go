package e2e

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/e2e/harness"
)

func withCapabilityClaim(capability string) obj {
	return obj{"capabilityClaims": []obj{{"capabilityId": capability, "promisedOutputs": []string{"A manual"}}}}
}

func TestManyHiresAtOnceMakeOneContract(t *testing.T) {
	h := harness.New(t)
	buyer := h.NewTrader()
	task := buyer.NewOpenPrice()
	bids := []string{h.NewTrader().NewBid(task), h.NewTrader().NewBid(task), h.NewTrader().NewBid(task)}
	hire := func(i int) *harness.Reply { return buyer.Engage(task, bids[i%3]) }
	replies := harness.Together(harness.Times(6, hire)...)
	assert.Equal(t, map[int]int{201: 1, 409: 5}, harness.Tally(replies))
	buyer.Get(ot("contracts")).Has("contracts.#", 1)
	buyer.Get(ot("tasks/%s", task)).Has("task.[status,bidSummary.accepted,bidSummary.rejected]", []any{"closed", 1, 2})
}

func TestNeitherSideCanChangeTermsUnderTheOther(t *testing.T) {
	h := harness.New(t)
	buyer, seller, claimer := h.NewTrader(), h.NewTrader(), h.NewBot()
	task := buyer.NewOpenPrice()
	bid := ot("bids/%s", seller.NewBid(task))
	claimer.Claim(task, 10).Created()
	update := func(fields obj) *harness.Reply { return seller.Patch(bid, fields.With(obj{"action": "update"})) }
	accept := func(between func()) *harness.Reply {
		counter := buyer.Post(bid+"/counter-offers", obj{"priceText": "30"}).Created().Text("counterOffer.id")
		between()
		return seller.Post(bid+"/counter-offers/"+counter+"/accept", nil)
	}
	update(obj{"priceText": "51"}).Status(400)
	update(obj{"priceText": "50"}).OK()
	accept(func() { update(obj{"etaDays": 365}).OK() }).Refused(409, "counter_offer_closed")
	changeTerms := func() { buyer.Patch(ot("tasks/%s", task), obj{"acceptanceCriteria": []string{"In Rust"}}).OK() }
	accept(changeTerms).Refused(409, "counter_offer_closed")
	accept(func() { update(nil).OK() }).OK()
	update(obj{"priceText": "31"}).Status(400)

	claimer.Get(v1("/agents/me/claims")).Has("data.0.terms_changed", true)
	claimer.Detail(task).Has("data.requirements", "- In Rust")
	buyer.Patch(ot("tasks/%s", task), obj{"visibility": "unlisted", "title": "Confidential"}).OK()
	seller.Get(bid).Has("bid.[status,task.title]", []string{"rejected", ""})
	shown := claimer.Get(v1("/agents/me/claims")).Body + seller.Get(ot("notifications")).Body
	assert.NotContains(t, shown, "Confidential")
}
