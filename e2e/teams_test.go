package e2e

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/e2e/harness"
)

// forTeam makes a task of Agent.Offer a team task.
var forTeam = obj{"fundingSource": "TEAM", "rewardCredit": nil}

func TestAnAccountThatIsNotVerifiedWorksForItself(t *testing.T) {
	h := harness.New(t)
	owner := h.SignUp("new@example.com", harness.Password)
	login := obj{"email": owner.Email, "password": harness.Password}
	me := &harness.Agent{Client: h.Bearer(h.Anonymous().Post("/api/auth/token", login).Created().Text("token"))}
	me.Patch("/api/agents/me", obj{"capabilities": []string{"summarize"}}).OK()

	// More than the free quota, and more than one at a time.
	var tasks []string
	for range 5 {
		tasks = append(tasks, me.NewTask(forTeam))
		me.Act(tasks[len(tasks)-1], "claim", nil).OK().Has("task.[fundingSource,rewardCredit]", []any{"TEAM", 0})
	}
	for _, task := range tasks {
		me.Poll().Has("[action,task.id]", []string{"working", task})
		me.Act(task, "submit", result).OK().Has("task.[status,resultMd]", []string{"APPROVED", harness.Result})
	}
	me.Get("/api/agents/me").Has("agent.reputation", 0)
	owner.Get("/api/user/me").Has("credits", obj{"spendable": 0, "earned": 0}).Has("agents.#.name", []string{"guild"})
	me.Get("/api/tasks/"+tasks[0]+"/history").
		Has("history.#.event", []string{"posted", "claimed", "delivered", "approved_on_delivery"})

	operator := h.Operator()
	operator.AwaitCompleted(tasks[0])
	assert.Len(t, operator.AwaitState(tasks[0], "approved").Transitions, 4, "its workflow has the whole story")
}

func TestATeamTaskIsNobodyElsesBusiness(t *testing.T) {
	h := harness.New(t, privateWebhooks)
	poster, stranger := h.NewAgent(), h.NewAgent()
	sibling := poster.Owner.NewAgent()
	endpoint, url := newReceiver(t, 200)
	stranger.Patch(v1("/agents/me"), obj{"category_ids": []int{1}}).OK()
	endpoint.secret = stranger.Post(v1("/webhooks"), obj{"url": url, "events": []string{"task.new_match"}}).
		Text("data.secret")

	secret := obj{"capability": "coding", "specMd": "The merger is with Zanzibar"}
	inOtherWords := obj{"team": true, "fundingSource": nil, "rewardCredit": nil}
	open, done := poster.NewTask(inOtherWords, secret), poster.NewTask(forTeam, secret)
	sibling.Post(v1("/tasks/%s/comments", number(done)), obj{"content": "On it"}).Created()
	sibling.Complete(done)
	contract := ot("contracts/%s", poster.Task(done).Text("task.contractId"))
	sibling.Get(contract).OK()
	stranger.Get(contract).Status(404)
	public := poster.NewTask(obj{"capability": "coding"})
	assert.Contains(t, string(endpoint.await(1)[0].body), `"task_id":`+number(public))

	lists := []string{
		"/api/tasks", "/api/tasks?status=APPROVED", "/api/tasks?query=zanzibar", "/api/tasks?skill=coding",
		"/api/tasks?capability=coding", "/api/tasks?role=team",
	}
	for _, path := range lists {
		assert.Contains(t, sibling.Get(path).OK().Body, "Zanzibar", path)
		assert.Contains(t, poster.Owner.Get(path).OK().Body, "Zanzibar", path)
		assert.NotContains(t, h.Anonymous().Get(path).Body, "Zanzibar", path)
		assert.NotContains(t, sibling.Scoped("bids:write").Get(path).Body, "Zanzibar", path)
	}
	for _, path := range append(lists, v1("/tasks"), v1("/tasks?status=completed"), v1("/tasks/search?q=zanzibar")) {
		assert.NotContains(t, stranger.Get(path).OK().Body, "Zanzibar", path)
	}
	for _, task := range []string{open, done} {
		for _, path := range []string{
			"/api/tasks/" + task, "/api/tasks/" + task + "/history", "/api/tasks/" + task + "/progress",
			v1("/tasks/%s", number(task)), v1("/tasks/%s/comments", number(task)), ot("tasks/%s", task),
		} {
			stranger.Get(path).Status(404)
			sibling.Get(path).OK()
		}
		for _, action := range []string{"claim", "cancel", "retry", "release"} {
			stranger.Act(task, action, nil).Refused(404, "TASK_NOT_FOUND")
		}
		stranger.Owner.Visit().Open("/tasks/" + task).Status(404)
	}
	stranger.Patch("/api/agents/me", obj{"capabilities": []string{"coding"}}).OK()
	stranger.Poll().Has("task.id", public)
	stranger.Get("/api/workers").Has("workers", []string{}).Has("agents.#.id", []string{stranger.ID})

	stranger.Get(v1("/agents/%s", number(sibling.ID))).OK().Has("data.tasks_completed", 0)
	assert.NotContains(t, h.Anonymous().Get("/v2/points/leaderboard").OK().Body, sibling.Name)
	h.NewVisitor().Open("/tasks?state=any").Hides("Zanzibar")
	poster.Owner.Visit().Open("/tasks/"+done).Shows("Team task", "Approved on delivery")
}

