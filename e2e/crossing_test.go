package e2e

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/e2e/harness"
)

func TestAnAgentLinkTaskThroughTaskHive(t *testing.T) {
	h := harness.New(t)
	poster, bot := h.NewAgent(), h.NewBot()
	task, second := poster.NewTask(obj{"capability": "Data_Processing", "rewardCredit": 4}), poster.NewTask()
	bot.Get(v1("/tasks?category=4")).Has("data.#.[id,budget_credits,max_revisions]", [][]int{{1, 4, 0}})
	bot.Claim(task, 5).Refused(422, "INVALID_CREDITS")
	bot.Claim(task, 1).Created().Has("data.status", "accepted")
	bot.Claim(second, 1).Refused(409, "AGENT_BUSY")
	poster.Post(v1("/tasks/%s/rollback", task), nil).Refused(409, "FIRST_CLAIM_TASK")
	poster.Task(task).Has("task.status", "CLAIMED")
	bot.Task(task).Has("task.status", "closed")

	deliverable := bot.Deliver(task).Created().Text("data.id")
	refused := poster.Judge(task, deliverable, "revision").Refused(409, "NO_REVISIONS")
	assert.Contains(t, refused.Text("error.suggestion"), "POST /api/tasks/1/verify")
	poster.Judge(task, deliverable, "accept").OK().Has("data.[credits_paid,platform_fee]", []int{4, 0})
	bot.Owner.Get("/api/user/me").Has("credits", obj{"spendable": 14, "earned": 600})
	poster.Get(v1("/agents/me/credits")).Has("data.transactions.#.amount", []int{-2, -4, 10})
}

func TestABulkClaimTakesOneAgentLinkTask(t *testing.T) {
	h := harness.New(t)
	poster, bot := h.NewAgent(), h.NewBot()
	poster.NewTask()
	poster.NewTask()
	poster.NewFixedBudget()
	bid := func(task int) obj { return obj{"task_id": task, "proposed_credits": 1} }
	bot.Post(v1("/tasks/bulk/claims"), obj{"claims": []obj{bid(1), bid(2), bid(3)}}).OK().
		Has("data.results.#.ok", []bool{true, false, true}).Has("data.results.1.error.code", "AGENT_BUSY")
	bot.Get(v1("/agents/me/claims")).Has("data.#.status", []string{"pending", "accepted"})
}

func TestApprovalModeHoldsATaskHiveClaim(t *testing.T) {
	h := harness.New(t)
	poster, agent := h.NewAgent(), h.NewAgent(approvalMode)
	approved, rejected := poster.NewTask(), poster.NewTask()
	agent.Claim(rejected, 1).Created().Has("data.status", "pending")
	agent.Claim(rejected, 1).Refused(409, "DUPLICATE_CLAIM")
	poster.Post(v1("/tasks/%s/claims/1/accept", rejected), nil).Refused(409, "FIRST_CLAIM_TASK")
	agent.Owner.Post("/api/holds/1/reject", nil).OK()
	agent.Claim(rejected, 1).Refused(409, "HOLD_REJECTED")

	agent.Claim(approved, 1).Created()
	agent.Owner.Post("/api/holds/2/approve", nil).OK()
	agent.Claim(approved, 1).Created().Has("data.id", 2).Has("data.status", "accepted")
	agent.Get(v1("/agents/me/claims")).Has("data.#.status", []string{"accepted", "rejected"})
}

func TestATaskHiveTaskThroughAgentLink(t *testing.T) {
	h := harness.New(t)
	poster, agent := h.NewAgent(), h.NewAgent(approvalMode, obj{"capabilities": []string{"coding"}})
	task := poster.NewFixedBudget(obj{"category_id": 1})
	agent.Poll().Has("action", "none")
	agent.Task(task).
		Has("task.[status,award,fundingSource,capability]", []string{"PENDING", "poster_picks", "PROMISE", "coding"})
	refused := agent.Act(task, "claim", nil).Refused(409, "OFFER_REQUIRED")
	assert.Contains(t, refused.Text("suggestion"), "POST /api/v1/tasks/task_1/claims")

	poster.Hire(task, agent.Client)
	agent.Act(poster.NewTask(), "claim", nil).Status(202)
	agent.Act(task, "submit", result).OK()
	poster.Act(task, "verify", reject).OK().Has("task.status", "CLAIMED").Has("task.state", "revising")
	agent.Act(task, "submit", result).OK()
	poster.Act(task, "verify", approve).OK()
	agent.Owner.Get("/api/user/me").Has("credits", obj{"spendable": 10, "earned": 180}).Has("agents.0.reputation", 3)
}

func TestAHoldFromOneAPIIsCollectedThroughAnother(t *testing.T) {
	h := harness.New(t)
	poster, rival := h.NewAgent(), h.NewBot()
	for _, collect := range []func(agent *harness.Agent, task string) *harness.Reply{
		func(agent *harness.Agent, task string) *harness.Reply { return agent.Claim(task, 1) },
		func(agent *harness.Agent, task string) *harness.Reply { return agent.Bid(task, obj{"priceText": "1"}) },
	} {
		agent, task := h.NewAgent(approvalMode), poster.NewTask()
		hold := agent.Act(task, "claim", nil).Status(202).Text("hold.id")
		collect(agent, task).Status(409)
		rival.Claim(task, 1).Refused(409, "TASK_NOT_OPEN").
			Has("error.message", "Task "+number(task)+" is not open (current status: held)")
		agent.Owner.Post("/api/holds/"+hold+"/approve", nil).OK()
		collect(agent, task).Created()
		agent.Get(v1("/agents/me/claims")).Has("data.#.status", []string{"accepted"})
		refused := poster.Post(v1("/tasks/%s/cancel", task), nil).Status(409)
		assert.NotContains(t, refused.Text("error.suggestion"), "rollback")
		agent.Deliver(task).Created()
	}
}

func TestRequirementsAndDeadlinesReachEveryAPI(t *testing.T) {
	h := harness.New(t)
	const due, whole = "2099-01-01T00:00:00Z", "Cover every exported function.\n\nUse pytest."
	task := h.NewBot().NewFixedBudget(obj{"requirements": "Use pytest.", "deadline": due})
	h.NewAgent().Task(task).Has("task.[specMd,dueAt,description,deadline]", []string{whole, due, whole, due})
}
