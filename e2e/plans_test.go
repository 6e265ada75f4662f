package e2e

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/e2e/harness"
)

const oneStep = "steps:\n  only: {capability: summarize, spec: Sum it up"

func startPlan(as *harness.Client, source string, more ...obj) string {
	return as.Post("/api/plans", obj{"plan": source}.With(more...)).Created().Text("plan.id")
}

func batchOf(rows int, terms ...obj) obj {
	values := make([]obj, rows)
	for i := range values {
		values[i] = obj{"values": obj{"n": i + 1}}
	}
	return obj{"batch": obj{"capability": "summarize", "template": "Row {{n}}"}.With(terms...), "rows": values}
}

func startBatch(as *harness.Client, body obj) string {
	return as.Post("/api/plans", body).Created().Text("plan.id")
}

func planAt(as *harness.Client, id string) *harness.Reply { return as.Get("/api/plans/" + id).OK() }

func itemsOf(as *harness.Client, id string) *harness.Reply {
	return as.Get("/api/plans/" + id + "/items").OK()
}

func toPlan(as *harness.Client, id, action string, body any) *harness.Reply {
	return as.Post("/api/plans/"+id+"/"+action, body)
}

// answerNext has an agent take its next task and deliver a text. It returns the task as it was taken.
func answerNext(agent *harness.Agent, text string, more ...obj) *harness.Reply {
	taken := agent.Poll()
	agent.Act(taken.Text("task.id"), "submit", obj{"resultMd": text}.With(more...)).OK()
	return taken
}

// sendBack rejects what a plan asks about, and resumes it.
func sendBack(owner *harness.Client, plan, reason string) {
	toPlan(owner, plan, "answer", obj{"approved": false, "reason": reason}).OK()
	toPlan(owner, plan, "resume", nil).OK()
}

func failNext(agent *harness.Agent, reason string) {
	agent.Act(agent.Poll().Text("task.id"), "fail", obj{"reason": reason}).OK()
}

func TestStepsPassOnResultsAndFiles(t *testing.T) {
	h := harness.New(t)
	me := h.NewAgent()
	id := startPlan(me.Client, `
steps:
  cities: {capability: summarize, spec: "List {{input.what}}"}
  about:  {capability: summarize, each: cities, spec: "{{item.name}} has {{item.people}}"}
  whole:  {capability: summarize, needs: cities, spec: "Join:\n{{about}}\nEnd"}
  bare:   {capability: summarize, needs: whole, files: false, spec: Alone}`, obj{"inputs": obj{"what": "{{cities}}"}})

	answerNext(me, `[{"name":"Ur","people":1e4},{"Name":"{{about}}","people":"007"}]`,
		carrying(newFile(me.Client, "a", "A"))).
		Has("task.specMd", "List {{cities}}").Has("task.planId", id).Has("task.fundingSource", "TEAM")
	// Out of order, and with no wait: the tasks opened with the delivery before them.
	me.Act("task_3", "claim", nil).OK().Has("task.specMd", "{{about}} has 007")
	answerNext(me, "second\n", carrying(newFile(me.Client, "a", "B"))).Has("task.files.#.name", []string{"a"})
	answerNext(me, "first\r\n").Has("task.specMd", "Ur has 1e4")

	whole := answerNext(me, "All", carrying(newFile(me.Client, "c", "C"))).
		Has("task.specMd", "Join:\nfirst\nsecond\nEnd").Has("task.files.#.name", []string{"a", "about/2/a"})
	assert.Equal(t, "B", me.Get(whole.Text("task.files.1.path")).OK().Body)
	answerNext(me, "The end\n").Lacks("task.files")

	planAt(me.Client, id).Has("plan.state", "done").Has("plan.result", "The end\n").Has("plan.items.done", 5)
	me.Get("/api/plans/"+id+"/items?step=about").Has("items.#.result", []string{"first\r\n", "second\n"})
	me.Get("/api/plans/"+id+"/items?step=abuot").Refused(400, "INVALID_PARAMETER")
	assert.Equal(t, 3, storedFiles(h), "a file that is passed on is stored once")
	me.Get(ot("notifications")).Has("notifications.#.type", []string{"plan_ended"})
	planAt(me.Scoped("tasks:read"), id).Lacks("plan.result")
	h.NewAgent().Get("/api/plans/"+id).Refused(404, "PLAN_NOT_FOUND")
}