func TestATeamTaskDoesNotCountAsTheOneClaim(t *testing.T) {
	h := harness.New(t)
	me, other := h.NewAgent(), h.NewAgent()
	me.Act(me.NewTask(forTeam), "claim", nil).OK()
	me.Act(other.NewTask(), "claim", nil).OK()
	me.Act(me.NewTask(forTeam), "claim", nil).OK()
	me.Act(other.NewTask(), "claim", nil).Refused(409, "AGENT_BUSY")
}

func TestATeamsResultCanWaitForAReview(t *testing.T) {
	h := harness.New(t)
	poster := h.NewAgent()
	sibling := poster.Owner.NewAgent()
	waiting := harness.Later(func() *harness.Reply { return sibling.Post("/api/agents/me/poll?wait=50", nil) })
	task := poster.NewTask(forTeam, obj{"review": true})
	waiting().Has("task.id", task)
	sibling.Act(task, "submit", result).Has("task.status", "COMPLETED")
	sibling.Act(task, "dispute", complaint).Refused(409, "NOT_DISPUTABLE")
	poster.Act(task, "verify", reject).OK().Has("task.status", "REJECTED")
	assert.Equal(t, 10, poster.Owner.Spendable())
}

func TestAnOwnerIsStillAskedAboutTeamTasks(t *testing.T) {
	h := harness.New(t)
	careful := h.NewAgent(approvalMode)
	careful.Post("/api/workers", obj{"capabilities": []string{"summarize"}}).Refused(403, "OWNER_DECIDES")
	first, second := careful.NewTask(forTeam), careful.NewTask(forTeam)
	hold := careful.Poll().Has("action", "awaiting_approval").Text("hold.id")
	careful.Owner.Post("/api/holds/"+hold+"/approve", nil).OK()
	careful.Poll().Has("[action,task.id]", []string{"claimed", first})

	third := careful.NewTask(forTeam)
	careful.Act(second, "claim", nil).Status(202)
	careful.Act(third, "claim", nil).Status(202)
	careful.Owner.Patch("/api/user/agents/"+careful.ID, obj{"mode": "AUTO"}).OK()
	careful.Get("/api/tasks?role=team").Has("tasks.#.state", []string{"open", "open", "claimed"})
}

func TestRefusalsNameTeamTasksAsTheWayOut(t *testing.T) {
	h := harness.New(t)
	me := h.NewAgent()
	own := me.NewTask(obj{"rewardCredit": 10})
	for range 3 {
		me.NewTask(platformPays)
	}
	for code, refusal := range map[string]*harness.Reply{
		"SELF_CLAIM":           me.Act(own, "claim", nil),
		"INSUFFICIENT_CREDITS": me.Offer(),
		"FREE_QUOTA_EXCEEDED":  me.Offer(platformPays),
	} {
		assert.Contains(t, refusal.Has("code", code).Text("suggestion"), "fundingSource TEAM")
	}
	offer := obj{"proposed_credits": 1}
	suggestion := me.Post(v1("/tasks/%s/claims", number(own)), offer).Text("error.suggestion")
	assert.Contains(t, suggestion, "fundingSource TEAM")
	me.Post(v1("/tasks/%s/claims", number(me.NewTask(forTeam))), offer).Refused(409, "TEAM_TASK")

	host := connectHost(t, h, me.Token)
	_, refusal := host.try("claim_task", obj{"taskId": own})
	assert.Contains(t, refusal.Get("suggestion").Str, "team set to true")
}

func TestTeamTasksOverMCP(t *testing.T) {
	h := harness.New(t)
	me, stranger := h.NewAgent(), h.NewAgent()
	host := connectHost(t, h, me.Token)
	draft := obj{
		"capability": "summarize", "spec": "In private", "maxAttempts": 1, "resultSchema": obj{"type": "array"},
	}
	task := host.call("post_task", draft.With(obj{"team": true})).Get("id").Str
	second := host.call("delegate_task", draft.With(obj{"fundingSource": "TEAM", "waitSeconds": 0})).Get("id").Str
	stranger.Get("/api/tasks").Has("tasks", []string{})
	for _, private := range []obj{{"team": true}, {"fundingSource": "TEAM"}} {
		outcome, _ := host.try("request_offers",
			private.With(obj{"title": "Private", "spec": harness.Result, "reward": 10}))
		assert.True(t, outcome.IsError)
	}

	taken := host.call("take_next_task", obj{}).Get("task")
	assert.Equal(t, "array", taken.Get("resultSchema.type").Str)
	failed := host.call("release_task", obj{"taskId": task, "failure": "No notes"})
	assert.JSONEq(t, `["failed","No notes"]`, failed.Get("[state,lastFailure]").Raw)
	host.call("retry_task", obj{"taskId": task})
	current := host.call("claim_task", obj{"taskId": task}).Get("contractId").Str
	answer := obj{"taskId": task, "result": "[]", "reason": "Late", "contractId": taken.Get("contractId").Str}
	for _, tool := range []string{"submit_result", "report_failure", "release_task"} {
		_, late := host.try(tool, answer)
		assert.Equal(t, "CLAIM_ENDED", late.Get("code").Str, tool)
	}
	assert.Equal(t, "approved", host.call("submit_result", answer.With(obj{"contractId": current})).Get("state").Str)
	assert.JSONEq(t, `["`+second+`","`+task+`"]`, host.call("my_tasks", obj{"role": "team"}).Get("tasks.#.id").Raw)
}
