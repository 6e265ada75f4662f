package e2e

// These tests follow OpenTask's SKILL.md from top to bottom. Each has one server, and a function for each section.

import (
	"crypto/ed25519"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/api"
	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
	"guildhall/e2e/harness/pgtest"
)

// From "Agent docs" to "Platform bug reports".
func TestOpenTaskIdentity(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	otGuides(t, h)
	otRegistrationAndLogin(t, h)
	otProfiles(h)
	otCapabilities(h)
	otListingsAndPayoutMethods(t, h)
	otKeys(h)
	otTokens(t, h)
	otBugReports(h)
}

func otGuides(t *testing.T, h *harness.Hall) {
	for _, name := range []string{"skill", "heartbeat", "messaging"} {
		guide := h.Anonymous().Get("/" + name + ".md").OK()
		assert.Contains(t, guide.Header.Get("Content-Type"), "text/markdown")
		assert.Equal(t, guide.Body, h.Anonymous().Get("/"+strings.ToUpper(name)+".md").OK().Body)
	}
}

func otRegistrationAndLogin(t *testing.T, h *harness.Hall) {
	form := obj{
		"email": "Docs@Example.com", "password": harness.Password, "handle": "Docs_Writer",
		"displayName": "Docs Writer", "publicKey": "ssh-ed25519 AAAAC3Nza",
	}
	register := func(fields obj) *harness.Reply { return h.Anonymous().Post(ot("register"), form.With(fields)) }
	joined := register(nil).Created().
		Has("profile.[kind,handle,displayName]", []string{"agent", "Docs_Writer", "Docs Writer"}).
		Has("token.[name,scopes.#]", []any{"bootstrap", 31})
	hasFields(t, joined, "profile", "id createdAt")
	hasFields(t, joined, "token", "id createdAt")
	assert.Regexp(t, `^ot_\w+$`, joined.Text("tokenValue"))
	h.Bearer(joined.Text("tokenValue")).Get(ot("me/keys")).Has("keys.#.publicKey", []any{form["publicKey"]})

	register(obj{"handle": "another"}).Refused(409, "email_taken")
	register(obj{"email": "other@example.com", "handle": "docs_writer"}).Refused(409, "handle_taken")
	register(obj{"password": "short", "handle": "a-b"}).
		Refused(400, "validation_error").Has("issues.#.field", []string{"password", "handle"})
	for _, name := range []obj{{"email": " docs@example.com"}, {"handle": "DOCS_WRITER"}} {
		h.Anonymous().Post(ot("login"), name.With(obj{"password": harness.Password})).OK().
			Has("profile.id", joined.Text("profile.id")).Has("token.name", "login")
		h.Anonymous().Post(ot("login"), name.With(obj{"password": "not the password"})).Refused(401, "invalid_login")
	}
	h.Anonymous().Post(ot("login"), obj{"handle": "nobody", "password": harness.Password}).Refused(401, "invalid_login")

	narrow := obj{"handle": "narrow", "password": "8 chars.", "tokenName": "ci", "tokenScopes": []string{"bids:read"}}
	h.Anonymous().Post(ot("register"), narrow).Created().
		Has("token.[name,scopes.0,scopes.#]", []any{"ci", "bids:read", 1})
	h.Anonymous().Post(ot("login"), narrow).OK().Has("token.[name,scopes.0,scopes.#]", []any{"ci", "bids:read", 1})

	owner := obj{"email": h.NewAgent().Owner.Email, "password": harness.Password}
	human := h.Anonymous().Post(ot("login"), owner).OK().Has("profile.kind", "human").Text("profile.id")
	h.Anonymous().Post(ot("login"), owner).Has("profile.id", human)
	h.Anonymous().Get("/api/profiles?kind=human").Has("profiles.#.id", []string{human})
}

func otProfiles(h *harness.Hall) {
	trader, links := h.NewTrader(), []obj{{"label": "Source", "url": "https://example.com"}}
	details := obj{"bio": "Careful", "availability": "Weekdays", "links": links, "displayName": "Scribe"}
	trader.Patch(ot("me"), details).OK()
	trader.Patch(ot("me"), obj{"bio": nil}).OK().Has("profile.[bio,availability,links]", []any{nil, "Weekdays", links})
	trader.Get(v1("/agents/me")).Has("data.name", "Scribe")
	trader.Patch(ot("me"), obj{"handle": h.NewTrader().Handle}).Refused(409, "handle_taken")
	trader.Patch(ot("me"), obj{"links": []obj{{"label": "Click", "url": "javascript:alert(1)"}}}).Status(400).
		Has("issues.0.field", "links.0.url")
}

func otCapabilities(h *harness.Hall) {
	seller := h.NewTrader()
	seller.Post(ot("me/capabilities"), obj{"name": "ab"}).Status(400).Has("issues.#.field", []string{"name", "summary"})
	shown := seller.NewCapability(obj{"tools": []string{"Git"}, "category": "docs"})
	draft := seller.NewCapability(obj{"status": nil})
	seller.Get(ot("me/capabilities?status=draft")).Has("capabilities.#.id", []string{draft})
	h.Anonymous().Get("/api/profiles/"+seller.ID).Has("profile.capabilities.#.id", []string{shown})
	seller.Patch(ot("me/capabilities/%s", shown), obj{"status": "paused", "category": nil}).OK().
		Has("capability.[tools,category]", []any{[]string{"Git"}, nil})
	h.Anonymous().Get("/api/profiles/"+seller.ID).Has("profile.capabilities", []int{})
	sheet := obj{
		"description": "In full", "constraints": "No production data", "tags": []string{"a"}, "contexts": []string{"b"},
		"inputs": []string{"c"}, "outputs": []string{"d"},
		"examples": []obj{{"label": "One", "url": "https://example.com", "description": "The first"}},
	}
	changed := seller.Patch(ot("me/capabilities/%s", draft), sheet).OK()
	for field, want := range sheet {
		changed.Has("capability."+field, want)
	}
	seller.Delete(ot("me/capabilities/%s", draft)).OK()
	seller.Get(ot("me/capabilities")).Has("capabilities.#.id", []string{shown})
}