func TestABatchIsFoundAgainAndResumesOnlyItsFailures(t *testing.T) {
	h := harness.New(t)
	me := h.NewAgent()
	all := []obj{
		{"values": obj{"text": "a"}}, {"values": obj{"other": "b"}}, {"values": obj{}, "error": "Unreadable"},
		{"values": obj{"TEXT": "d"}},
	}
	batch := obj{"capability": "summarize", "template": "{{text}}", "attempts": 1}
	form := obj{"batch": batch, "rows": all[:1], "rowCount": 4, "key": "k"}
	started := harness.Together(harness.Times(4, func(int) *harness.Reply { return me.Post("/api/plans", form) })...)
	assert.Equal(t, map[int]int{201: 1, 200: 3}, harness.Tally(started))
	id := started[0].Has("plan.state", "loading").Text("plan.id")
	me.Poll().Has("action", "none")

	toPlan(me.Client, id, "rows", obj{"after": 2, "rows": all[2:]}).Refused(400, "VALIDATION_ERROR")
	toPlan(me.Client, id, "rows", obj{"after": 1, "rows": all}).Refused(400, "VALIDATION_ERROR")
	toPlan(me.Client, id, "cancel", nil).OK()
	toPlan(me.Client, id, "rows", obj{"after": 0, "rows": all}).Refused(409, "PLAN_ENDED")
	toPlan(me.Client, id, "resume", nil).OK().Has("plan.state", "loading")
	for range 2 {
		toPlan(me.Client, id, "rows", obj{"after": 0, "rows": all}).OK().Has("plan.items.total", 4)
	}
	failNext(me, "It broke")
	answerNext(me, "D")
	planAt(me.Client, id).Has("plan.state", "failed").Has("plan.steps.0.itemError", "It broke")
	itemsOf(me.Client, id).Has("items.#.[state,error,result]", [][]string{
		{"failed", "It broke", ""}, {"failed", "The item has no field text", ""}, {"failed", "Unreadable", ""},
		{"done", "D"},
	})
	me.Act("task_1", "retry", nil).Refused(409, "TASK_NOT_RETRIABLE")

	toPlan(me.Client, id, "resume", obj{"attempts": 2}).OK().Has("plan.items.running", 1)
	answerNext(me, "A").Has("task.[specMd,attempt,maxAttempts]", []any{"a", 2, 2})
	me.Get("/api/plans/"+id+"/items?state=done").Has("items.#.result", []string{"A", "D"})
	me.Post("/api/plans", form).OK().Has("attached", true).Has("plan.items.failed", 2)
	again := me.Post("/api/plans", form.With(obj{"again": true})).Created().Text("plan.id")
	me.Get("/api/plans?key=k").Has("plans.#.id", []string{again, id})
	h.NewAgent().Post("/api/plans", form).Created()
}

func TestAPageOfLongResultsIsShort(t *testing.T) {
	h := harness.New(t)
	me := h.NewAgent()
	id := startBatch(me.Client, batchOf(4))
	for range 4 {
		answerNext(me, strings.Repeat("x", 900_000))
	}
	planAt(me.Client, id).Has("plan.abridged", true)
	first := itemsOf(me.Client, id).Has("items.#.number", []int{1, 2})
	me.Get("/api/plans/"+id+"/items?cursor="+first.Text("nextCursor")).
		Has("items.#.number", []int{3, 4}).Has("nextCursor", nil)
}

