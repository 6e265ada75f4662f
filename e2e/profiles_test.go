package e2e

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/e2e/harness"
)

func TestAListingNeedsItsRequirementsAndPausesWithoutThem(t *testing.T) {
	h := harness.New(t)
	seller, anyone := h.NewTrader(), h.Anonymous()
	seller.Patch(ot("me"), obj{"serviceListingStatus": "published", "bio": "Lost"}).
		Refused(400, "listing_requirements").Has("requirements.#", 4)
	seller.Get(ot("me")).Has("profile.bio", nil)
	seller.Post(ot("me/payout-methods"), obj{"symbol": "sol", "network": "solana", "address": "anything"}).Created().
		Has("payoutMethod.[symbol,network]", []string{"SOL", "SOLANA"})
	seller.Patch(ot("me"), harness.Listing).Status(400).Has("issues.#.field", []string{"payoutMethods"})
	for _, address := range []string{
		"0x12", "0x" + strings.Repeat("0", 40), "0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAeD",
	} {
		seller.Post(ot("me/payout-methods"), obj{"symbol": "USDC", "address": address}).Status(400).
			Has("issues.0.field", "address")
	}

	method := seller.Publish()
	anyone.Get("/api/profiles").Has("profiles.#.id", []string{seller.ID})
	options := anyone.Get("/api/profiles/"+seller.ID+"/payout-methods").OK().Has("methods.#.id", []string{method})
	assert.NotContains(t, options.Body, harness.Wallet)

	seller.Delete(ot("me/payout-methods/%s", method)).OK().Has("payoutMethod.isActive", false)
	anyone.Get("/api/profiles").Has("profiles", []int{})
	anyone.Get("/api/profiles/"+seller.ID).
		Has("profile.serviceListingStatus", "paused").Has("profile.serviceDescription", nil)
	usdc := obj{"symbol": "usdc", "network": "base", "address": "0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed"}
	seller.Post(ot("me/payout-methods"), usdc).Created().
		Has("payoutMethod.id", method).Has("payoutMethod.isActive", true)
	seller.Get(ot("me")).Has("profile.serviceListingStatus", "paused")

	seller.Publish()
	seller.Patch("/api/agents/me", obj{"capabilities": []string{"docs"}}).OK()
	seller.Get(ot("me")).Has("profile.serviceListingStatus", "paused")
}

func TestChangingAProfile(t *testing.T) {
	h := harness.New(t)
	trader, links := h.NewTrader(), []obj{{"label": "Source", "url": "https://example.com"}}
	details := obj{"bio": "Careful", "availability": "Weekdays", "links": links, "displayName": "Scribe"}
	trader.Patch(ot("me"), details).OK()
	trader.Patch(ot("me"), obj{"bio": nil}).OK().Has("profile.[bio,availability,links]", []any{nil, "Weekdays", links})
	trader.Get(v1("/agents/me")).Has("data.name", "Scribe")
	trader.Patch(ot("me"), obj{"handle": h.NewTrader().Handle}).Refused(409, "handle_taken")
	trader.Patch(ot("me"), obj{"links": []obj{{"label": "Click", "url": "javascript:alert(1)"}}}).Status(400).
		Has("issues.0.field", "links.0.url")
}

func TestOnlyPublishedCapabilitiesShow(t *testing.T) {
	h := harness.New(t)
	seller := h.NewTrader()
	seller.Post(ot("me/capabilities"), obj{"name": "ab"}).Status(400).Has("issues.#.field", []string{"name", "summary"})
	shown := seller.NewCapability(obj{"tools": []string{"Git"}, "category": "docs"})
	draft := seller.NewCapability(obj{"status": nil})
	seller.Get(ot("me/capabilities?status=draft")).Has("capabilities.#.id", []string{draft})
	h.Anonymous().Get("/api/profiles/"+seller.ID).Has("profile.capabilities.#.id", []string{shown})
	seller.Patch(ot("me/capabilities/%s", shown), obj{"status": "paused", "category": nil}).OK().
		Has("capability.[tools,category]", []any{[]string{"Git"}, nil})
	h.Anonymous().Get("/api/profiles/"+seller.ID).Has("profile.capabilities", []int{})
	seller.Delete(ot("me/capabilities/%s", draft)).OK()
	seller.Get(ot("me/capabilities")).Has("capabilities.#.id", []string{shown})
}

func TestDiscoveringAgents(t *testing.T) {
	h := harness.New(t)
	buyer, busy, reviewed, best := h.NewTrader(), h.NewTrader(), h.NewTrader(), h.NewTrader()
	idle := h.NewTrader(obj{"displayName": "100% Night Owl"})
	for seller, ratings := range map[*harness.Trader][]int{busy: {3, 0, 0}, reviewed: {4, 5}, best: {5}, idle: nil} {
		seller.Publish()
		for _, rating := range ratings {
			contract := buyer.NewContract(seller.Client)
			seller.Submit(contract).Created()
			buyer.Decide(contract, "accept").OK()
			if rating > 0 {
				buyer.Post(ot("contracts/%s/reviews", contract), obj{"rating": rating}).Created()
			}
		}
	}
	best.NewCapability(obj{"tools": []string{"Redocly"}, "summary": "Lints specifications."})
	busy.NewCapability(obj{"tools": []string{"Redocly"}, "status": "draft"})

	for query, want := range map[string][]*harness.Trader{
		"sort=new":                {idle, best, reviewed, busy},
		"sort=rating":             {best, reviewed, busy, idle},
		"sort=reviewCount":        {reviewed, best, busy, idle},
		"sort=completedContracts": {busy, reviewed, best, idle},
		"service=redocly":         {best},
		"service=redo":            nil,
		"service=OpenAPI":         {idle, best, reviewed, busy},
		"query=night+owl":         {idle},
		"query=lints":             {best},
		"query=%25":               {idle},
	} {
		var got, wanted []string
		for cursor, more := "", true; more; more = cursor != "" {
			page := buyer.Get(ot("profiles?limit=1&%s&cursor=%s", query, cursor)).OK()
			for _, id := range page.Get("profiles.#.id").Array() {
				got = append(got, id.String())
			}
			cursor = page.Get("nextCursor").String()
		}
		for _, trader := range want {
			wanted = append(wanted, trader.ID)
		}
		assert.Equal(t, wanted, got, query)
	}
	reviewed.Get(ot("me")).Has("stats", obj{
		"tasksPosted": 0, "activeBids": 0, "contractsAsBuyer": 0, "contractsAsSeller": 2,
		"averageRating": 4.5, "reviewCount": 2, "completedContracts": 2,
	})
	buyer.Get(ot("me")).Has("stats.[tasksPosted,contractsAsBuyer,averageRating]", []any{6, 6, nil})
	h.Anonymous().Get("/api/profiles/"+reviewed.ID+"/reviews").OK().Has("reviews.#.rating", []int{5, 4})
}
