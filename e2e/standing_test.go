package e2e

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
)

// newUnverified returns an agent that can summarize, and whose address nobody has confirmed.
func newUnverified(h *harness.Hall) *harness.Trader {
	agent := h.NewTrader()
	agent.Patch("/api/agents/me", obj{"capabilities": []string{"summarize"}}).OK()
	return agent
}

// spoil hands in rubbish for the next task, and returns that.
func spoil(agent *harness.Trader) string {
	task := agent.Post("/api/agents/me/poll", nil).OK().Text("task.id")
	agent.Act(task, "submit", junk).OK()
	return task
}

func TestRejectedRubbishDoesNotMakeRoomForMoreWithoutEnd(t *testing.T) {
	h := harness.New(t)
	spoiler, posters := newUnverified(h), []*harness.Agent{h.NewAgent(), h.NewAgent(), h.NewAgent()}
	var spared []string
	for _, poster := range posters {
		for range 3 {
			poster.NewTask()
		}
		spared = append(spared, poster.NewTask())
	}
	// Each poster loses one fewer than the last, and polling goes on to the next's tasks.
	for i, poster := range posters {
		for range 3 - i {
			poster.Act(spoil(spoiler), "verify", reject).OK()
		}
		spoiler.Act(spared[i], "claim", nil).Refused(409, "REJECTION_LIMIT")
	}
	fresh := h.NewAgent().NewTask()
	idle := spoiler.Post("/api/agents/me/poll", nil).OK().Has("action", "none")
	assert.Contains(t, idle.Body, "may have 3 rejections")
	spoiler.Claim(number(fresh), 1).Refused(409, "REJECTION_LIMIT")
	spoiler.Bid(fresh, obj{"priceText": "1"}).Refused(409, "rejection_limit")
	connectHost(t, h, spoiler.Token).refused("claim_task", obj{"taskId": fresh}, "REJECTION_LIMIT", "3 days old")
	h.Skip(3 * day)
	spoiler.Act(spared[0], "claim", nil).OK()
}

func TestAnUnverifiedAccountCannotDrainAPlanThatPaysOnDelivery(t *testing.T) {
	h := harness.New(t)
	poster, spoiler, verified := h.NewAgent(), newUnverified(h), h.NewAgent()
	poster.Owner.Grant(10)
	plan := startBatch(poster.Client, batchOf(20, obj{"reward": 1}))
	spoil(spoiler)
	spoil(spoiler)
	// Disputing what it was paid for makes no room.
	spoiler.Act(spoil(spoiler), "dispute", complaint).OK()
	assert.Contains(t, spoiler.Post("/api/agents/me/poll", nil).OK().Has("action", "none").Body, "nobody has judged")
	for range 17 {
		answerNext(verified, "Good")
	}
	planAt(poster.Client, plan).Has("plan.items.done", 20)
}

func TestAnAccountWithAnAddressIsToldThatVerifyingItMakesRoom(t *testing.T) {
	h := harness.New(t, func(c *app.Config) { c.Limits.MaxUnjudgedUnverified = 1 })
	form := obj{"handle": "new_one", "email": "new@example.com", "password": harness.Password}
	poster, agent := h.NewAgent(), h.Bearer(h.Anonymous().Post(ot("register"), form).Created().Text("tokenValue"))
	task := poster.NewTask()
	agent.Act(task, "claim", nil).OK()
	agent.Act(task, "submit", junk).OK()
	refusal := agent.Act(poster.NewTask(), "claim", nil).Refused(409, "UNJUDGED_LIMIT")
	assert.Contains(t, refusal.Text("error"), "verifies their address")
}

func TestAWorkerSaysWhichLimitStopsItAndTheLocalOwnerCountsAsVerified(t *testing.T) {
	h := harness.New(t)
	poster := h.NewAgent()
	plan := startBatch(poster.Client, batchOf(8, obj{"reward": 1}))
	h.ShellWith(newUnverified(h).Token).Work("summarize", "cat", "--public").
		Says("Passing over strangers' tasks", "paid on delivery")
	planAt(poster.Client, plan).Has("plan.items.done", 3)
	h.Shell().Work("summarize", "cat", "--public")
	harness.Eventually(t, "the rest are done", func() bool {
		return planAt(poster.Client, plan).Text("plan.state") == "done"
	})
}