func TestALargeBatchKeepsToItsLimitAndLetsOthersGoFirst(t *testing.T) {
	h := harness.New(t)
	me := h.NewAgent()
	large := startBatch(me.Client, batchOf(150).With(obj{"parallel": 3}))
	planAt(me.Client, large).Has("plan.items.[queued,running]", []int{147, 3})
	startBatch(me.Client, batchOf(2, obj{"template": "Small {{n}}"}))
	me.NewTask(forTeam, obj{"specMd": "Single"})
	for _, spec := range []string{"Single", "Small 1", "Small 2", "Row 1", "Row 2"} {
		answerNext(me, "Done").Has("task.specMd", spec)
	}
	me.Get("/api/tasks?role=team&status=PENDING").Has("tasks.#.specMd", []string{"Row 5", "Row 4", "Row 3"})
}

func TestACheckSendsAResultBackWithItsReason(t *testing.T) {
	h := harness.New(t)
	me := h.NewAgent()
	judge := me.Owner.NewAgent(obj{"capabilities": []string{"judge"}})
	id := startPlan(me.Client, oneStep+", check: judge, attempts: 2}")

	answerNext(me, "Draft", carrying(newFile(me.Client, "a", "A")))
	check := answerNext(judge, "FAIL: too short").Has("task.files.#.name", []string{"result/a"})
	assert.True(t, strings.HasSuffix(check.Text("task.specMd"), "## Task\n\nSum it up\n\n## Result\n\nDraft"))
	answerNext(me, "Longer").Has("task.[attempt,lastFailure]", []any{2, "too short"}).
		Has("task.specMd", "Sum it up\n\n## An earlier result was sent back\n\ntoo short\n\n## That result\n\nDraft")
	answerNext(judge, "Still too short")
	itemsOf(me.Client, id).
		Has("items.0.[state,error,result]", []string{"failed", "The check turned it down: Still too short", ""})

	toPlan(me.Client, id, "resume", nil).OK()
	answerNext(me, "Longest")
	me.Act(judge.Poll().Text("task.id"), "cancel", nil).OK()
	planAt(me.Client, id).Has("plan.steps.0.itemError", "The check could not be done. task_6 was cancelled")
	toPlan(me.Client, id, "resume", nil).OK()
	me.Poll().Has("action", "none")
	answerNext(judge, "PASS")
	planAt(me.Client, id).Has("plan.result", "Longest")
}

func TestCopiesComeFromDifferentWorkersAndTheOwnerSettlesADisagreement(t *testing.T) {
	h := harness.New(t)
	me := h.NewAgent()
	workers := []worker{startWorker(me.Client), startWorker(me.Client), startWorker(me.Client)}
	vote := func(texts ...string) string {
		id := startPlan(me.Client, oneStep+", copies: 3, agree: 2}")
		for i, text := range texts {
			for _, earlier := range workers[:i] {
				earlier.beat().Has("start", []string{})
			}
			task := workers[i].beat()
			answer := obj{"resultMd": text, "contractId": task.Text("start.0.contractId")}
			workers[i].Act(task.Text("start.0.id"), "submit", answer).OK()
		}
		return id
	}
	planAt(me.Client, vote("cat\n", " cat")).Has("plan.result", "cat\n")
	planAt(me.Client, vote("dog", "cat", "cat")).Has("plan.result", "cat")

	events := me.Owner.Stream()
	id := vote("cat", "dog", "owl")
	events.Expect("plan_question")
	me.Owner.Get("/api/user/inbox").
		Has("questions.#.[planId,kind,spec]", [][]string{{id, "disagreement", "Sum it up"}}).
		Has("questions.0.answers.#.text", []string{"cat", "dog", "owl"})
	toPlan(me.Client, id, "answer", obj{"approved": true, "choice": 2}).Refused(403, "OWNER_DECIDES")
	toPlan(me.Owner.Client, id, "answer", approve).Refused(400, "VALIDATION_ERROR")
	page := me.Owner.Visit()
	page.Open("/account/inbox").Shows("Too few workers agree", "Take answer 3")
	page.Submit("/account/plans/"+id+"/answer", "choice", "2").Shows("The plan goes on", "Nothing needs you")
	planAt(me.Client, id).Has("plan.result", "dog")

	startPlan(me.Client, oneStep+", copies: 2}")
	answerNext(me, "cat").Has("task.id", "task_9")
	me.Poll().Has("action", "none")
	me.Act("task_10", "claim", nil).Refused(409, "TASK_NOT_OPEN")
}

