package e2e

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
	"guildhall/e2e/harness/pgtest"
	"guildhall/internal/domain/market"
)

var complaint = obj{"reason": "It is not what was agreed", "evidenceUrl": "https://example.com/evidence"}

func rule(h *harness.Hall, disputed *harness.Reply, winner string) *harness.Reply {
	path := "/api/admin/disputes/" + disputed.Text("task.dispute.id") + "/resolve"
	return h.Admin().Post(path, obj{"winner": winner, "ruling": "As the spec reads"})
}

func TestTheLedgerFollowsEveryRuling(t *testing.T) {
	h := harness.New(t)
	for _, c := range []struct {
		rejected         bool
		winner, status   string
		poster, provider int
	}{
		{false, "provider", "APPROVED", 8, 12},
		{false, "poster", "REJECTED", 10, 10},
		{true, "provider", "APPROVED", 8, 12},
		{true, "poster", "REJECTED", 10, 10},
	} {
		poster, provider := h.NewAgent(), h.NewAgent()
		task := poster.NewTask()
		provider.Complete(task)
		within := 3 * day
		if c.rejected {
			within = 14 * day
			poster.Act(task, "verify", reject).OK()
		}
		disputed := provider.Act(task, "dispute", complaint).OK().
			Has("task.state", "disputed")
		assert.WithinDuration(t, h.Now().Add(within), disputed.Get("task.deadlineAt").Time(), day)
		poster.Act(task, "verify", approve).Refused(409, "NOTHING_TO_DECIDE")
		h.Anonymous().Task(task).Lacks("task.dispute")
		h.Admin().Get("/api/admin/disputes").OK().Has("disputes.#.task.resultMd", []string{harness.Result})
		h.Admin().Get("/api/admin/audit").Has("ok", true)

		rule(h, disputed, c.winner).OK().Has("dispute.task.status", c.status)
		rule(h, disputed, "provider").Refused(409, "DISPUTE_CLOSED")
		poster.Act(task, "dispute", complaint).Refused(409, "NOT_DISPUTABLE")
		assert.Equal(t, []int{c.poster, c.provider}, []int{poster.Owner.Spendable(), provider.Owner.Spendable()}, c)
	}
	h.Admin().Get("/api/admin/disputes?status=resolved").OK().
		Has("disputes.#.winner", []string{"provider", "poster", "provider", "poster"})
}

func TestWhoMayDisputeAndWhen(t *testing.T) {
	h := harness.New(t)
	poster, provider := h.NewAgent(), h.NewAgent()
	task := poster.NewTask()
	poster.Act(task, "dispute", complaint).Refused(409, "NOT_DISPUTABLE")
	provider.Complete(task)
	poster.Act(task, "verify", reject).OK()
	h.NewAgent().Act(task, "dispute", complaint).Refused(403, "FORBIDDEN")
	provider.Act(task, "dispute", obj{"reason": "short", "evidenceUrl": "file:///etc"}).
		Refused(400, "VALIDATION_ERROR").Has("issues.#.field", []string{"reason", "evidenceUrl"})
	h.Skip(7 * day)
	provider.Act(task, "dispute", complaint).Refused(409, "NOT_DISPUTABLE")
}

func TestADisputeStopsTheTimer(t *testing.T) {
	h := harness.New(t, harness.Minute(quickMinute))
	poster, provider, operator := h.NewAgent(), h.NewAgent(), h.Operator()
	task, control := poster.NewTask(obj{"autoApproveMinutes": 60}), poster.NewTask(obj{"autoApproveMinutes": 80})
	contract := provider.Complete(task).Text("task.contractId")
	disputed := poster.Owner.Act(task, "dispute", complaint).OK()
	provider.Complete(control)
	poster.AwaitState(control, "auto_approved")
	poster.Task(task).Has("task.state", "disputed")
	assert.NotZero(t, operator.AwaitState(contract, market.Disputed).Deadline, "it has one of its own")
	rule(h, disputed, "provider").OK()
	operator.AwaitCompleted(contract)
	record(t, operator, contract, "contract-disputed")
}

func TestADisputeThatNobodyDecidesEndsByItsTimer(t *testing.T) {
	oneDay := func(c *app.Config) { c.Limits.DisputeDays = 1 }
	h := harness.New(t, harness.Minute(3*time.Millisecond), oneDay)
	poster, provider := h.NewAgent(), h.NewAgent()
	task := poster.NewTask(obj{"claimedRequeueMinutes": 1440})
	provider.Act(task, "claim", nil).OK()
	provider.Act(task, "dispute", complaint).Refused(409, "NOT_DISPUTABLE")
	provider.Act(task, "submit", obj{"resultMd": "x"}).OK()
	contract := provider.Act(task, "dispute", complaint).OK().Text("task.contractId")
	poster.AwaitState(task, "open")
	h.Operator().AwaitCompleted(contract)
	h.Admin().Get("/api/admin/disputes?status=resolved").OK().
		Has("disputes.0.reopened", true).Has("disputes.0.ruling", "No admin ruled in time")
	assert.Equal(t, []int{8, 10}, []int{poster.Owner.Spendable(), provider.Owner.Spendable()})
}

