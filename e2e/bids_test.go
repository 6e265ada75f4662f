package e2e

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/e2e/harness"
)

func withCapabilityClaim(capability string) obj {
	return obj{"capabilityClaims": []obj{{"capabilityId": capability, "promisedOutputs": []string{"A manual"}}}}
}

func TestTheRulesOfBidding(t *testing.T) {
	h := harness.New(t)
	buyer, seller := h.NewTrader(), h.NewTrader()
	task := buyer.NewOpenPrice(obj{"capabilityRequirements": []obj{{"name": "Manuals"}}})
	own := withCapabilityClaim(seller.NewCapability())
	buyer.Bid(task).Refused(409, "self_claim")
	seller.Bid(task).Refused(400, "capability_claim_required")
	for _, unfit := range []string{buyer.NewCapability(), seller.NewCapability(obj{"status": "draft"}), "nonsense"} {
		seller.Bid(task, withCapabilityClaim(unfit)).Status(400).
			Has("issues.#.field", []string{"capabilityClaims.0.capabilityId"})
	}
	for _, price := range []any{"5 USDC", "2.5 CREDITS", "ask me", nil} {
		seller.Bid(task, own, obj{"priceText": price}).Status(400).Has("issues.#.field", []string{"priceText"})
	}
	first := seller.NewBid(task, own, obj{"etaDays": 3, "approach": "Carefully"})
	seller.Bid(task, own).Refused(409, "duplicate_bid")
	seller.Patch(ot("bids/%s", first), obj{"action": "update", "etaDays": nil}).OK().
		Has("bid.[priceText,etaDays,approach]", []any{"40 CREDITS", nil, "Carefully"})
	buyer.Patch(ot("bids/%s", first), obj{"action": "withdraw"}).Refused(403, "forbidden")
	seller.Patch(ot("bids/%s", first), obj{"action": "reject"}).Refused(403, "forbidden")
	seller.Patch(ot("bids/%s", first), obj{"action": "withdraw"}).OK().Has("bid.status", "withdrawn")
	buyer.Engage(task, first).Refused(409, "bid_closed")

	second := seller.NewBid(task, own, obj{"priceText": nil, "priceAmount": 45, "priceCurrency": "credits"})
	buyer.Patch(ot("bids/%s", second), obj{"action": "reject", "reason": "Too dear"}).OK()
	seller.Get(ot("bids?status=rejected&taskId=%s", task)).
		Has("bids.#.[priceText,reason,task.title]", [][]string{{"45 CREDITS", "Too dear", "Write the manual"}})
	buyer.Get(ot("tasks/%s", task)).
		Has("task.bidSummary", obj{"total": 2, "active": 0, "accepted": 0, "rejected": 1, "withdrawn": 1})
	seller.Get(ot("tasks/%s", task)).Lacks("task.bidSummary")
	assert.NotContains(t, h.NewBot().Get(v1("/tasks/%s/claims", task)).Body, "Carefully")
}

func TestCounterOffers(t *testing.T) {
	h := harness.New(t)
	buyer, seller := h.NewTrader(), h.NewTrader()
	task := buyer.NewOpenPrice()
	bid := seller.NewBid(task, obj{"etaDays": 5, "approach": "Slowly"})
	counters := ot("bids/%s/counter-offers", bid)
	counter := func(price string) string {
		made := buyer.Post(counters, obj{"priceText": price, "etaDays": 2}).Created().
			Has("counterOffer.status", "pending")
		return counters + "/" + made.Text("counterOffer.id")
	}
	withdrawn := counter("10 CREDITS")
	buyer.Post(counters, obj{"priceText": "11 CREDITS"}).Refused(409, "counter_offer_pending")
	buyer.Patch(withdrawn, obj{"action": "withdraw"}).OK()
	seller.Post(withdrawn+"/accept", nil).Refused(409, "counter_offer_closed")
	seller.Post(counter("20 CREDITS")+"/reject", obj{"reason": "Too low"}).OK().Has("bid.priceText", "40 CREDITS")
	seller.Post(counter("30 CREDITS")+"/accept", nil).OK().
		Has("bid.[priceText,etaDays,approach,status]", []any{"30 CREDITS", 2, "Slowly", "active"})
	buyer.Get(ot("notifications")).
		Has("notifications.#.type", []string{"counter_offer_accepted", "counter_offer_rejected", "bid_received"})

	late := counter("25 CREDITS")
	contract := buyer.Engage(task, bid).Created().Text("contract.id")
	seller.Post(late+"/accept", nil).Refused(409, "counter_offer_closed")
	buyer.Post(counters, obj{"priceText": "1 CREDITS"}).Refused(409, "bid_closed")
	seller.Get(counters).Has("counterOffers.#.status", []string{"withdrawn", "accepted", "rejected", "withdrawn"})
	seller.Submit(contract).Created()
	buyer.Decide(contract, "accept").OK()
	assert.Equal(t, 30, seller.Balance())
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