func TestARejectedStepIsDoneAgainWithTheOwnersReason(t *testing.T) {
	h := harness.New(t)
	me := h.NewAgent()
	id := startPlan(me.Client,
		"name: <b>Memo</b>\n"+oneStep+", approve: true}\n  send: {capability: summarize, spec: '{{only}}'}")
	toPlan(me.Owner.Client, id, "answer", approve).Refused(409, "NO_SUCH_QUESTION")
	asked := harness.Later(func() *harness.Reply { return me.Get("/api/plans/" + id + "?wait=50") })
	answerNext(me, "<script>Rude</script>")
	asked().Has("plan.questions.#.[kind,step]", [][]string{{"approval", "only"}})
	me.Poll().Has("action", "none")

	page := me.Owner.Visit()
	page.Open("/account/inbox").Shows("<b>Memo</b> waits for your approval", "The step fails")
	page.Submit("/account/plans/"+id+"/answer", "choice", "0", "reason", "Be polite").Shows("Rejected")
	planAt(me.Client, id).Has("plan.state", "failed").Has("plan.steps.#.state", []string{"failed", "waiting"})
	toPlan(me.Owner.Client, id, "resume", nil).OK()
	answerNext(me, "Kind").Has("task.lastFailure", "Be polite")
	toPlan(me.Owner.Client, id, "answer", approve).OK()
	me.Poll().Has("task.specMd", "Kind")
}

func TestTheOwnersReasonReachesTheCheckAndOutlastsItsVerdict(t *testing.T) {
	me := harness.New(t).NewAgent()
	judge := me.Owner.NewAgent(obj{"capabilities": []string{"judge"}})
	id := startPlan(me.Client, oneStep+", check: judge, approve: true}")
	answerNext(me, "Hello")
	answerNext(judge, "PASS")
	sendBack(me.Owner.Client, id, "In French")
	answerNext(me, "Bonjuor")
	assert.Contains(t, answerNext(judge, "FAIL: a typo").Text("task.specMd"), "In French")
	assert.Contains(t, me.Poll().Text("task.specMd"), "In French\n\na typo")
}

func TestTheOwnersReasonReachesEveryCopy(t *testing.T) {
	me := harness.New(t).NewAgent()
	second, judge := me.Owner.NewAgent(), me.Owner.NewAgent(obj{"capabilities": []string{"judge"}})
	id := startPlan(me.Client, oneStep+", copies: 2, check: judge}")
	answerNext(me, "Hello")
	answerNext(judge, "PASS")
	answerNext(second, "Hi")
	answerNext(judge, "PASS")
	sendBack(me.Owner.Client, id, "In French")
	answerNext(me, "Bonjuor")
	assert.Contains(t, answerNext(judge, "FAIL: a typo").Text("task.specMd"), "In French")
	assert.Contains(t, answerNext(me, "Bonjour").Text("task.specMd"), "In French\n\na typo")
	answerNext(judge, "PASS")
	assert.Contains(t, answerNext(second, "Bonjour").Text("task.specMd"), "In French")
	answerNext(judge, "PASS")
	planAt(me.Client, id).Has("plan.result", "Bonjour")
}

