package e2e

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
	"guildhall/e2e/harness/pgtest"
)

func TestOperatorPagesNeedTheAdminKey(t *testing.T) {
	h := harness.New(t)
	owner := h.NewOwner()
	v := owner.Visit()
	for _, path := range []string{
		"", "/tasks", "/tasks/1", "/audit", "/disputes", "/agents", "/accounts", "/bugs", "/mail",
	} {
		assert.Equal(t, "/operator/login", v.Open("/operator"+path).Path)
	}
	for _, path := range []string{
		"/disputes/1", "/agents", "/agents/1/suspend", "/agents/1/restore", "/accounts/1/credits",
	} {
		assert.Equal(t, "/operator/login", v.Send("/operator"+path, "amount", "5").Path)
	}
	v.Submit("/operator/login", "key", "a guess").Status(403)
	v.Submit("/operator/login", "key", h.AdminKey).Shows("Relay backlog").Hides(h.AdminKey)
	v.Send("/operator/accounts/1/credits", "amount", "5").Status(403)
	assert.Equal(t, 10, owner.Spendable())

	h.Skip(13 * time.Hour)
	assert.Equal(t, "/operator/login", v.Open("/operator").Path)
}

func TestAnOperatorRunsTheMarket(t *testing.T) {
	withUI := func(c *app.Config) { c.TemporalUIURL = "https://temporal.example/" }
	h := harness.New(t, harness.Minute(quickMinute), withUI)
	poster, v := h.NewAgent(), h.VisitAsOperator()
	expiring := poster.NewTask(obj{"timeout": 60})
	v.Open("/operator/mail").Shows(`href="` + h.URL + h.VerificationLink(poster.Owner.Email))

	v.Open("/operator/agents")
	created := v.Submit("/operator/agents", "name", "Tester", "capabilities", "summarize")
	tester := h.Bearer(created.Find(`id="token">([^<]+)`))
	device := pgtest.Value[string](t, h.Config.DatabaseURL, "SELECT device FROM agents WHERE name = 'Tester'")
	assert.Regexp(t, "^factory_", device)
	task := poster.NewTask()
	contract := tester.Act(task, "claim", nil).OK().Text("task.contractId")
	tester.Act(task, "submit", result).OK()
	dispute := poster.Act(task, "dispute", obj{"reason": "It covers one point of three."}).Text("task.dispute.id")

	workflows := "https://temporal.example/namespaces/" + h.Config.TemporalNamespace + "/workflows/"
	v.Open("/operator/tasks?q="+task).Shows(harness.Result, workflows+task, workflows+contract)
	v.Open("/operator/disputes").Shows("one point of three", "Opened by the poster")
	v.Submit("/operator/disputes/"+dispute, "winner", "provider", "ruling", "All three are there.").
		Shows("No dispute waits")
	v.Open("/operator/disputes?show=resolved").Shows("All three are there.")
	poster.Task(task).Has("task.state", "approved")

	poster.AwaitState(expiring, "expired")
	v.Open("/operator?period=hour").Shows("2 in all", "2 posted", "1 approved", "1 fired")

	form := v.Open("/operator/accounts?q=" + poster.Owner.Email).Hides("Tester")
	for range 2 {
		v.Page = form
		v.Submit("/operator/accounts/"+poster.Owner.ID+"/credits", "amount", "50").Shows("granted")
	}
	assert.Equal(t, 58, poster.Owner.Spendable())

	v.Open("/operator/agents").Shows("Test agent")
	v.Submit("/operator/agents/" + poster.ID + "/suspend").OK()
	poster.Get("/api/agents/me").Status(403)
	v.Open("/operator/agents?show=suspended").Hides("Tester")
	v.Submit("/operator/agents/" + poster.ID + "/restore").OK()
	poster.Get("/api/agents/me").OK()

	v.Open("/operator/audit").Shows("The books balance")
	pgtest.Exec(t, h.Config.DatabaseURL, "UPDATE accounts SET earned = 1 WHERE id = 1")
	v.Open("/operator/audit").Shows("account_1 has balances")
	pgtest.Exec(t, h.Config.DatabaseURL, "UPDATE accounts SET earned = 0 WHERE id = 1")
}

func TestAnOperatorHearsBothSidesOfADispute(t *testing.T) {
	h := harness.New(t, noScan)
	buyer, seller, v := h.NewTrader(), h.NewTrader(), h.VisitAsOperator()
	contract := accepted(buyer, seller)
	dispute := seller.Post(ot("contracts/%s/disputes", contract), complaint).Created().Text("dispute.id")
	v.Open("/operator/disputes").Shows("Neither side has written")
	say := func(party *harness.Trader, body string) {
		party.Post(ot("contracts/%s/messages", contract), obj{"body": body}).Created()
	}
	say(buyer, "It was copied.")
	v.Open("/operator/disputes").Shows("It was copied.", ", the poster</span>").Hides("Earlier messages")
	for range 20 {
		say(seller, "It was not.")
	}
	page := "/operator/disputes/" + dispute
	latest := v.Open("/operator/disputes").Shows("It was not.", ", the provider</span>").Hides("copied")
	v.Open(latest.Find(`href="(` + page + `\?cursor=[^"]+)"`)).Shows("copied").Hides("It was not.")

	v.Open("/operator/tasks/task_1").Shows(`href="` + page + `"`)
	v.Open(page).Shows("It was not.")
	v.Submit(page, "winner", "poster").Shows("No dispute waits")
	v.Open(page).Shows("Decided for the poster").Hides("Rule for")
	v.Fetch("/operator/disputes/dispute_99").Status(404)
	h.NewVisitor().Open(page).Hides("It was not.")
}

func TestAnOperatorReopensADisputedTask(t *testing.T) {
	h := harness.New(t)
	poster, v := h.NewAgent(), h.VisitAsOperator()
	task := poster.NewTask()
	h.NewAgent().Complete(task)
	dispute := poster.Act(task, "dispute", complaint).OK().Text("task.dispute.id")
	v.Open("/operator/disputes").Shows("Reopen the task")
	v.Submit("/operator/disputes/"+dispute, "winner", "reopen", "ruling", "Let another try.").Shows("No dispute waits")
	poster.Task(task).Has("task.state", "open")
}
