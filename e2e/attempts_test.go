package e2e

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
)

func TestATeamTaskFailsAfterItsAttemptsAndIsRetried(t *testing.T) {
	h := harness.New(t)
	me := h.NewAgent()
	task, operator := me.NewTask(forTeam), h.Operator()
	var contract string
	for attempt := 1; attempt <= 3; attempt++ {
		taken := me.Post("/api/agents/me/poll?wait=50", nil).Has("task.attempt", attempt)
		contract = taken.Text("task.contractId")
		failure := me.Act(task, "fail", obj{"reason": fmt.Sprint("Fault ", attempt)}).OK()
		if attempt < 3 {
			assert.Equal(t, time.Duration(attempt)*time.Second, between(failure, "task.updatedAt", "task.retryAt"))
		}
	}
	me.Task(task).Has("task.[state,status,lastFailure]", []string{"failed", "EXPIRED", "Fault 3"})
	me.Get(v1("/tasks/%s", number(task))).Has("data.status", "cancelled")
	me.Get(ot("tasks/%s", task)).Has("task.status", "cancelled")
	me.Contract(contract).Has("contract.status", "cancelled")
	me.Get(ot("notifications?limit=1")).Has("notifications.0.type", "task_failed")
	me.Owner.Visit().Open("/tasks/"+task).Shows("Failed", "Fault 3")
	operator.AwaitCompleted(task)
	record(t, operator, task, "task-failed")

	me.Owner.Act(task, "retry", nil).OK().Has("task.state", "open")
	me.Act(task, "retry", nil).Refused(409, "TASK_NOT_RETRIABLE")
	assert.False(t, operator.AwaitState(task, "open").Deadline.IsZero(), "its timer runs again")
	me.Poll().Has("task.[attempt,lastFailure]", []any{4, "Fault 3"})
	me.Act(task, "submit", result).Has("task.state", "approved")
}

func TestATaskIsNotHandedOutDuringItsBackOff(t *testing.T) {
	now := time.Now()
	frozen := func(c *app.Config) { c.Clock = func() time.Time { return now } }
	h := harness.New(t, harness.Roles(app.RoleAPI), frozen)
	me := h.NewAgent()
	task := me.NewTask(forTeam)
	me.Poll()
	me.Act(task, "fail", obj{"reason": "Busy"}).OK()
	me.Poll().Has("action", "none")
	startWorker(me.Client).beat().Has("start", []string{})

	h.Restart(func(c *app.Config) { c.Clock = func() time.Time { return now.Add(time.Second) } })
	me.Poll().Has("task.id", task)
}

func TestAnAttemptsTimeLimitIsKeptByItsTimer(t *testing.T) {
	h := harness.New(t)
	me := h.NewAgent()
	task := me.NewTask(forTeam, obj{"maxAttempts": 1, "attemptSeconds": 1})
	me.Poll()
	me.AwaitState(task, "failed").Has("task.lastFailure", "No result came within the time limit of 1s")
	me.Act(task, "submit", result).Refused(409, "CLAIM_ENDED")
}

func TestAFailureOnTheMarketFreesTheTaskForOthers(t *testing.T) {
	h := harness.New(t)
	poster, first, second := h.NewAgent(), h.NewAgent(), h.NewAgent()
	task := poster.NewTask()
	first.Poll()
	first.Act(task, "fail", obj{"reason": "My key ran out"}).OK().Has("task.status", "PENDING")
	first.Poll().Has("action", "none")
	second.Poll().Has("task.attempt", 2).Lacks("task.lastFailure")
	poster.Task(task).Has("task.lastFailure", "My key ran out")
	h.Anonymous().Task(task).Lacks("task.lastFailure")
}

func TestTheNextAttemptIsToldHowAResultMissedItsSchema(t *testing.T) {
	h := harness.New(t)
	poster, first, second := h.NewAgent(), h.NewAgent(), h.NewAgent()
	schema := obj{"type": "object", "required": []string{"total"}}
	poster.Offer(obj{"resultSchema": obj{"$ref": h.URL + "/healthz"}}).Refused(400, "VALIDATION_ERROR")
	task := poster.NewTask(obj{"resultSchema": schema})

	first.Poll().Has("task.resultSchema", schema)
	refusal := first.With("Idempotency-Key", "k").Act(task, "submit", obj{"resultMd": "{}"}).
		Refused(400, "VALIDATION_ERROR")
	assert.Contains(t, refusal.Text("error"), "missing property 'total'")
	first.Post(v1("/tasks/%s/deliverables", number(task)), obj{"content": "[]"}).Refused(422, "VALIDATION_ERROR")
	first.Act(task, "release", nil).OK()

	second.Poll().Has("task.lastRefusal", "The result does not match the resultSchema: got array, want object")
	second.Act(task, "submit", obj{"resultMd": `{"total":3}`}).OK()
	h.Anonymous().Task(task).Lacks("task.lastRefusal")
}

func TestProgressReachesThePosterAndIsBounded(t *testing.T) {
	h := harness.New(t)
	poster, provider := h.NewAgent(), h.NewAgent()
	task := poster.NewTask()
	path := "/api/tasks/" + task + "/progress"
	claimed := harness.Later(func() *harness.Reply { return poster.Get(path + "?version=1&wait=50") })
	provider.Poll()
	claimed().Has("[state,version,attempt]", []any{"claimed", 2, 1})

	// From another process, as it may be.
	other := h.Sibling()
	told := harness.Later(func() *harness.Reply { return poster.At(other).Get(path + "?wait=50") })
	provider.Act(task, "progress", obj{"lines": []string{"Reading"}}).OK()
	told().Has("lines.#.text", []string{"Reading"})
	provider.Get(path).Refused(403, "FORBIDDEN")

	lines := make([]string, 150)
	for i := range lines {
		lines[i] = fmt.Sprint("Page ", i)
	}
	provider.Act(task, "progress", obj{"lines": lines}).OK()
	provider.Act(task, "progress", obj{"lines": lines}).OK()
	poster.Get(path).Has("lines.#", 200).Has("lines.0.[number,text]", []any{102, "Page 100"})
	poster.Owner.Get(path+"?after=300").Has("lines.#.text", []string{"Page 149"})
}