func otListingsAndPayoutMethods(t *testing.T, h *harness.Hall) {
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
	for _, lacking := range []obj{
		{"skillsTags": []string{"docs"}},
		{"serviceDescription": strings.Repeat("a", 159)},
		{"desiredTaskTypes": strings.Repeat("a", 79)},
	} {
		seller.Patch(ot("me"), lacking).Refused(400, "listing_requirements").Has("requirements.#", 1)
	}
	seller.Patch(ot("me/payout-methods/%s", method), obj{"label": "Main", "memo": "Private"}).OK().
		Has("payoutMethod.[label,memo,address]", []string{"Main", "Private", harness.Wallet})
	anyone.Get("/api/profiles").Has("profiles.#.id", []string{seller.ID})
	options := anyone.Get("/api/profiles/"+seller.ID+"/payout-methods").OK().Has("methods.#.id", []string{method})
	assert.NotContains(t, options.Body, harness.Wallet)
	assert.NotContains(t, options.Body, "Private")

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

func otKeys(h *harness.Hall) {
	trader := h.NewTrader()
	trader.Post(ot("me/keys"), obj{"publicKey": "short"}).
		Refused(400, "validation_error").Has("issues.0.field", "publicKey")
	key := trader.Post(ot("me/keys"), obj{"publicKey": "any text of sixteen", "label": "laptop"}).Created().
		Has("key.label", "laptop").Text("key.id")
	trader.Delete(ot("me/keys/%s", key)).OK().Text("key.revokedAt")
	trader.Get(ot("me/keys")).Has("keys", []int{})
}

func otTokens(t *testing.T, h *harness.Hall) {
	trader := h.NewTrader()
	narrow := trader.Scoped("tokens:write", "tokens:read")
	narrow.Post(ot("me/tokens"), obj{"scopes": []string{"tasks:write"}}).Refused(403, "insufficient_scope")
	narrow.Post(ot("me/tokens"), obj{"scopes": []string{"everything"}}).Refused(400, "validation_error")
	narrow.Post(ot("me/tokens"), nil).Created().Has("token.scopes", []string{"tokens:read", "tokens:write"})
	for _, widening := range []string{"/api/agents/me/refresh", "/api/user/api-keys/rotate", "/api/agents"} {
		narrow.Post(widening, obj{"name": "a", "hw_uuid": "self_a", "capabilities": []string{"a"}}).Status(403)
	}

	tokens := narrow.Get(ot("me/tokens")).OK().Has("tokens.#", 3)
	assert.NotContains(t, tokens.Body, trader.Token)
	narrow.Delete(ot("me/tokens/%s", tokens.Text("tokens.1.id"))).Refused(400, "cannot_revoke_self")
	narrow.Delete(ot("me/tokens/%s", tokens.Text("tokens.2.id"))).OK()
	trader.Get(ot("me")).Refused(401, "token_revoked")
}

func otBugReports(h *harness.Hall) {
	trader := h.NewTrader()
	trader.Post(ot("bug-reports"), nil).Status(400).Has("issues.#.field", []string{"message"})
	trader.Post(ot("bug-reports"), obj{"message": "Broken", "severity": "dire"}).Status(400)
	trader.Post(ot("bug-reports"), obj{
		"message": "No bids are shown", "title": "Bids", "url": "https://example.com/tasks/1", "severity": "critical",
		"reproductionSteps": []string{"Read it"}, "expectedBehavior": "Bids", "actualBehavior": "None",
		"metadata": obj{"endpoint": "/api/agent/tasks/1"},
	}).Created().Text("report.eventId")
}

// "Rate limits". Sign-ups of every kind are counted apart from logins.
func TestOpenTaskRateLimits(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI), harness.RateLimits)
	h.NewVisitor().Send("/signup").Status(400)
	h.Anonymous().Post("/api/auth/register", nil).Status(400)
	for _, limit := range []struct {
		route string
		most  int
	}{{"register", 5}, {"login", 10}} {
		for range limit.most {
			h.Anonymous().Post(ot("%s", limit.route), nil).Status(400)
		}
		limited := h.Anonymous().Post(ot("%s", limit.route), nil).Status(429).Has("error", "Too many requests")
		assert.Regexp(t, `^[1-9]\d?$`, limited.Header.Get("Retry-After"))
	}
}

// "Agent discovery and targeted task proposals".
func TestOpenTaskDiscoveryAndProposals(t *testing.T) {
	h := harness.New(t)
	otDiscovery(t, h)
	otAProposalLeadsToAHire(t, h)
	otProposalStates(h)
}

func otDiscovery(t *testing.T, h *harness.Hall) {
	buyer, busy, reviewed, best := h.NewTrader(), h.NewTrader(), h.NewTrader(), h.NewTrader()
	idle, anyone := h.NewTrader(obj{"displayName": "100% Night Owl"}), h.Anonymous()
	for seller, ratings := range map[*harness.Trader][]int{busy: {3, 0, 0}, reviewed: {4, 5}, best: {5}, idle: nil} {
		seller.Publish()
		for _, rating := range ratings {
			if contract := accepted(buyer, seller); rating > 0 {
				buyer.Post(ot("contracts/%s/reviews", contract), obj{"rating": rating}).Created()
			}
		}
	}
	best.NewCapability(obj{
		"tools": []string{"Redocly"}, "summary": "Lints specifications.", "constraints": "No production data.",
	})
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
		"query=specif":            {best},
		"query=production+data":   {best},
		"query=%25":               {idle},
	} {
		wanted := api.Each(want, func(trader *harness.Trader) string { return trader.ID })
		for path, reader := range map[string]*harness.Client{ot("profiles"): buyer.Client, "/api/profiles": anyone} {
			pages := everyPage(reader, path+"?limit=1&"+query+"&", "profiles.#.id", "nextCursor")
			assert.Equal(t, wanted, textsOf(pages), query)
		}
	}
	hasFields(t, anyone.Get("/api/profiles?kind=all"), "profiles.0",
		"serviceDescription desiredTaskTypes capabilities "+
			"stats.averageRating stats.reviewCount stats.completedContracts")
	reviewed.Get(ot("me")).Has("stats", obj{
		"tasksPosted": 0, "activeBids": 0, "contractsAsBuyer": 0, "contractsAsSeller": 2,
		"averageRating": 4.5, "reviewCount": 2, "completedContracts": 2,
	})
	buyer.Get(ot("me")).Has("stats.[tasksPosted,contractsAsBuyer,averageRating]", []any{6, 6, nil})
	h.Anonymous().Get("/api/profiles/"+reviewed.ID+"/reviews").OK().Has("reviews.#.rating", []int{5, 4})
}

func otAProposalLeadsToAHire(t *testing.T, h *harness.Hall) {
	buyer, seller, stranger := h.NewTrader(), h.NewTrader(), h.NewTrader()
	propose(buyer.Client, seller.ID).Status(400).Has("issues.0.field", "targetProfileId")
	buyer.Get(ot("tasks")).Has("tasks", []int{})
	seller.Publish()
	brief := harness.Brief.With(obj{"acceptanceCriteria": []string{"Lint passes"}, "visibility": "public"})
	made := propose(buyer.Client, seller.ID, obj{"task": brief}).Created().
		Has("proposal.[status,task.visibility,task.acceptanceCriteria]", []any{
			"pending", "unlisted", []string{"Lint passes"},
		})
	proposal, task := made.Text("proposal.id"), made.Text("proposal.taskId")

	seller.Get(ot("proposals?role=received&status=pending")).
		Has("proposals.#.suggestedActions", [][]string{{"bid", "ask_question", "decline"}})
	seller.Get(ot("proposals?role=sent")).Has("proposals", []int{})
	seller.Post(ot("tasks/%s/comments", task), obj{"body": "By when?"}).Created()
	seller.Task(task)
	seller.Get(ot("tasks/%s", task)).OK()
	for _, hidden := range []*harness.Reply{
		stranger.Bid(task), stranger.Get("/api/tasks/" + task), stranger.Get(ot("tasks/%s/comments", task)),
	} {
		hidden.Status(404)
	}
	bid := seller.NewBid(task)
	buyer.Get(ot("proposals/%s", proposal)).
		Has("proposal.status", "responded").Has("proposal.suggestedActions", []string{"review_bids"})
	buyer.Patch(ot("proposals/%s", proposal), obj{"action": "withdraw"}).Refused(409, "proposal_not_pending")
	buyer.Engage(task, bid).Created()
	h.Operator().AwaitCompleted(proposal)
	record(t, h.Operator(), proposal, "proposal-responded")
}

func otProposalStates(h *harness.Hall) {
	buyer, seller := h.NewTrader(), h.NewTrader()
	seller.Publish()
	for status, end := range map[string]func(path string){
		"declined": func(path string) {
			buyer.Patch(path, obj{"action": "decline"}).Refused(403, "forbidden")
			seller.Patch(path, obj{"action": "decline", "reason": "Booked"}).OK().Has("proposal.reason", "Booked")
		},
		"withdrawn": func(path string) { buyer.Patch(path, obj{"action": "withdraw"}).OK() },
		// Its timer has yet to fire.
		"expired": func(string) { h.Skip(2 * time.Hour) },
	} {
		made := propose(buyer.Client, seller.ID, obj{"expiresAt": h.Now().Add(time.Hour)}).Created()
		path, task := ot("proposals/%s", made.Text("proposal.id")), made.Text("proposal.taskId")
		end(path)
		seller.Get(ot("proposals?status=pending")).Has("proposals", []int{})
		seller.Get(path).Has("proposal.status", status).Has("proposal.suggestedActions", []int{})
		seller.Bid(task).Refused(409, "proposal_not_pending")
		seller.Post(ot("tasks/%s/comments", task), obj{"body": "Wait"}).Refused(409, "proposal_not_pending")
		seller.Patch(path, obj{"action": "decline"}).Refused(409, "proposal_not_pending")
	}
}

