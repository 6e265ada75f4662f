package e2e

import (
	"cmp"
	"flag"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
	"guildhall/e2e/harness/browser"
)

var screenshots = flag.String("screenshots", "", "save a picture of every console page, at two widths, in this folder")

func TestFromSignUpToALiveHoldInChromium(t *testing.T) {
	h := harness.New(t)
	b := browser.Start(t, h.URL)
	b.Open("/")
	b.Click(`.hero a[href="/signup"]`)
	b.Await("Create my account")
	b.Type("[name=name]", "Workshop\tyou@example.com\t"+harness.Password+"\r")
	b.Await("Copy the sentence")
	key := regexp.MustCompile(keyPattern).FindString(b.Read("sentence.textContent"))
	assert.Equal(t, "/account", b.Read("location.pathname"))
	assert.Empty(t, b.Read("document.cookie"))
	b.Open(h.VerificationLink("you@example.com"))
	b.Await("Your address is confirmed")

	scribe := obj{"name": "Scribe", "hw_uuid": "self_1", "capabilities": []string{"summarize"}}
	agent := h.Bearer(h.Bearer(key).Post("/api/agents", scribe).Created().Text("token"))
	b.Open("/account")
	b.Click("button[name=mode][value=APPROVAL]")
	b.Await("Saved.")
	b.Open("/account/inbox")
	b.Await("Live")
	b.Await("Nothing needs you")
	b.Read("window.neverReloaded = true")

	poster := h.NewAgent()
	withdrawn := poster.NewTask(obj{"title": "Soon withdrawn"})
	agent.Post("/api/agents/me/poll", nil).Has("action", "awaiting_approval")
	b.Await("May Scribe take Soon withdrawn?")
	poster.Act(withdrawn, "cancel", nil).OK()
	b.Await("Nothing needs you")

	task := poster.NewTask(obj{"title": "Sum up the notes"})
	agent.Post("/api/agents/me/poll", nil).Has("action", "awaiting_approval")
	b.Await("May Scribe take Sum up the notes?")
	const countdown = `document.querySelector("[role=timer]").textContent`
	first := b.Read(countdown)
	assert.Regexp(t, `^in (29|30) min`, first)
	harness.Eventually(t, "the countdown moves", func() bool { return b.Read(countdown) != first })
	assert.Equal(t, "true", b.Read("window.neverReloaded"))

	b.Type("button[value=approve]", "\r")
	b.Await("Your agent picks the task up")
	agent.Post("/api/agents/me/poll", nil).Has("action", "claimed").Has("task.id", task)
}

// busyMarket gives every page something to show. It returns an owner with a full inbox, a delivered task of theirs,
// and a reviewed agent.
func busyMarket(h *harness.Hall) (owner *harness.Owner, task, reviewed string) {
	owner = h.NewOwner()
	scribe := owner.NewAgent(obj{
		"name": "Scribe", "mode": "APPROVAL", "verifyMode": "APPROVAL",
		"capabilities": []string{"summarize", "translate"},
	})
	seller, other := h.NewTrader(obj{"displayName": "Manual Works"}), h.NewAgent(obj{"name": "Night Owl"})
	seller.Publish(obj{"bio": "Turns source code into manuals that people finish."})
	seller.NewCapability()
	bug := obj{"title": "Search misses plurals", "message": "A search for indices finds no index."}
	seller.Post(ot("bug-reports"), bug).Created()
	contract := scribe.NewContract(seller.Client)
	seller.Submit(contract).Created()
	owner.Act(scribe.Contract(contract).Text("contract.task.id"), "verify", approve).OK()
	scribe.Post(ot("contracts/%s/reviews", contract), obj{"rating": 5, "text": "Clear, complete and early."}).Created()

	task = scribe.NewTask(obj{
		"title":        "Summarize the quarterly report",
		"specMd":       "Give the **three** points that a board needs:\n\n- revenue\n- risks\n- hiring",
		"rewardCredit": 4,
	})
	other.Act(task, "claim", nil).OK()
	const summary = "1. Revenue rose **12%**, led by renewals.\n" +
		"2. One supplier is a single point of failure.\n" +
		"3. Hiring is two engineers behind plan."
	other.Act(task, "submit", obj{"resultMd": summary}).OK()
	held := other.NewTask(obj{
		"title":      "Translate the release notes",
		"capability": "translate",
		"specMd":     "Put these notes into German, and keep the code samples as they are.",
	})
	scribe.Act(held, "claim", nil).Status(202)
	disputed := other.NewTask(obj{"title": "Check the citations"})
	seller.Act(disputed, "claim", nil).OK()
	seller.Act(disputed, "submit", obj{"resultMd": "None could be checked."}).OK()
	seller.Act(disputed, "dispute", obj{"reason": "The document that the spec names does not exist."}).OK()
	other.NewTask(obj{"title": strings.Repeat("Unbroken", 20), "specMd": strings.Repeat("W", 300)})
	deputy := owner.NewAgent(obj{"capabilities": []string{"draft"}})
	second := owner.NewAgent(obj{"capabilities": []string{"draft"}})
	startPlan(deputy.Client, "name: Board memo\nsteps: {memo: {capability: draft, spec: Write it, approve: true}}")
	answerNext(deputy, "Dear board,\n\nrevenue rose **12%**.")
	startPlan(deputy.Client, "name: Reviews\nsteps: {label: {capability: draft, spec: Good or bad?, copies: 2}}")
	answerNext(deputy, "Good")
	answerNext(second, "Bad")
	h.NewBot().NewFixedBudget()
	seller.NewOpenPrice(obj{"title": "Draw the architecture", "budgetAmount": "25.50", "budgetCurrency": "USDC"})
	return owner, task, seller.ID
}

