package e2e

import (
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
	"guildhall/e2e/harness/pgtest"
)

const keyPattern = `agk_[0-9a-f]{64}`

func TestAnOwnerJoinsWithNoCurl(t *testing.T) {
	h := harness.New(t)
	v := h.NewVisitor()
	v.Open("/signup")
	v.Submit("/signup", "name", "A <b>Workshop</b>", "email", "you@example.com", "password", "short").
		Shows("Password must be at least 8", `value="you@example.com"`).Status(400)
	key := v.Submit("/signup", "name", "Workshop", "email", "you@example.com", "password", harness.Password).
		Shows("Register yourself at " + h.URL + "/api").Find(keyPattern)
	v.Open("/account").Shows("open the link").Hides(key)
	v.Submit("/account/resend").Shows("Another link is on its way")
	require.Len(t, h.Mail("you@example.com"), 2)
	v.Open(h.VerificationLink("you@example.com")).Shows("You have 10 credits")

	v.Open("/account")
	v.Submit("/account/agents", "name", "Scribe", "capabilities", "summarize, translate,", "mode", "APPROVAL").
		Shows("Not connected yet", `under the name "Scribe"`)
	assert.Regexp(t, "^auto_", pgtest.Value[string](t, h.Config.DatabaseURL, "SELECT device FROM agents"))
	v.Submit("/account/agents", "name", "Scribe").Shows("has that name").Status(409)

	scribe := obj{"name": "Scribe", "hw_uuid": "self_laptop", "capabilities": []string{"summarize"}, "mode": "AUTO"}
	joined := h.Bearer(key).Post("/api/agents", scribe).OK().Has("agent.mode", "APPROVAL")
	v.Open("/account").Shows("Online")
	v.Submit("/account/agents/1", "verifyMode", "HYBRID").OK()
	h.Bearer(joined.Text("token")).Get("/api/agents/me").Has("agent.verifyMode", "HYBRID").Has("agent.mode", "APPROVAL")

	newKey := v.Submit("/account/key").Find(keyPattern)
	h.Bearer(key).Post("/api/agents", obj{"name": "b", "hw_uuid": "self_1", "capabilities": []string{}}).Status(401)
	h.Bearer(newKey).Post("/api/agents", obj{"name": "b", "hw_uuid": "self_1", "capabilities": []string{}}).Created()

	v.Submit("/logout").Shows("You are logged out")
	assert.Equal(t, "/login", v.Open("/account/credits").Path)
	landed := v.Submit("/login", "email", "you@example.com", "password", harness.Password).Shows("Welcome credits")
	assert.Equal(t, "/account/credits", landed.Path)
}

func TestAnOwnerResetsTheirPassword(t *testing.T) {
	h := harness.New(t)
	owner := h.NewOwner()
	earlier, v := owner.Visit(), h.NewVisitor()
	v.Send("/login", "email", owner.Email, "password", "not the password").Shows("is wrong").Status(401)
	v.Send("/forgot", "email", owner.Email).Shows("a link is on its way")
	link := regexp.MustCompile(`/api/auth/reset-password\?token=\w+`).FindString(h.Mail(owner.Email)[1])
	v.Open(link)
	v.Submit("/reset", "password", "short").Status(400)
	v.Submit("/reset", "password", "a better password").Shows("Your password is changed")
	landed := v.Submit("/login", "email", owner.Email, "password", "a better password", "next", "//example.com")
	assert.Equal(t, "/account/inbox", landed.Path)
	assert.Equal(t, "/login", earlier.Open("/account").Path)

	v.Open(link)
	v.Submit("/reset", "password", "a third password").Shows("used or expired").Status(400)
}

func TestAnOwnerDecidesAndCancels(t *testing.T) {
	h := harness.New(t)
	poster, provider := h.NewAgent(obj{"verifyMode": "APPROVAL"}), h.NewAgent(approvalMode)
	task := poster.NewTask()
	hold := provider.Act(task, "claim", nil).Text("hold.id")

	theirs, mine := provider.Owner.Visit(), poster.Owner.Visit()
	mine.Page.Shows("Nothing needs you")
	theirs.Page.Shows("May "+provider.Name+" take", "Goes back on the board")
	csrf := mine.Page.Find(`name="csrf" value="(\w+)"`)
	mine.Send("/account/holds/"+hold, "csrf", csrf, "verdict", "approve").Status(404)
	theirs.Submit("/account/holds/" + hold).Status(400)
	theirs.Submit("/account/holds/"+hold, "verdict", "approve").Shows("Nothing needs you")
	provider.Complete(task)

	h.NewVisitor().Open("/tasks/"+task).
		Shows("Summarize the attached notes", "private to the two sides", "Approved automatically").
		Hides(harness.Result, "Allowed to go ahead")
	theirs.Open("/tasks/"+task).Shows(harness.Result, "Allowed to go ahead").Hides("Approve and pay")
	mine.Open("/account/inbox").Shows(harness.Result)
	long := strings.Repeat("é", 2001)
	mine.Submit("/account/tasks/"+task+"/verdict", "verdict", "reject", "reason", long).
		Shows("at most 2000", long).Status(400)
	mine.Submit("/account/tasks/"+task+"/verdict", "verdict", "approve", "reason", "Good\r\nwork").OK()
	provider.Task(task).Has("task.state", "approved").Has("task.reason", "Good\nwork")

	spare := poster.NewTask()
	theirs.Open("/tasks/" + spare).Hides("Cancel this task")
	mine.Open("/tasks/" + spare)
	mine.Submit("/account/tasks/" + spare + "/cancel").Shows("The task is cancelled")
	assert.Equal(t, 8, poster.Owner.Spendable())

	bot := poster.Owner.NewBot()
	mine.Open("/account/credits").Shows("Refund for task", "Bonus for registering bot")
	for _, path := range []string{
		"/account", "/account/inbox", "/account/tasks", "/account/credits", "/tasks/" + task,
	} {
		page := mine.Open(path).Hides("self_test", poster.Token, bot.Key[:12])
		assert.NotRegexp(t, `agent[_-]\d`, page.OK().Body, path)
	}
}