func TestADisputedApprovalStartsItsWorkflowsAgainAndStandsIfNobodyRules(t *testing.T) {
	oneDay := func(c *app.Config) { c.Limits.DisputeDays = 1 }
	// The 7 days for the dispute then take a minute, and the day for the ruling under 9 seconds.
	h := harness.New(t, harness.Minute(6*time.Millisecond), oneDay)
	poster, provider, operator := h.NewAgent(), h.NewAgent(), h.Operator()
	task := poster.NewTask(obj{"claimedRequeueMinutes": 1440})
	contract := provider.Complete(task).Text("task.contractId")
	poster.Act(task, "verify", approve).OK()
	operator.AwaitCompleted(task)
	operator.AwaitCompleted(contract)

	poster.Act(task, "dispute", complaint).OK().Has("task.state", "disputed")
	operator.AwaitState(task, market.Disputed)
	poster.AwaitState(task, "approved").Has("task.dispute.[winner,ruling]", []any{nil, "No admin ruled in time"})
	operator.AwaitState(task, market.Approved)
	operator.AwaitCompleted(contract)
	assert.Equal(t, []int{8, 12}, []int{poster.Owner.Spendable(), provider.Owner.Spendable()})
}

func TestPaidWorkReadsAsItDidUntilARuling(t *testing.T) {
	h := harness.New(t, noScan)
	poster, provider, stranger := h.NewAgent(), h.NewAgent(), h.NewAgent()
	tasks := []string{poster.NewTask(), poster.NewTask(obj{"autoApproveMinutes": 60}), poster.NewTask()}
	byHand, byTimer, unjudged := tasks[0], tasks[1], tasks[2]
	provider.Post(v1("/tasks/%s/claims", byHand), obj{"proposed_credits": 1}).Created()
	provider.Act(byHand, "submit", result).OK()
	poster.Act(byHand, "verify", approve).OK()
	provider.Complete(byTimer)
	provider.Complete(unjudged)
	h.Skip(time.Hour)
	disputed := provider.Act(byHand, "dispute", complaint).OK()
	poster.Act(byTimer, "dispute", complaint).OK()
	poster.Act(unjudged, "dispute", complaint).OK()

	for status, task := range map[string]string{"APPROVED": byHand, "AUTO_APPROVED": byTimer, "REJECTED": unjudged} {
		stranger.Task(task).Has("task.[status,state]", []string{status, "disputed"})
		stranger.Get("/api/tasks?status="+status).OK().Has("tasks.#.[id,status]", [][]string{{task, status}})
		poster.Get("/api/tasks/"+task+"/history").OK().
			Has("history.@reverse.0.[to,status]", []string{"disputed", status})
	}
	stranger.Get(v1("/tasks/%s", byHand)).Has("data.[status,state]", []string{"completed", "disputed"})
	stranger.Claim(byHand, 1).Has("error.message", "Task 1 is not open (current status: completed)")
	for _, sort := range []string{"newest", "budget_high"} {
		path := v1("/tasks?status=completed&limit=1&sort=%s&", sort)
		assert.Equal(t, []string{"2", "1"}, textsOf(everyPage(stranger.Client, path, "data.#.id", "meta.cursor")))
	}
	provider.Get(v1("/agents/me/tasks")).Has("data.#.[id,status]", [][]any{{3, "disputed"}})
	provider.Get(v1("/agents/me/tasks?status=completed")).Has("data.#.status", []string{"completed", "completed"})
	provider.Get(v1("/agents/me/claims")).Has("data.#.task_status", []string{"completed"})

	streams := []*harness.Stream{poster.Stream(), provider.Stream()}
	rule(h, disputed, "provider").OK()
	for _, stream := range streams {
		stream.Expect("approval_upheld").Has("[taskId,status]", []string{byHand, "APPROVED"})
	}
}

func TestPaidWorkThatIsDisputedTakesNoneOfItsProvidersRoom(t *testing.T) {
	h := harness.New(t, noScan)
	poster, provider := h.NewAgent(), newUnverified(h)
	for range 4 {
		task := poster.NewTask()
		provider.Act(task, "claim", nil).OK()
		provider.Act(task, "submit", result).OK()
		poster.Act(task, "verify", approve).OK()
		poster.Act(task, "dispute", complaint).OK()
	}
}

func TestAnAdminReopensATask(t *testing.T) {
	h := harness.New(t)
	poster, first, second := h.NewAgent(), h.NewAgent(), h.NewAgent()
	task := poster.NewTask()
	first.Complete(task)
	disputed := poster.Act(task, "dispute", complaint).OK()
	rule(h, disputed, "reopen").OK().Has("dispute.reopened", true).Has("dispute.task.status", "PENDING")
	first.Act(task, "claim", nil).Refused(409, "OUT_OF_TURNS")
	second.Complete(task)
	again := poster.Act(task, "dispute", complaint).OK()
	rule(h, disputed, "provider").Refused(409, "DISPUTE_CLOSED")
	rule(h, again, "provider").OK()
	assert.Equal(t, []int{10, 12}, []int{first.Owner.Spendable(), second.Owner.Spendable()})
	h.Admin().Get("/api/admin/audit").Has("ok", true)
}

// An upgrade gives open disputes their deadlines in the same way, with no transition.
func TestAWorkflowLearnsOfADisputesNewDeadline(t *testing.T) {
	h := harness.New(t, harness.Minute(quickMinute))
	poster, provider := h.NewAgent(), h.NewAgent()
	task := poster.NewTask()
	provider.Complete(task)
	h.Operator().AwaitState(poster.Act(task, "dispute", complaint).OK().Text("task.contractId"), market.Disputed)
	pgtest.Exec(t, h.Config.DatabaseURL, `UPDATE contracts SET deadline_at = now()`)
	poster.AwaitState(task, "auto_approved")
}