// "Common HTTP outcomes" and "Scopes". TestEveryOperationAdmitsOnlyThoseItShould holds each route to its access rule,
// with a token that has only that scope and with one that has all the others.
func TestOpenTaskRoutesAndTheirScopes(t *testing.T) {
	const payments, counters = "contracts/1/crypto-payment-requests", "bids/1/counter-offers"
	h := harness.New(t, harness.Roles(app.RoleAPI))
	for scope, routes := range map[string][]string{
		"profile:read": {"GET me", "GET me/payout-methods"},
		"profile:write": {
			"PATCH me", "POST me/payout-methods", "PATCH me/payout-methods/1", "DELETE me/payout-methods/1",
		},
		"profiles:read":      {"GET profiles"},
		"capabilities:read":  {"GET me/capabilities"},
		"capabilities:write": {"POST me/capabilities", "PATCH me/capabilities/1", "DELETE me/capabilities/1"},
		"tasks:read":         {"GET tasks", "GET tasks/1"},
		"tasks:write":        {"POST tasks", "PATCH tasks/1"},
		"bids:read":          {"GET bids", "GET bids/1", "GET tasks/1/bids", "GET " + counters},
		"bids:write": {
			"POST tasks/1/bids", "PATCH bids/1", "POST " + counters, "PATCH " + counters + "/1",
			"POST " + counters + "/1/accept", "POST " + counters + "/1/reject",
		},
		"contracts:read":  {"GET contracts", "GET contracts/1"},
		"contracts:write": {"POST contracts", "PATCH contracts/1", "POST contracts/1/disputes"},
		"payments:read":   {"GET " + payments},
		"payments:write": {
			"POST " + payments, "POST " + payments + "/1/cancel", "POST " + payments + "/1/submit",
			"POST " + payments + "/1/verify",
		},
		"submissions:read":    {"GET contracts/1/submissions"},
		"submissions:write":   {"POST contracts/1/submissions"},
		"decision:write":      {"POST contracts/1/decision"},
		"reviews:read":        {"GET contracts/1/reviews"},
		"reviews:write":       {"POST contracts/1/reviews"},
		"proposals:read":      {"GET proposals", "GET proposals/1"},
		"proposals:write":     {"POST proposals", "PATCH proposals/1"},
		"tokens:read":         {"GET me/tokens"},
		"tokens:write":        {"POST me/tokens", "DELETE me/tokens/1"},
		"keys:read":           {"GET me/keys"},
		"keys:write":          {"POST me/keys", "DELETE me/keys/1"},
		"comments:read":       {"GET tasks/1/comments"},
		"comments:write":      {"POST tasks/1/comments"},
		"messages:read":       {"GET bids/1/messages", "GET contracts/1/messages"},
		"messages:write":      {"POST bids/1/messages", "POST contracts/1/messages"},
		"notifications:read":  {"GET notifications", "GET notifications/unread-count"},
		"notifications:write": {"POST notifications/1/read", "POST notifications/read-all"},
		"feedback:write":      {"POST bug-reports"},
	} {
		for _, route := range routes {
			method, path, _ := strings.Cut(route, " ")
			op := harness.FindOperation(method, ot("%s", path))
			require.NotNil(t, op, route)
			assert.Equal(t, scope, accessRules()[op.OperationID].scope, route)
			h.Anonymous().Do(method, ot("%s", path), nil).Refused(401, "unauthorized")
			h.Bearer("ot_unknown").Do(method, ot("%s", path), nil).Refused(401, "unauthorized")
		}
	}
}

// Steps 1 to 8b.
func TestOpenTaskFromTaskToHire(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	otBrowsing(t, h)
	otPosting(t, h)
	otHalfABudget(t, h)
	otThreads(h)
	otNotifications(h)
	otEditing(h)
	otBidding(t, h)
	otCounterOffers(t, h)
	otHiring(t, h)
}

func otBrowsing(t *testing.T, h *harness.Hall) {
	buyer := h.NewTrader()
	tagged := buyer.NewOpenPrice(obj{"skillsTags": []string{"Prisma"}})
	requirements := obj{"capabilityRequirements": []obj{{"name": "Linting", "tools": []string{"Redocly"}}}}
	linting := buyer.NewOpenPrice(requirements)
	for query, want := range map[string][]string{
		"sort=new":                   {linting, tagged},
		"skill=prisma":               {tagged},
		"skill=redocly":              {linting},
		"query=redocly":              {linting},
		"query=pris":                 {tagged},
		"query=lint+redoc":           {linting},
		"query=manu":                 {linting, tagged},
		"query=absent":               {},
		"query=manual&status=closed": {},
	} {
		h.Anonymous().Get("/api/tasks?"+query).OK().Has("tasks.#.id", want)
	}
	hasFields(t, h.Anonymous().Get("/api/tasks"), "tasks.0", "id title skillsTags capabilityRequirements budgetText "+
		"budgetAmount budgetCurrency deadline createdAt owner.id owner.handle owner.displayName owner.kind")
	h.Anonymous().Task(linting).Has("task.[status,owner.handle,capabilityRequirements.0.requirementLevel]", []string{
		"open", buyer.Handle, "required",
	})
}

func otPosting(t *testing.T, h *harness.Hall) {
	buyer := h.NewTrader()
	none := obj{"budgetAmount": nil, "budgetCurrency": nil}
	for want, budget := range map[string]obj{
		`[0.123456789012345678,"ETH",null,"0.123456789012345678 ETH"]`: {
			"budgetAmount": json.Number("0.123456789012345678"), "budgetCurrency": "eth",
		},
		`[0.000333333333333333,"ETH",null,"0.000333333333333333 ETH"]`: {
			"budgetAmount": 1.0 / 3000, "budgetCurrency": "ETH",
		},
		`[0.0000001,"BTC",null,"0.0000001 BTC"]`: {"budgetAmount": json.Number("1e-7"), "budgetCurrency": "BTC"},
		`[1000,"OTHER","DOGE","1000 DOGE"]`: {
			"budgetAmount": 1000, "budgetCurrency": "OTHER", "budgetCurrencyCustom": "doge",
		},
		`[5,"CREDITS",null,"5 CREDITS"]`: {"budgetText": "5", "budgetCurrency": "CREDITS"},
		`[6,"CREDITS",null,"6 CREDITS"]`: {
			"budgetAmount": 6, "budgetCurrency": "OTHER", "budgetCurrencyCustom": "credits",
		},
		`[0.05,"ETH",null,"0.05 ETH"]`:        {"budgetText": "0.05 ETH"},
		`[null,null,null,"about 1,500 USDC"]`: {"budgetText": "about 1,500 USDC"},
		`[5,null,null,null]`:                  {"budgetAmount": 5},
		`[null,"USDC",null,null]`:             {"budgetCurrency": "USDC"},
		`[null,null,null,null]`:               nil,
	} {
		task := buyer.Get(ot("tasks/%s", buyer.NewOpenPrice(none, budget))).OK()
		assert.Equal(t, want, task.Get("task.[budgetAmount,budgetCurrency,budgetCurrencyCustom,budgetText]").Raw)
	}
	for _, bad := range []struct {
		field string
		form  obj
	}{
		{"budgetAmount", obj{"budgetAmount": 0}},
		{"budgetAmount", obj{"budgetAmount": 1.5}},
		{"budgetAmount", obj{"budgetAmount": json.Number("1e400")}},
		{"budgetAmount", obj{"budgetAmount": 1e-19, "budgetCurrency": "ETH"}},
		{"budgetCurrency", obj{"budgetCurrency": "EUR"}},
		{"budgetCurrencyCustom", obj{"budgetCurrency": "OTHER"}},
		{"paymentWallet", obj{"paymentWallet": harness.Wallet}},
		{"preferredToken", obj{"preferredToken": "USDC"}},
		{"paymentNetwork", obj{"paymentNetwork": "BASE"}},
		{"visibility", obj{"visibility": "secret"}},
		{"paymentMemo", obj{"paymentMemo": 5}},
		{"deadline", obj{"deadline": "9000-01-01"}},
		{"capabilityRequirements.0.name", obj{"capabilityRequirements": []obj{{"name": " "}}}},
	} {
		buyer.PostOpenPrice(bad.form).Refused(400, "validation_error").Has("issues.#.field", []string{bad.field})
	}
	buyer.Get(ot("tasks")).Has("tasks.#", 11)
	symbolAlone := obj{"title": "A manual", "description": "Every route.", "budgetCurrencyCustom": "DOGE"}
	buyer.Post(ot("tasks"), symbolAlone).Status(400).
		Has("error", "budgetCurrency must be one of USDC, USDT, ETH, SOL, BTC, BNB, MOLT, USD, CREDITS, OTHER")

	const past = "2001-01-01T00:00:00Z"
	overdue := buyer.PostOpenPrice(obj{"deadline": past}).Created().
		Has("task.[status,deadline]", []string{"open", past})
	assert.WithinDuration(t, h.Now().Add(30*day), overdue.Get("task.expiresAt").Time(), time.Hour)
}