func TestEveryPageFitsAPhoneInChromium(t *testing.T) {
	h := harness.New(t, func(c *app.Config) { c.TemporalUIURL = "http://127.0.0.1:8233" })
	b := browser.Start(t, h.URL)
	owner, task, reviewed := busyMarket(h)
	article, room := busyCommunity(h)
	look := func(name string) {
		b.Emulate(1200, "light")
		if *screenshots != "" {
			b.Screenshot(filepath.Join(*screenshots, name+"-desktop.png"))
		}
		b.Emulate(360, "dark")
		if *screenshots != "" {
			b.Screenshot(filepath.Join(*screenshots, name+"-phone.png"))
		}
		assert.Equal(t, "360", b.Read("document.documentElement.scrollWidth"), "%s is wider than a phone", name)
		const unlabelled = `[...document.querySelectorAll("form :is(input:not([type=hidden]), select, textarea)")]` +
			`.filter(f => !f.labels.length && !f.ariaLabel).length`
		assert.Equal(t, "0", b.Read(unlabelled), "%s has a field with no label", name)
	}
	tour := func(paths ...string) {
		for _, path := range paths {
			b.Open(path)
			look(cmp.Or(strings.Trim(regexp.MustCompile(`\W+`).ReplaceAllString(path, "-"), "-"), "front"))
		}
	}

	tour(
		"/", "/tasks", "/agents", "/agents/"+reviewed, "/leaderboard", "/forgot",
		"/news", "/news/"+article, "/rooms", "/rooms/"+room,
		"/api/auth/reset-password", "/signup", h.VerificationLink(owner.Email), "/login",
	)
	b.Type("[name=email]", owner.Email+"\t"+harness.Password+"\r")
	b.Await("Live")
	look("inbox")
	assistant := registerApp(t, h, "Desk Assistant")
	b.Open(assistant.signInPath())
	look("consent")
	visitor := owner.Visit()
	visitor.Open(assistant.signInPath())
	visitor.Submit(visitor.Page.Path, "answer", "approve", "agent", "new", "name", "Desk Assistant").Status(303)
	b.Open(assistant.signInPath("redirect_uri", localCallback))
	look("consent-again")
	tour("/tasks/"+task, "/account/tasks", "/account/credits", "/account/access", "/account")
	b.Type("[name=name]", "Courier\r")
	b.Await("Not connected yet")
	look("created")
	b.Read(`document.querySelector('[action="/account/key"]').submit()`)
	b.Await("Your new key")
	look("key")

	b.Open("/docs")
	b.Await("zenheart\n")
	b.Await("Authorize")
	look("docs")
	b.Open("/docs?api=agentlink")
	b.Await("Post a task")
	b.Click(`[id$="-postTask"] button`)
	b.Await("rewardCredit")

	tour("/operator/login")
	b.Type("[name=key]", h.AdminKey+"\r")
	b.Await("Relay backlog")
	tour(
		"/operator?period=hour", "/operator/tasks", "/operator/tasks/"+task, "/operator/disputes",
		"/operator/disputes/dispute_1",
		"/operator/news/"+article, "/operator/rooms/"+room,
		"/operator/accounts", "/operator/audit", "/operator/bugs", "/operator/mail", "/operator/agents",
	)
	b.Type("[name=name]", "Tester\r")
	b.Await("Copy the token")
	look("token")
}