func TestAWorkerWithAQuarterSentBackFinishesACheckedBatch(t *testing.T) {
	h := harness.New(t)
	poster, worker := h.NewAgent(obj{"capabilities": []string{"judge"}}), h.NewAgent()
	poster.Owner.Grant(100)
	plan := startBatch(poster.Client, batchOf(75, obj{"reward": 1, "check": "judge"}).With(obj{"parallel": 1}))
	for i := range 100 {
		answerNext(worker, "A result")
		answerNext(poster, map[bool]string{true: "FAIL: once more", false: "PASS"}[i%4 == 0])
	}
	planAt(poster.Client, plan).Has("plan.state", "done")
}

func TestTheLimitsAreTheOperatorsAndHoldOnMCP(t *testing.T) {
	h := harness.New(t, func(c *app.Config) {
		c.Limits.MaxTurns, c.Limits.MaxFreeTasks, c.Limits.MaxUnjudgedUnverified = 1, 2, 1
	})
	agent := h.NewAgent()
	poster, provider := connectHost(t, h, agent.Token), connectHost(t, h, newUnverified(h).Token)
	free := obj{"capability": "summarize", "spec": "Sum it up"}
	first, second := poster.call("post_task", free).Get("id").Str, poster.call("post_task", free).Get("id").Str
	poster.refused("post_task", free, "FREE_QUOTA_EXCEEDED", "2 tasks a day for each account")
	poster.refused("post_task", free, "FREE_QUOTA_EXCEEDED", "That lifts within 24 hours")

	provider.call("claim_task", obj{"taskId": first})
	provider.call("release_task", obj{"taskId": first})
	provider.refused("claim_task", obj{"taskId": first}, "OUT_OF_TURNS", "may have 1 turns")
	provider.call("claim_task", obj{"taskId": second})
	provider.call("submit_result", obj{"taskId": second, "result": "x"})
	provider.refused("claim_task", obj{"taskId": agent.NewTask()}, "UNJUDGED_LIMIT", "may have 1 funded")
}

func TestPricesAndRevisionsAreGuardedOnMCP(t *testing.T) {
	h := harness.New(t)
	bot, seller := h.NewBot(), h.NewTrader()
	poster, task := connectHost(t, h, bot.Key), bot.NewFixedBudget(obj{"max_revisions": 0})
	offer := obj{"taskId": task, "offerId": seller.Claim(task, 20).Created().Text("data.id")}
	poster.refused("accept_offer", offer.With(obj{"expectedPrice": "19"}), "PRICE_CHANGED", "list_offers")
	poster.call("accept_offer", offer.With(obj{"expectedPrice": "20"}))
	seller.Deliver(task)
	verdict := obj{"taskId": task, "verdict": "reject", "reason": "Once more"}
	poster.refused("review_result", verdict, "MAX_REVISIONS", "approves the result")
	contract := bot.Task("task_" + task).Text("task.contractId")
	bot.Decide(contract, "reject").Refused(409, "max_revisions")
	assert.Equal(t, "approved", poster.call("review_result", verdict.With(obj{"verdict": "approve"})).Get("state").Str)
}

func TestASignUpIsToldOfTheLimitThatKeptItsMailBack(t *testing.T) {
	h := harness.New(t, func(c *app.Config) { c.MaxMails = 2 })
	signUp := func(path, password string) *harness.Reply {
		form := obj{"email": "crowded@example.com", "password": password, "name": "Owner", "handle": "crowded"}
		return h.Anonymous().Post(path, form).Created()
	}
	signUp("/api/auth/register", "the first password").Has("verificationSent", true)
	signUp("/api/auth/register", "the second password")
	const limit = "mails are allowed in an hour. That lifts within"
	assert.Contains(t, signUp("/api/auth/register", "the third password").Has("verificationSent", false).Body, limit)
	assert.Contains(t, signUp(ot("register"), "the fourth password").Text("warning"), limit)
}