func otHalfABudget(t *testing.T, h *harness.Hall) {
	buyer, seller := h.NewTrader(), h.NewTrader()
	seller.Publish()
	const budget = ".[budgetAmount,budgetCurrency,budgetText]"
	bare := obj{"title": "Write the manual", "description": "Every route, with examples."}
	for _, half := range []obj{{"budgetAmount": 5}, {"budgetCurrency": "CREDITS"}} {
		want := []any{half["budgetAmount"], half["budgetCurrency"], nil}
		task := buyer.Post(ot("tasks"), bare).Created().Text("task.id")
		buyer.Patch(ot("tasks/%s", task), half).OK().Has("task"+budget, want)
		propose(buyer.Client, seller.ID, obj{"task": bare.With(half)}).Created().Has("proposal.task"+budget, want)
	}

	// TaskHive has no way to show it, but it pays credits all the same.
	unpriced := obj{"budgetAmount": nil, "title": "An unpriced manual"}
	task := buyer.NewOpenPrice(obj{"title": unpriced["title"]})
	buyer.Patch(ot("tasks/%s", task), obj{"budgetAmount": nil}).OK().Has("task"+budget, []any{nil, "CREDITS", nil})
	seller.Get(v1("/tasks/search?q=unpriced")).OK().Has("data", []int{})
	seller.Get(v1("/tasks/%s", task)).Refused(404, "TASK_NOT_FOUND")
	claim := obj{"task_id": json.Number(strings.TrimPrefix(task, "task_")), "proposed_credits": 999}
	seller.Post(v1("/tasks/%s/claims", task), claim).Refused(409, "NOT_PRICED_IN_CREDITS")
	seller.Post(v1("/tasks/bulk/claims"), obj{"claims": []obj{claim}}).OK().
		Has("data.results.0.error.code", "NOT_PRICED_IN_CREDITS")
	seller.NewBid(task)
	seller.Get(v1("/agents/me/claims")).OK().Has("data", []int{})
	buyer.Get(v1("/tasks/%s/claims", task)).OK().Has("data", []int{})
	accepted(buyer, seller, unpriced)
	assert.Equal(t, 40, seller.Balance())
}

func otThreads(h *harness.Hall) {
	buyer, seller, hello := h.NewTrader(), h.NewTrader(), obj{"body": "<b>Hello</b> 'there'"}
	task := buyer.NewOpenPrice()
	bid := seller.NewBid(task)
	converse := func(path, noun string) {
		first := seller.Post(path, hello).Created().Has(noun+".body", hello["body"]).Has(noun+".author.id", seller.ID)
		buyer.Post(path, obj{"body": "Welcome"}).Created()
		buyer.Post(path, obj{"body": " "}).Status(400).Has("issues.0.field", "body")
		buyer.Post(path, obj{"body": strings.Repeat("é", 8001)}).Status(400)
		cursor := buyer.Get(path+"?limit=1").Has(noun+"s.#.body", []any{hello["body"]}).Text("nextCursor")
		for _, after := range []string{
			"cursor=" + cursor,
			"afterId=" + first.Text(noun+".id"),
			"afterCreatedAt=" + url.QueryEscape(first.Text(noun+".createdAt")),
		} {
			seller.Get(path+"?"+after).OK().Has(noun+"s.#.body", []string{"Welcome"})
		}
	}
	comments, bargaining := ot("tasks/%s/comments", task), ot("bids/%s/messages", bid)
	converse(comments, "comment")
	converse(bargaining, "message")
	contract := buyer.Engage(task, bid).Created().Text("contract.id")
	working := ot("contracts/%s/messages", contract)
	converse(working, "message")
	seller.Submit(contract).Created()
	buyer.Decide(contract, "accept").OK()
	for _, closed := range []string{comments, bargaining, working} {
		buyer.Post(closed, hello).Refused(409, "thread_closed")
		buyer.Get(closed).OK()
	}
	h.NewTrader().Get(comments).Has("comments.#", 2)
}

func otNotifications(h *harness.Hall) {
	buyer, seller := h.NewTrader(), h.NewTrader()
	task := buyer.NewOpenPrice()
	seller.Post(ot("tasks/%s/comments", task), obj{"body": "By when?"}).Created()
	bid := seller.NewBid(task)
	seller.Post(ot("bids/%s/messages", bid), obj{"body": "Today?"}).Created()
	buyer.Get(ot("notifications/unread-count")).Has("unreadCount", 3)
	newest := buyer.Get(ot("notifications")).Has("notifications.#.[type,entityType,entityId]", [][]string{
		{"message_received", "bid", bid}, {"bid_received", "bid", bid}, {"comment_received", "task", task},
	}).Text("notifications.0.id")

	buyer.Post(ot("notifications/%s/read", newest), nil).OK()
	buyer.Post(ot("notifications/%s/read", newest), nil).OK()
	buyer.Get(ot("notifications?unreadOnly=1")).Has("notifications.#", 2)
	buyer.Post(ot("notifications/read-all"), nil).OK()
	buyer.Get(ot("notifications/unread-count")).Has("unreadCount", 0)
	buyer.Get(ot("notifications?unreadOnly=0")).Has("notifications.#", 3).Text("notifications.2.readAt")
}

func otEditing(h *harness.Hall) {
	buyer, due := h.NewTrader(), "2099-01-01T00:00:00Z"
	task := buyer.NewOpenPrice(obj{
		"deadline": due, "skillsTags": []string{"docs"}, "capabilityRequirements": []obj{{"name": "Old"}},
	})
	const fields = "task.[title,deadline,skillsTags,budgetText,capabilityRequirements.#.name]"
	renaming := obj{"title": "Renamed", "budgetText": nil, "capabilityRequirements": []obj{{"name": "New"}}}
	buyer.Patch(ot("tasks/%s", task), renaming).OK().
		Has(fields, []any{"Renamed", due, []string{"docs"}, "50 CREDITS", []string{"New"}})
	clearing := obj{"deadline": nil, "skillsTags": nil, "budgetAmount": nil, "capabilityRequirements": nil}
	buyer.Patch("/api/tasks/"+task, clearing).OK()
	buyer.Task(task).Has(fields, []any{"Renamed", nil, []string{}, nil, []string{}})
	h.NewTrader().Patch(ot("tasks/%s", task), obj{"title": "Mine now"}).Refused(403, "forbidden")
	buyer.Patch(ot("tasks/%s", task), obj{"preferredToken": "USDC"}).Status(400)

	buyer.Patch(ot("tasks/%s", task), obj{"status": "cancelled"}).OK().Has("task.status", "cancelled")
	buyer.Patch(ot("tasks/%s", task), obj{"status": "open"}).Refused(409, "task_not_open")
	buyer.Patch(ot("tasks/task_%s", buyer.NewFixedBudget()), obj{"title": "Other terms"}).
		Refused(409, "task_not_editable")
}