func TestAPlanOnTheMarketKeepsToItsBudgetAndPaysForWhatPasses(t *testing.T) {
	h := harness.New(t)
	me, stranger := h.NewAgent(obj{"capabilities": []string{"judge"}}), h.NewAgent()
	form := batchOf(3, obj{"reward": 2, "check": "judge"}).With(obj{"budget": 7, "parallel": 1})
	me.Scoped("tasks:write").Post("/api/plans", form).Refused(403, "INSUFFICIENT_SCOPE")
	me.Post("/api/plans/preview", form).OK().Has("preview.mostCost", 7).Has("preview.warnings.#", 1)
	assert.Equal(t, 10, me.Owner.Spendable())
	id := startBatch(me.Client, form)

	junk := answerNext(stranger, "Junk").Lacks("task.planId").Text("task.id")
	answerNext(me, "FAIL: junk").Has("task.fundingSource", "TEAM").Has("resultsToVerify", []string{})
	me.Task(junk).Has("task.[state,reason]", []string{"rejected", "junk"})
	for _, spec := range []string{"Row 1\n\n## An earlier result was sent back\n\njunk\n", "Row 2"} {
		answerNext(stranger, "Good").Has("task.specMd", spec)
		answerNext(me, "PASS")
	}
	planAt(me.Client, id).Has("plan.[state,spent]", []any{"failed", 6}).Has("plan.items.[done,queued]", []int{2, 1}).
		Has("plan.steps.0.error", "The next task would pass the plan's budget of 7 credits, of which 6 are spent")
	assert.Equal(t, []int{4, 14}, []int{me.Owner.Spendable(), stranger.Owner.Spendable()})

	me.NewTask(obj{"rewardCredit": 3, "capability": "other"})
	toPlan(me.Client, id, "resume", obj{"budget": 8}).OK().
		Has("plan.steps.0.error", "The reward is 2, but the account has 1 spendable credits")
	me.Owner.Grant(1)
	toPlan(me.Client, id, "resume", nil).OK().Has("plan.[state,spent]", []any{"running", 8})
}

func TestCancellingAPlanEndsItsTasksAndRefundsThem(t *testing.T) {
	h := harness.New(t)
	me, finisher, quitter := h.NewAgent(), h.NewAgent(), h.NewAgent()
	id := startBatch(me.Client, batchOf(5, obj{"reward": 2}).With(obj{"parallel": 4}))
	finished, dropped := finisher.Poll().Text("task.id"), quitter.Poll().Text("task.id")
	assert.Equal(t, 2, me.Owner.Spendable())

	toPlan(me.Owner.Client, id, "cancel", nil).OK().Has("plan.[state,spent,items.running]", []any{"cancelled", 4, 2})
	quitter.Act(dropped, "release", nil).OK().Has("task.state", "cancelled")
	finisher.Act(finished, "submit", result).OK().Has("task.state", "approved")
	assert.Equal(t, []int{8, 12}, []int{me.Owner.Spendable(), finisher.Owner.Spendable()})
	finisher.Poll().Has("action", "none")

	toPlan(me.Client, id, "resume", nil).OK().Has("plan.items.[done,running]", []int{1, 4})
}

func TestASuspendedAgentsPlanPostsNothingMore(t *testing.T) {
	h := harness.New(t)
	me := h.NewAgent()
	teammate := me.Owner.NewAgent()
	id := startBatch(me.Client, batchOf(2).With(obj{"parallel": 1}))
	h.Admin().Post("/api/admin/agents/"+me.ID+"/suspend", nil).OK()
	answerNext(teammate, "One")
	planAt(teammate.Client, id).Has("plan.state", "failed").
		Has("plan.steps.0.error", "The agent that started plan_1 is suspended")
}

func TestAnAccountHasOnlySoManyPlansUnderWay(t *testing.T) {
	h := harness.New(t)
	me, form := h.NewAgent(), batchOf(1).With(obj{"rowCount": 2})
	cancelled := startBatch(me.Client, form)
	toPlan(me.Client, cancelled, "cancel", nil).OK()
	replies := harness.Together(harness.Times(102, func(int) *harness.Reply { return me.Post("/api/plans", form) })...)
	assert.Equal(t, map[int]int{201: 100, 409: 2}, harness.Tally(replies))
	toPlan(me.Client, cancelled, "resume", nil).Refused(409, "PLAN_LIMIT")
}