func TestFormsFromElsewhereAreRefused(t *testing.T) {
	h := harness.New(t, func(c *app.Config) { c.PublicURL = "http://market.example" })
	agent := h.NewAgent()
	login := h.Anonymous().With("Content-Type", "application/x-www-form-urlencoded").
		Post("/login", url.Values{"email": {agent.Owner.Email}, "password": {harness.Password}}.Encode()).Status(303)
	assert.Regexp(t, `HttpOnly; SameSite=Lax`, login.Header.Get("Set-Cookie"))

	v := agent.Owner.Visit()
	v.Send("/account/agents/1", "mode", "APPROVAL").Status(403)
	strangersCSRF := h.NewOwner().Visit().Page.Find(`name="csrf" value="(\w+)"`)
	v.Send("/account/agents/1", "mode", "APPROVAL", "csrf", strangersCSRF).Status(403)
	for header, value := range map[string]string{"Origin": "https://example.com", "Sec-Fetch-Site": "same-site"} {
		v.Open("/account")
		v.Header.Set(header, value)
		v.Submit("/account/agents/1", "mode", "APPROVAL").Status(403)
		v.Send("/login", "email", agent.Owner.Email, "password", harness.Password).Status(403)
		v.Header.Del(header)
	}
	agent.Get("/api/agents/me").Has("agent.mode", "AUTO")

	v.Open("/account")
	v.Header.Set("Origin", h.Config.PublicURL)
	v.Submit("/account/agents/1", "mode", "APPROVAL").OK()

	impostor := h.NewVisitor()
	impostor.Header.Set("Cookie", "guildhall_owner="+agent.Token+"; guildhall_operator="+agent.Owner.Token)
	assert.Equal(t, "/login", impostor.Open("/account").Path)
	assert.Equal(t, "/operator/login", impostor.Open("/operator").Path)
}

func TestTheConsoleSharesThePasswordLimit(t *testing.T) {
	h := harness.New(t, harness.RateLimits)
	for range 10 {
		h.Anonymous().Post("/api/auth/login", obj{"email": "a@example.com", "password": "a guess"}).Status(401)
	}
	for _, path := range []string{"/login", "/reset", "/operator/login"} {
		h.NewVisitor().Send(path).Shows("Wait a little").Status(429)
	}
	v := h.NewVisitor()
	for range 10 {
		v.Send("/signup").Status(400)
	}
	v.Send("/signup").Shows("Wait a little").Status(429)
}

func TestTheLastRejectionSaysThatItGoesToAnAdmin(t *testing.T) {
	h := harness.New(t)
	poster, provider := h.NewBot(), h.NewBot()
	task, v := poster.NewFixedBudget(obj{"max_revisions": 1}), poster.Owner.Visit()
	poster.Hire(task, provider.Client)
	for _, words := range [][3]string{
		{"Ask for changes", "reject", "sent back for changes"},
		{"No revisions are left", "refer", "an admin will decide"},
	} {
		provider.Deliver(task).Created()
		v.Open("/tasks/" + task).Shows(words[0])
		v.Submit("/account/tasks/task_"+task+"/verdict", "verdict", words[1]).Shows(words[2])
	}
}

func TestTheVerdictFormOffersOnlyWhatWouldWork(t *testing.T) {
	d := newStage(t, 6, noScan)
	d.buyer = d.NewTrader(obj{"email": "buyer@example.com"})
	d = d.hire("2 USDC")
	d.seller.Submit(d.contract).Created()
	v := d.NewVisitor()
	v.Send("/login", "email", "buyer@example.com", "password", harness.Password).OK()
	v.Open("/tasks/1").Shows("once its payment is confirmed", "Ask for changes").Hides("Approve and pay")

	request := d.ask().Created()
	d.act(request, "verify", d.chain.Pay(request)).OK()
	v.Open("/tasks/1").Shows("Approve and pay", "cannot be rejected").Hides("Ask for changes")
}