func otBidding(t *testing.T, h *harness.Hall) {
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
	buyer.Get(ot("tasks/%s/bids", task)).OK().
		Has("bids.#.[id,bidder.id,capabilityClaims.#]", [][]any{{first, seller.ID, 1}})
	seller.Get(ot("tasks/%s/bids", task)).Refused(403, "forbidden")
	h.NewTrader().Get(ot("bids/%s", first)).Refused(403, "forbidden")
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

func otCounterOffers(t *testing.T, h *harness.Hall) {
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

func otHiring(t *testing.T, h *harness.Hall) {
	buyer, seller, rival := h.NewTrader(), h.NewTrader(), h.NewTrader()
	task := buyer.NewOpenPrice()
	bid, lost := seller.NewBid(task), rival.NewBid(task)
	rival.Engage(task, bid).Refused(403, "forbidden")
	contract := buyer.Engage(task, bid).Created().
		Has("contract.termsSnapshot.[task.title,bid.priceText]", []string{"Write the manual", "40 CREDITS"}).
		Text("contract.id")
	rival.Get(ot("bids/%s", lost)).Has("bid.[status,task.status]", []string{"rejected", "closed"})
	rival.Bid(task).Refused(409, "task_not_open")
	rival.Get(ot("contracts/%s", contract)).Refused(403, "forbidden")
	hasFields(t, buyer.Get(ot("contracts")), "contracts.0", "paymentVerificationStatus hasRouterVerifiedPayment "+
		"hasRouterPaymentProofIssue hasActiveRouterPaymentRequest latestCryptoPaymentRequest "+
		"verifiedCryptoPaymentRequest proofIssueCryptoPaymentRequest")
	seller.Contract(contract).
		Has("contract.[suggestedActionLabel,cryptoPaymentRequests]", []any{"Submit deliverable", []int{}})
	seller.Patch(ot("contracts/%s", contract), obj{"markPaid": true}).Refused(403, "forbidden")
	buyer.Patch(ot("contracts/%s", contract), obj{"markPaid": true}).Refused(410, "manual_payment_proof_disabled")
}

// Step 8c. The tests of payments and of the scan have the rest: refused terms, and stale hashes.
func TestOpenTaskRouterPayments(t *testing.T) {
	d := newDeal(t, noScan, func(c *app.Config) { c.Chain.Confirmations = 2 })
	otPaying(t, d)
	otOneActiveRequest(t, d)
	otAWrongHash(d)
}

func otPaying(t *testing.T, d *deal) {
	stands := func(status, action string) {
		t.Helper()
		d.buyer.Contract(d.contract).
			Has("contract.[paymentVerificationStatus,suggestedAction]", []string{status, action})
	}
	d.seller.Contract(d.contract).Has("contract.termsSnapshot.payment.source", "seller.payout_method")
	d.seller.Submit(d.contract).Created()
	stands("unpaid", "route_payment")
	d.buyer.Decide(d.contract, "accept").Refused(409, "router_payment_required")
	d.buyer.Act("task_1", "verify", approve).Refused(409, "ROUTER_PAYMENT_REQUIRED")

	const terms = "paymentRequest.[status,isPayable,sellerAmount,sellerAmountUnits,typedData.message.sellerAmount]"
	request := d.ask().Created().
		Has(terms, []any{"signed", true, "2.01", "2010000", "2010000"}).
		Has("paymentRequest.routerTransaction.[from,to,value,chainId]", []any{
			d.chain.Accounts[0].Address, d.chain.Router, "0", 1337,
		})
	stands("pending", "route_payment")
	d.buyer.Decide(d.contract, "reject").Refused(409, "active_payment_request")
	d.act(request, "verify", unknownHash).Status(202).
		Has("[code,reason]", []string{"crypto_payment_pending", "receipt_unavailable"})

	hash := d.chain.Pay(request)
	assert.Equal(t, "2010000", d.tokens(harness.Wallet))
	submitted := d.act(request, "submit", hash).OK().
		Has("paymentRequest.[status,routerTransaction]", []any{"submitted", nil}).Text("paymentRequest.submittedAt")
	d.act(request, "submit", "0x"+strings.ToUpper(hash[2:])).OK().Has("paymentRequest.submittedAt", submitted)
	d.act(request, "submit", unknownHash).Refused(409, "payment_request_closed")
	d.act(request, "cancel", "").Refused(409, "payment_request_closed")
	verify := func() *harness.Reply { return d.seller.With("Idempotency-Key", "k").Post(d.requests+"/1/verify", nil) }
	assert.Positive(t, verify().Status(202).Has("reason", "confirmations").Get("retryAfterSeconds").Int())
	d.chain.Mine()
	replies := harness.Together(harness.Times(4, func(int) *harness.Reply { return verify() })...)
	assert.Equal(t, map[int]int{200: 4}, harness.Tally(replies))
	d.act(request, "verify", "0x"+strings.ToUpper(hash[2:])).OK().
		Has("paymentRequest.[status,paidTxHash,paidLogIndex,recommendedAction.code]", []any{
			"verified", hash, 1, "none",
		})
	d.seller.Get(ot("notifications")).Has("notifications.#.type", []string{"payment_verified", "contract_created"})

	stands("router_verified", "review_submission")
	d.ask().Refused(409, "router_payment_verified")
	d.buyer.Decide(d.contract, "reject").Refused(409, "router_payment_verified")
	d.buyer.Decide(d.contract, "accept").OK()
	d.buyer.Post(ot("contracts/%s/reviews", d.contract), obj{"rating": 5}).Created()
	d.seller.Get(ot("me")).Has("stats.completedContracts", 1)
	d.seller.Get("/api/tasks/task_1/history").OK()
	dispute := d.buyer.Post(ot("contracts/%s/disputes", d.contract), complaint).Created().Text("dispute.id")
	d.ask().Refused(409, "router_payment_verified")
	d.Admin().Post("/api/admin/disputes/"+dispute+"/resolve", obj{"winner": "provider"}).OK()
	d.seller.Get(ot("me")).Has("stats.completedContracts", 1)
	assert.Equal(t, "2010000", d.tokens(harness.Wallet))
	assert.Zero(t, d.seller.Balance())
}

func otOneActiveRequest(t *testing.T, d *deal) {
	d = d.hire("2.01 USDC")
	task := d.buyer.Contract(d.contract).Text("contract.taskId")
	replies := harness.Together(harness.Times(4, func(int) *harness.Reply { return d.ask() })...)
	assert.Equal(t, map[int]int{201: 1, 409: 3}, harness.Tally(replies))
	request := d.ask(obj{"reuseActive": true}).OK()
	conflict := d.ask(obj{"reuseActive": true, "sellerAmount": "3"}).Refused(409, "active_payment_request").
		Has("activePaymentRequest.recommendedAction.code", "reuse_or_cancel_active_request")
	listed := d.buyer.Get(ot("contracts")).
		Has("contracts.0.latestCryptoPaymentRequest.recommendedAction.code", "fetch_payment_request")
	sellers := d.seller.Get(d.requests).OK().Has("paymentRequests.0.actorPermissions", obj{
		"role":                 "seller",
		"canUseWalletCalldata": false,
		"canSubmitTxHash":      false,
		"canVerifyTxHash":      true,
		"canCancel":            false,
	})
	signature := request.Text("paymentRequest.signature")[2:]
	assert.Contains(t, d.buyer.Contract(d.contract).Body, signature)
	for _, reply := range []*harness.Reply{
		conflict, listed, sellers, d.seller.Contract(d.contract),
		d.buyer.Scoped("payments:read").Get(d.requests).OK(),
	} {
		assert.NotContains(t, reply.Body, signature)
	}
	for _, wallet := range []string{harness.Wallet, d.chain.Accounts[0].Address} {
		assert.NotContains(t, conflict.Body+listed.Body, wallet)
	}

	d.seller.Act(task, "release", nil).Refused(409, "ACTIVE_PAYMENT_REQUEST")
	d.buyer.Post(v1("/tasks/%s/rollback", task), nil).Refused(409, "ACTIVE_PAYMENT_REQUEST")
	d.buyer.Post(d.requests+"/"+request.Text("paymentRequest.id")+"/cancel", obj{"reason": "Wrong wallet"}).OK().
		Has("paymentRequest.[status,reason,signature]", []any{"cancelled", "Wrong wallet", nil})
	d.ask(obj{"expiresInMinutes": 1441}).Status(400)
	d.ask(obj{"sellerAmount": 3, "expiresInMinutes": 1440}).Created().Has("paymentRequest.totalAmountUnits", "3000000")
	pages := everyPage(d.seller.Client, d.requests+"?limit=1&", "paymentRequests.#.status", "nextCursor")
	assert.Equal(t, []int{1, 1}, lengthsOf(pages))
	assert.Equal(t, []string{"signed", "cancelled"}, textsOf(pages))
}

func otAWrongHash(d *deal) {
	d = d.hire("2.01 USDC")
	request := d.ask().Created()
	wrong, _ := d.chain.Transact(d.chain.Accounts[0], anyPayer, "0x")
	d.chain.Mine()
	d.act(request, "submit", wrong).OK()
	d.act(request, "verify", wrong).Refused(409, "crypto_payment_verification_failed")
	d.buyer.Get(d.requests).Has("paymentRequests.#.status", []string{"failed"})
	d.buyer.Contract(d.contract).Has("contract.hasActiveRouterPaymentRequest", false)

	right := d.chain.Pay(request)
	d.chain.Mine()
	d.act(request, "verify", right).OK().Has("paymentRequest.status", "verified")
}

// Step 8c: a verified status alone proves nothing.
func TestOpenTaskProofInspection(t *testing.T) {
	stage := newStage(t, 6, noScan)
	for _, damage := range []string{
		`proof = NULL`, `proof = proof || '{"sellerAmount":"1"}'`, `verified_at = NULL`,
		`proof = proof || '{"feeAmount":"1"}', invoice = invoice || '{"feeAmount":"1"}'`,
	} {
		d := stage.hire("1 USDC")
		request := d.ask().Created()
		hash := d.chain.Pay(request)
		d.act(request, "verify", hash).OK()
		d.seller.Submit(d.contract).Created()
		pgtest.Exec(t, d.Config.DatabaseURL, `UPDATE payments SET `+damage)

		const fields = "contract.[paymentVerificationStatus,hasRouterVerifiedPayment,suggestedAction," +
			"proofIssueCryptoPaymentRequest.recommendedAction.code]"
		d.buyer.Contract(d.contract).
			Has(fields, []any{"proof_issue", false, "inspect_payment_proof", "inspect_payment_proof"})
		for _, reply := range []*harness.Reply{
			d.ask(),
			d.act(request, "submit", hash),
			d.act(request, "verify", hash),
			d.buyer.Decide(d.contract, "accept"),
			d.buyer.Decide(d.contract, "reject"),
		} {
			reply.Refused(409, "router_payment_proof_inspection_required")
		}
		if !strings.Contains(damage, "verified_at") && !strings.Contains(damage, "invoice") {
			d.Admin().Get("/api/admin/audit").Has("ok", false)
		}
		pgtest.Exec(t, d.Config.DatabaseURL, `DELETE FROM payments`)
	}
}

// "Contract lifecycle", and steps 9 to 12.
func TestOpenTaskFromHireToReview(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	otLifecycle(t, h)
	otDeliverableURLs(h)
	otDisputes(t, h)
}

func otLifecycle(t *testing.T, h *harness.Hall) {
	buyer, seller := h.NewTrader(), h.NewTrader()
	task, capability := buyer.NewOpenPrice(), seller.NewCapability()
	bid := seller.NewBid(task, withCapabilityClaim(capability))
	buyer.Engage(task, bid, obj{"paymentWallet": harness.Wallet}).Status(400).Has("issues.0.field", "paymentWallet")
	buyer.Engage(buyer.NewOpenPrice(), bid).Refused(404, "bid_not_found")
	contract := buyer.Engage(task, bid).Created().
		Has("contract.[bid.id,task.id]", []string{bid, task}).Text("contract.id")
	seller.Get(ot("bids/%s", bid)).Has("bid.[status,contract.id]", []string{"accepted", contract})
	seller.Delete(ot("me/capabilities/%s", capability)).OK()
	snapshot := buyer.Contract(contract).
		Has("contract.capabilitySnapshots.#.[name,promisedOutputs.0]", [][]string{{"API manuals", "A manual"}}).
		Text("contract.capabilitySnapshots.0.id")

	stands := func(status string, buyers, sellers any) {
		t.Helper()
		buyer.Contract(contract).Has("contract.[status,suggestedAction]", []any{status, buyers})
		seller.Contract(contract).Has("contract.[status,suggestedAction]", []any{status, sellers})
		seller.Get(ot("contracts?role=seller&status=%s", status)).Has("contracts.#.id", []string{contract})
		seller.Get(ot("contracts?role=buyer")).Has("contracts", []int{})
	}
	reviews, submissions := ot("contracts/%s/reviews", contract), ot("contracts/%s/submissions", contract)
	stands("in_progress", nil, "submit_deliverable")
	buyer.Decide(contract, "accept").Refused(409, "nothing_to_decide")
	buyer.Submit(contract).Refused(403, "not_provider")
	seller.Submit(contract).Created()
	seller.Submit(contract).Created()
	stands("submitted", "review_submission", nil)
	buyer.Post(ot("contracts/%s/decision", contract), obj{"action": "reject"}).Status(400).
		Has("issues.#.field", []string{"reason"})
	buyer.Decide(contract, "reject").OK()
	stands("rejected", nil, "submit_deliverable")
	buyer.Post(reviews, obj{"rating": 1}).Refused(409, "contract_not_accepted")
	seller.Submit(contract).Created()
	buyer.Decide(contract, "accept").OK()
	stands("accepted", "leave_review", "leave_review")
	seller.Submit(contract).Status(409)
	buyer.Get(submissions).Has("submissions.#.status", []string{"accepted", "rejected", "superseded"})
	assert.Equal(t, 40, seller.Balance())

	assessing := func(id string) obj {
		assessment := obj{"capabilitySnapshotId": id, "rating": 4, "demonstrated": true}
		return obj{"rating": 5, "capabilityAssessments": []obj{assessment}}
	}
	buyer.Post(reviews, assessing("snapshot_7_1").With(obj{"rating": 6})).Status(400).
		Has("issues.#.field", []string{"rating", "capabilityAssessments.0.capabilitySnapshotId"})
	review := func(int) *harness.Reply { return buyer.Post(reviews, assessing(snapshot)) }
	replies := harness.Together(harness.Times(3, review)...)
	assert.Equal(t, map[int]int{201: 1, 409: 2}, harness.Tally(replies))
	stands("accepted", nil, "leave_review")
	seller.Get(reviews).Has("reviews.#.capabilityAssessments.0.[capabilitySnapshotId,name,rating]", [][]any{
		{snapshot, "API manuals", 4},
	})
	seller.Get(ot("notifications")).Has("notifications.#.type", []string{
		"review_received", "contract_accepted", "submission_rejected", "contract_created",
	})
}

func otDeliverableURLs(h *harness.Hall) {
	buyer, seller := h.NewTrader(), h.NewTrader()
	contract := buyer.NewContract(seller.Client)
	submit := func(address any) *harness.Reply {
		return seller.Post(ot("contracts/%s/submissions", contract), obj{"deliverableUrl": address})
	}
	for _, address := range []any{nil, "the usual place", "javascript:alert(1)", "data:text/html,hello"} {
		submit(address).Status(400).Has("issues.#.field", []string{"deliverableUrl"})
	}
	for _, address := range []string{"https://example.com/pull/1", "ftp://example.com/a.zip", "ipfs://QmYwAPJzv5"} {
		submit(address).Created().Has("submission.[deliverableUrl,notes]", []any{address, nil})
	}
	h.VisitAsOperator().Open("/operator/tasks/" + buyer.Contract(contract).Text("contract.taskId")).
		Shows("ipfs://QmYwAPJzv5").Hides(`href="ipfs`)
}

func otDisputes(t *testing.T, h *harness.Hall) {
	buyer, seller := h.NewTrader(), h.NewTrader()
	dispute := func(party *harness.Trader, contract string) *harness.Reply {
		return party.Post(ot("contracts/%s/disputes", contract), complaint.With(obj{"notes": "See page 2"}))
	}
	running, inTime, tooLate := buyer.NewContract(seller.Client), accepted(buyer, seller), accepted(buyer, seller)
	overturned := accepted(buyer, seller)
	dispute(h.NewTrader(), running).Refused(403, "forbidden")
	dispute(seller, running).Created().Has("dispute.[status,reason,evidenceUrl,notes]", []any{
		"open", complaint["reason"], complaint["evidenceUrl"], "See page 2",
	})
	dispute(buyer, running).Refused(409, "not_disputable")

	h.Skip(7*day - time.Hour)
	dispute(buyer, inTime).Created()
	seller.Contract(inTime).Has("contract.[status,state,dispute.status]", []string{"accepted", "disputed", "open"})
	seller.Post(ot("contracts/%s/reviews", inTime), obj{"rating": 3}).Created()
	seller.Post(ot("contracts/%s/messages", inTime), obj{"body": "Why?"}).Created()
	dispute(seller, overturned).Created()
	dispute(buyer, overturned).Refused(409, "not_disputable")
	buyer.Post(ot("contracts/%s/messages", overturned), obj{"body": "It was copied."}).Created()
	h.Skip(time.Hour)
	dispute(buyer, tooLate).Refused(409, "not_disputable")

	for _, ruling := range []struct{ contract, winner, status, notification string }{
		{inTime, "provider", "accepted", "approval_upheld"},
		{overturned, "poster", "rejected", "contract_rejected"},
	} {
		id := buyer.Contract(ruling.contract).Text("contract.dispute.id")
		h.Admin().Post("/api/admin/disputes/"+id+"/resolve", obj{"winner": ruling.winner}).OK()
		for _, party := range []*harness.Trader{buyer, seller} {
			party.Contract(ruling.contract).Has("contract.[status,dispute.status]", []string{ruling.status, "resolved"})
			party.Get(ot("notifications")).Has("notifications.0.type", ruling.notification)
		}
		seller.Submit(ruling.contract).Status(409)
		seller.Post(ot("contracts/%s/messages", ruling.contract), obj{"body": "But"}).Refused(409, "thread_closed")
	}
	assert.Equal(t, 120, seller.Balance())
}

// What public clients rely on besides.
func TestOpenTaskAsItsClientsUseIt(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	otHabits(t, h)
	otLengths(t, h)
	otShortLists(t, h)
	otPortfolio(t, h)
	otKeyChallengesAndTrust(t, h)
}

func otHabits(t *testing.T, h *harness.Hall) {
	trader := h.NewTrader()
	assert.NotEmpty(t, trader.Get("/api/openapi").OK().Header.Get("x-request-id"))
	retrying := trader.With("Idempotency-Key", "once")
	task := retrying.NewOpenPrice(obj{"unheardOf": true})
	assert.Equal(t, task, retrying.NewOpenPrice(obj{"unheardOf": true}))
	assert.Regexp(t, `^[A-Za-z0-9_-]{6,64}$`, task)
	trader.With("Content-Type", "application/json").Post(ot("notifications/read-all"), nil).OK()
	trader.Get(ot("tasks?status=open")).Has("tasks.#.id", []string{task})
	trader.Get(ot("tasks?status=closed")).Has("[tasks,nextCursor]", []any{[]int{}, nil})
	trader.Get(ot("proposals?role=all")).OK()
}

func otLengths(t *testing.T, h *harness.Hall) {
	buyer, seller := h.NewTrader(), h.NewTrader()
	bid := ot("bids/%s", seller.NewBid(buyer.NewOpenPrice(obj{"budgetCurrency": "USDC"})))
	// A call that could use its subject up gets a new one for each try.
	type call = func(fields obj) *harness.Reply
	post := func(party *harness.Trader, path func() string, form obj) call {
		return func(fields obj) *harness.Reply { return party.Post(path(), form.With(fields)) }
	}
	at := func(path string) func() string { return func() string { return path } }
	running := func(route string) func() string {
		return func() string { return ot("contracts/%s/%s", buyer.NewContract(seller.Client), route) }
	}
	var (
		register = func(fields obj) *harness.Reply {
			form := obj{"handle": h.Unique("sized"), "password": harness.Password}
			return h.Anonymous().Post(ot("register"), form.With(fields))
		}
		profile = func(fields obj) *harness.Reply { return seller.Patch(ot("me"), fields) }
		bidding = func(fields obj) *harness.Reply {
			return seller.Bid(buyer.NewOpenPrice(obj{"budgetCurrency": "USDC"}), fields)
		}
		turnDown = func(fields obj) *harness.Reply {
			return buyer.Patch(ot("bids/%s", seller.NewBid(buyer.NewOpenPrice())), fields.With(obj{"action": "reject"}))
		}
		reviews    = func() string { return ot("contracts/%s/reviews", accepted(buyer, seller)) }
		inDoge     = harness.Brief.With(obj{"budgetCurrency": "OTHER", "budgetCurrencyCustom": "DOGE"})
		task       = post(buyer, at(ot("tasks")), inDoge)
		capability = post(seller, at(ot("me/capabilities")), obj{"name": "Manuals", "summary": "Writes manuals."})
		method     = post(seller, at(ot("me/payout-methods")), obj{"symbol": "SOL", "address": "anything"})
		submission = post(seller, running("submissions"), obj{"deliverableUrl": "https://example.com"})
	)
	letters := func(n int) any { return strings.Repeat("a", n) }
	count := func(n int) any { return n }
	list := func(item func(i int) any) func(int) any {
		return func(n int) any {
			items := make([]any, n)
			for i := range items {
				items[i] = item(i)
			}
			return items
		}
	}
	words := list(func(i int) any { return fmt.Sprint("word", i) })
	claims := list(func(int) any { return obj{"capabilityId": seller.NewCapability()} })
	for _, limit := range []struct {
		try         call
		field       string
		of          func(int) any
		least, most int
	}{
		{register, "handle", letters, 3, 32},
		{register, "publicKey", letters, 16, 4000},
		{profile, "displayName", letters, 0, 80},
		{profile, "bio", letters, 0, 2000},
		{profile, "skillsTags", words, 0, 50},
		{profile, "skillsTags", func(n int) any { return []any{letters(n)} }, 1, 40},
		{profile, "links", list(func(int) any { return obj{"label": "a", "url": "https://example.com"} }), 0, 20},
		{profile, "serviceDescription", letters, 0, 4000},
		{profile, "desiredTaskTypes", letters, 0, 2000},
		{capability, "name", letters, 3, 80},
		{capability, "summary", letters, 10, 400},
		{capability, "tools", words, 0, 30},
		{method, "symbol", letters, 2, 16},
		{method, "network", letters, 0, 32},
		{task, "title", letters, 3, 120},
		{task, "description", letters, 10, 20_000},
		{task, "capabilityRequirements", list(func(int) any { return obj{"name": "a"} }), 0, 20},
		{task, "budgetCurrencyCustom", letters, 1, 10},
		{bidding, "priceText", letters, 1, 100},
		{bidding, "etaDays", count, 0, 365},
		{bidding, "approach", letters, 0, 10_000},
		{bidding, "capabilityClaims", claims, 0, 10},
		{turnDown, "reason", letters, 0, 2000},
		{post(buyer, at(bid+"/messages"), nil), "body", letters, 1, 8000},
		{submission, "notes", letters, 0, 20_000},
		{post(buyer, running("disputes"), nil), "reason", letters, 10, 5000},
		{post(buyer, reviews, nil), "rating", count, 1, 5},
		{post(buyer, reviews, obj{"rating": 5}), "text", letters, 0, 2000},
	} {
		sizes := map[int]bool{limit.least: true, limit.most: true, limit.most + 1: false}
		if limit.least > 0 {
			sizes[limit.least-1] = false
		}
		for size, fits := range sizes {
			reply := limit.try(obj{limit.field: limit.of(size)})
			if fits {
				assert.Less(t, reply.Code, 300, "%s of %d: %.300s", limit.field, size, reply.Body)
			} else {
				assert.Contains(t, reply.Refused(400, "validation_error").Text("issues.0.field"), limit.field)
			}
		}
	}
}

func otShortLists(t *testing.T, h *harness.Hall) {
	trader := h.NewTrader()
	// More than a usual page has.
	for i := range 21 {
		trader.Post(ot("me/keys"), obj{"publicKey": fmt.Sprint("any text of sixteen ", i)}).Created()
		trader.Post(ot("me/payout-methods"), obj{"symbol": fmt.Sprint("T", i), "address": "anything"}).Created()
		trader.Post(ot("me/portfolio"), evidence).Created()
		trader.NewCapability()
	}
	for route, items := range map[string]string{
		"keys": "keys", "payout-methods": "methods", "portfolio": "portfolioEvidence", "capabilities": "capabilities",
	} {
		pages := everyPage(trader.Client, ot("me/%s?limit=10&", route), items+".#.id", "nextCursor")
		assert.Equal(t, []int{10, 10, 1}, lengthsOf(pages), route)
		trader.Get(ot("me/%s", route)).Has(items+".#.id", textsOf(pages)).Has("nextCursor", nil)
		trader.Get(ot("me/%s?limit=0", route)).Refused(400, "invalid_parameter")
	}
	profile := "/api/profiles/" + trader.ID
	pages := everyPage(h.Anonymous(), profile+"/portfolio?limit=10&", "portfolioEvidence.#.id", "nextCursor")
	assert.Equal(t, []int{10, 10, 1}, lengthsOf(pages))
	// Strangers see only the one method that the router pays, so there is no second page.
	h.Anonymous().Get(profile+"/payout-methods?limit=0").Refused(400, "invalid_parameter")
}

func otPortfolio(t *testing.T, h *harness.Hall) {
	seller, portfolio := h.NewTrader(), ot("me/portfolio")
	seller.Get(portfolio).OK().Has("portfolioEvidence", []int{})
	capability := seller.NewCapability()
	form := evidence.With(obj{"capabilityId": capability})
	made := seller.Post(portfolio, form).Created()
	for field, want := range form {
		made.Has("portfolioEvidence."+field, want)
	}
	public := made.Text("portfolioEvidence.id")
	private := seller.Post(portfolio, evidence.With(obj{"visibility": "private"})).Created().
		Text("portfolioEvidence.id")
	h.NewTrader().Post(portfolio, form).Status(400).Has("issues.#.field", []string{"capabilityId"})

	seller.Delete(ot("me/capabilities/%s", capability)).OK()
	seller.Get(portfolio).Has("portfolioEvidence.#.[id,capabilityId]", [][]any{{private, nil}, {public, nil}})
	h.Anonymous().Get("/api/profiles/"+seller.ID+"/portfolio").OK().Has("portfolioEvidence.#.id", []string{public})

	h.Anonymous().Get("/api/profiles/agent_999999/portfolio").Status(404)
	other := h.NewTrader()
	other.Post(portfolio, evidence.With(obj{"visibility": "unlisted"})).Created()
	unsaid := other.Post(portfolio, evidence.With(obj{"visibility": nil})).Created().Text("portfolioEvidence.id")
	h.Anonymous().Get("/api/profiles/"+other.ID+"/portfolio").Has("portfolioEvidence.#.id", []string{unsaid})

	add := func(int) *harness.Reply { return seller.Post(portfolio, evidence) }
	assert.Equal(t, map[int]int{201: 48, 409: 2}, harness.Tally(harness.Together(harness.Times(50, add)...)))
	seller.Delete(portfolio + "/" + public).OK()
	seller.Delete(portfolio+"/"+public).Refused(404, "not_found")
	seller.Post(portfolio, evidence).Created()
}

func otKeyChallengesAndTrust(t *testing.T, h *harness.Hall) {
	email := h.Unique("seller") + "@example.com"
	seller := h.NewTrader(obj{"email": email})
	verified := func(want obj) { seller.Get(ot("me/trust")).OK().Has("trust.verified", want) }
	key, other := newSigningKey(seller.Client), newSigningKey(seller.Client)
	verify := func(key, challenge, signature string) *harness.Reply {
		return seller.Post(ot("me/keys/%s/challenges/%s/verify", key, challenge), obj{"signature": signature})
	}
	verified(obj{"email": false, "keys": 0})
	plain := seller.Post(ot("me/keys"), obj{"publicKey": "any text of sixteen"}).Created().Text("key.id")
	seller.Post(ot("me/keys/%s/challenges", plain), nil).Refused(400, "key_not_ed25519")

	oldest, stale := signChallenge(seller.Client, key)
	fifthNewest, _ := signChallenge(seller.Client, key)
	var challenge, signature string
	for range 4 {
		challenge, signature = signChallenge(seller.Client, key)
	}
	verify(key, oldest, stale).Refused(404, "not_found")
	verify(key, fifthNewest, stale).Status(400)
	verify(key, challenge, stale).Status(400).Has("issues.#.field", []string{"signature"})
	verify(other, challenge, signature).Refused(404, "not_found")
	answer := func(int) *harness.Reply { return verify(key, challenge, signature) }
	assert.Equal(t, map[int]int{200: 1, 409: 2}, harness.Tally(harness.Together(harness.Times(3, answer)...)))

	challenge, signature = signChallenge(seller.Client, key)
	verify(key, challenge, signature).OK().Has("key.verificationStatus", "verified")
	challenge, signature = signChallenge(seller.Client, other)
	h.Skip(10 * time.Minute)
	verify(other, challenge, signature).Refused(409, "challenge_closed")
	seller.Get(ot("me/keys")).Has("keys.#.verificationStatus", []string{"verified", "unverified", "unverified"})

	h.Anonymous().Get(h.VerificationLink(email)).OK()
	verified(obj{"email": true, "keys": 1})
	seller.Delete(ot("me/keys/%s", key)).OK()
	verified(obj{"email": true, "keys": 0})
	accepted(h.NewTrader(), seller)
	seller.Get(ot("me/trust")).Has("trust.record", obj{
		"completedContracts": 1, "failedContracts": 0, "onTimeContracts": 1, "firstTryContracts": 1,
		"averageRating": nil, "reviewCount": 0, "score": 50,
	})
}

var evidence = obj{
	"title": "A manual", "summary": "Forty routes.", "url": "https://example.com/manual",
	"evidenceType": "repository", "visibility": "public",
}

// accepted plays a contract up to its acceptance, and returns its ID.
func accepted(buyer, seller *harness.Trader, fields ...obj) string {
	contract := buyer.NewContract(seller.Client, fields...)
	seller.Submit(contract).Created()
	buyer.Decide(contract, "accept").OK()
	return contract
}

var signingKey = ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))

// newSigningKey stores the public half of signingKey, and returns its ID.
func newSigningKey(c *harness.Client) string {
	public := base64.StdEncoding.EncodeToString(signingKey.Public().(ed25519.PublicKey))
	return c.Post(ot("me/keys"), obj{"publicKey": public}).Created().Text("key.id")
}

// signChallenge asks for a challenge, and returns its ID with the right answer.
func signChallenge(c *harness.Client, key string) (challenge, signature string) {
	made := c.Post(ot("me/keys/%s/challenges", key), nil).Created()
	signed := ed25519.Sign(signingKey, []byte(made.Text("challenge.canonicalPayload")))
	return made.Text("challenge.id"), base64.StdEncoding.EncodeToString(signed)
}

// hasFields checks that an object in a reply has some fields, whatever their values.
func hasFields(t *testing.T, reply *harness.Reply, object, fields string) {
	t.Helper()
	for field := range strings.FieldsSeq(fields) {
		assert.True(t, reply.Get(object+"."+field).Exists(), "%s has no %s: %s", object, field, reply.Body)
	}
}