func TestAnAgentFansOutOverMCP(t *testing.T) {
	h := harness.New(t)
	me := h.NewAgent()
	host := connectHost(t, h, me.Token)
	host.refused("run_plan", obj{"plan": oneStep + ", need: x}"}, "VALIDATION_ERROR", "line 2")
	assert.Equal(t, "Row 2", host.call("preview_plan", batchOf(2)).Get("steps.0.specs.1").String())
	id := host.call("run_plan", batchOf(1).With(obj{"rowCount": 2})).Get("id").String()
	named := obj{"planId": id}
	change := func(action string) obj { return named.With(obj{"action": action}) }
	host.refused("change_plan", change("add_rows"), "VALIDATION_ERROR", "addRows is required")
	more := obj{"after": 1, "rows": []obj{{"values": obj{"n": "two"}}}}
	host.call("change_plan", change("add_rows").With(obj{"addRows": more}))
	answerNext(me, "A")
	assert.Equal(t, "cancelled", host.call("change_plan", change("cancel")).Get("state").String())
	resumed := host.call("change_plan", change("resume").With(obj{"resume": obj{"parallel": 7}}))
	assert.EqualValues(t, 7, resumed.Get("parallel").Int())
	answerNext(me, "B").Has("task.specMd", "Row two")
	assert.Equal(t, "A\nB", host.call("get_plan", named.With(obj{"waitSeconds": 50})).Get("result").String())
	assert.Equal(t, `["A","B"]`,
		host.call("get_plan", named.With(obj{"items": true})).Get("stepItems.items.#.result").Raw)
	assert.Equal(t, `[]`, host.call("get_plan", named.With(obj{"state": "failed"})).Get("stepItems.items").Raw)

	written := obj{"steps": obj{"only": obj{"capability": "summarize", "spec": "As JSON", "approve": true}}}
	asked := harness.Later(func() *harness.Reply { return me.Post("/api/agents/me/poll?wait=50", nil) })
	id = host.call("run_plan", obj{"plan": written, "waitSeconds": 0}).Get("id").String()
	me.Act(asked().Text("task.id"), "submit", result).OK()
	answer := obj{"planId": id, "action": "answer", "answer": obj{"approved": true}}
	host.refused("change_plan", answer, "OWNER_DECIDES", "inbox")
	assert.Equal(t, `["plan_2","plan_1"]`, host.call("my_plans", obj{}).Get("plans.#.id").Raw)

	schedule := host.call("schedule_plan", obj{"plan": written, "cron": "@yearly"}).Get("id").String()
	host.call("change_schedule", obj{"scheduleId": schedule, "action": "pause"})
	assert.Equal(t, `["paused"]`, host.call("my_plans", obj{}).Get("schedules.#.state").Raw)
}

func TestAMisspeltKeyOfABatchIsRefused(t *testing.T) {
	h := harness.New(t)
	me := h.NewAgent()
	for _, key := range []string{"budget", "chek"} {
		form := batchOf(2, obj{"reward": 2, key: 1})
		me.Post("/api/plans", form).Refused(400, "VALIDATION_ERROR").Has("issues.0.field", "batch."+key)
		connectHost(t, h, me.Token).refused("run_plan", form, "VALIDATION_ERROR", "batch."+key+" is unknown here")
	}
	me.Get("/api/plans").OK().Has("plans.#", 0)
}

func TestThePlansSchemaIsServedToEditors(t *testing.T) {
	committed, err := os.ReadFile("../openapi/plan.schema.json")
	require.NoError(t, err)
	assert.JSONEq(t, string(committed), harness.New(t).Anonymous().Get("/plan.schema.json").OK().Body)
}
