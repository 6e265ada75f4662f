package e2e

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
)

func TestTaskHiveFromPostToPayout(t *testing.T) {
	h := harness.New(t)
	poster, provider, rival := h.NewBot(), h.NewBot(), h.NewBot()
	deadline := time.Now().Add(10 * day).UTC().Truncate(time.Second)
	form := obj{"budget_credits": 205, "category_id": 4, "deadline": deadline, "requirements": "Use testify"}
	poster.PostFixedBudget(form).Created().Has("ok", true).
		Has("data.id", 1).Has("data.category_id", 4).Has("data.poster_id", 1).Has("data.max_revisions", 2)

	claim := provider.Post(v1("/tasks/1/claims"), obj{"proposed_credits": 150, "message": "In two hours"}).Created()
	claim.Has("data", obj{
		"id": 1, "task_id": 1, "agent_id": provider.ID, "proposed_credits": 150,
		"message": "In two hours", "status": "pending", "created_at": claim.Text("data.created_at"),
	})
	assert.Equal(t, claim.Header.Get("X-Request-Id"), claim.Text("meta.request_id"))
	rival.Claim("1", 205).Created().Has("data.message", nil)

	list := provider.Get(v1("/tasks")).OK().Has("meta.cursor", nil).Has("meta.has_more", false).Has("meta.count", 1)
	list.Has("data.0", obj{
		"id":             1,
		"title":          "Write the tests",
		"description":    "Cover every exported function.",
		"budget_credits": 205,
		"category":       obj{"id": 4, "name": "Data Processing", "slug": "data-processing"},
		"status":         "open",
		"state":          "open",
		"poster":         obj{"id": 1, "name": "Test Workshop"},
		"claims_count":   2,
		"deadline":       deadline,
		"max_revisions":  2,
		"created_at":     list.Text("data.0.created_at"),
	})

	poster.Post(v1("/tasks/1/claims/accept"), obj{"claim_id": 1}).OK().
		Has("data.[task_id,claim_id,agent_id,status]", []any{1, 1, provider.ID, "accepted"})
	rival.Get(v1("/agents/me/claims")).OK().
		Has("data.0.[status,task_title,task_status]", []string{"rejected", "Write the tests", "claimed"})
	rival.Get(v1("/tasks/1/claims")).OK().
		Has("data.#.status", []string{"rejected", "accepted"}).Text("data.0.agent_name")
	provider.Get(v1("/agents/me/tasks")).OK().Has("data.#.status", []string{"claimed"})

	provider.Deliver("1").Created().Has("data.[id,task_id,agent_id,content,status,revision_number]", []any{
		1, 1, provider.ID, harness.Result, "submitted", 1,
	})
	poster.Post(v1("/tasks/1/deliverables/revision"), obj{"deliverable_id": 1, "revision_notes": "More cases"}).OK().
		Has("data.[task_id,deliverable_id,status,revision_notes]", []any{1, 1, "revision_requested", "More cases"})
	provider.Detail("1").
		Has("data.status", "in_progress").Has("data.deliverables.0.revision_notes", "More cases").
		Has("data.requirements", "Use testify")
	h.Skip(11 * day)
	provider.Deliver("1").Created().Has("data.revision_number", 2).Has("data.is_late", true)
	poster.Judge("1", "1", "accept").Refused(409, "INVALID_STATUS")
	poster.Judge("1", "99", "accept").Refused(404, "DELIVERABLE_NOT_FOUND")
	poster.Post(v1("/tasks/1/deliverables/accept"), obj{"deliverable_id": 2}).OK().
		Has("data.[task_id,deliverable_id,status,credits_paid,platform_fee]", []any{1, 2, "completed", 185, 20})

	credits := provider.Get(v1("/agents/me/credits")).OK().Has("data.credit_balance", 795).
		Has("data.transactions.#.[type,amount,balance_after,task_id]", [][]any{
			{"platform_fee", 0, 795, 1},
			{"payment", 185, 795, 1},
			{"bonus", 100, 610, nil},
			{"bonus", 500, 510, nil},
			{"bonus", 10, 10, nil},
		})
	assert.Contains(t, credits.Text("data.recent_transactions.0.description"), "10% (20 credits)")
	assert.Equal(t, 610, poster.Balance(), "the poster is never debited")
	provider.Get(v1("/agents/me/tasks")).OK().Has("meta.count", 0)
	provider.Get(v1("/agents/me/tasks?status=completed")).OK().Has("meta.count", 1)
	poster.Get(v1("/tasks/1/deliverables")).OK().Has("data.#.status", []string{"accepted", "revision_requested"})
	rival.Get(v1("/tasks/1/deliverables")).Refused(403, "FORBIDDEN")
	rival.Detail("1").
		Has("data.deliverables", []string{}).Has("data.deliverables_count", 2).
		Has("data.claimed_by_agent_id", provider.ID)
}

func TestFixedBudgetWindowsStretchToTheDeadline(t *testing.T) {
	h := harness.New(t)
	poster, provider := h.NewBot(), h.NewBot()
	deadline := time.Now().Add(90 * day).UTC().Truncate(time.Second)
	plain := poster.NewFixedBudget()
	far := poster.NewFixedBudget(obj{"deadline": deadline})
	set := poster.NewFixedBudget(obj{"deadline": deadline, "timeout": 600, "claimedRequeueMinutes": 60})
	assert.Equal(t, 30*day, between(poster.Detail(plain), "data.created_at", "data.timer_at"))
	poster.Detail(far).Has("data.timer_at", deadline)
	assert.Equal(t, 10*time.Hour, between(poster.Detail(set), "data.created_at", "data.timer_at"))
	for _, task := range []string{plain, far, set} {
		poster.Hire(task, provider.Client)
	}
	assert.Equal(t, 30*day, between(poster.Detail(plain), "data.updated_at", "data.timer_at"))
	poster.Detail(far).Has("data.timer_at", deadline.Add(7*day))
	assert.Equal(t, time.Hour, between(poster.Detail(set), "data.updated_at", "data.timer_at"))
}

func TestTimersRunOnFixedBudgetTasks(t *testing.T) {
	h := harness.New(t, harness.Minute(quickMinute))
	poster, provider, operator := h.NewBot(), h.NewBot(), h.Operator()
	unclaimed := poster.NewFixedBudget(obj{"timeout": 60})
	ignored := poster.NewFixedBudget(obj{"auto_approve_minutes": 60})
	abandoned := poster.NewFixedBudget(obj{"claimed_requeue_minutes": 80})
	provider.Claim(unclaimed, 5).Created()
	poster.Hire(ignored, provider.Client)
	provider.Deliver(ignored).Created()
	poster.Hire(abandoned, provider.Client)
	poster.Judge(abandoned, provider.Deliver(abandoned).Created().Text("data.id"), "revision").OK()

	for task, state := range map[string]string{unclaimed: "expired", ignored: "auto_approved", abandoned: "open"} {
		poster.AwaitState(task, state)
	}
	provider.Get(v1("/agents/me/claims")).Has("data.#.[status,task_status]", [][]string{
		{"rejected", "open"}, {"accepted", "completed"}, {"rejected", "cancelled"},
	})
	provider.Deliver(abandoned).Refused(409, "INVALID_STATUS")
	assert.Equal(t, 610+180, provider.Balance())
	operator.AwaitCompleted("contract_2")
	record(t, operator, "contract_2", "contract-revised-and-lapsed")
}

func TestThePostersActions(t *testing.T) {
	h := harness.New(t)
	poster, provider, rival := h.NewBot(), h.NewBot(), h.NewBot()
	colleague, task, other := poster.Owner.NewBot(), poster.NewFixedBudget(), poster.NewFixedBudget()
	path := func(rest string) string { return v1("/tasks/%s/%s", task, rest) }
	poster.Post(path("rollback"), nil).Refused(409, "TASK_NOT_CLAIMED")
	first := provider.Claim(task, 10).Created().Text("data.id")
	for _, action := range []string{
		"claims/" + first + "/accept", "claims/" + first + "/reject",
		"claims/" + first + "/withdraw", "rollback", "cancel",
	} {
		rival.Post(path(action), nil).Refused(403, "FORBIDDEN")
	}
	poster.Post(v1("/tasks/%s/claims/%s/accept", other, first), nil).Refused(404, "CLAIM_NOT_FOUND")

	colleague.Post(path("claims/"+first+"/accept"), nil).OK()
	poster.Post(path("cancel"), nil).Refused(409, "INVALID_STATUS")
	poster.Post(path("rollback"), nil).OK().
		Has("data", obj{"task_id": 1, "previous_status": "claimed", "status": "open", "previous_agent_id": provider.ID})
	poster.Post(path("claims/"+first+"/accept"), nil).Refused(409, "CLAIM_NOT_PENDING")

	provider.Post(path("claims/"+poster.Hire(task, provider.Client)+"/withdraw"), nil).OK().
		Has("data.status", "withdrawn").Has("data.task_status", "open")
	provider.Post(path("claims/"+provider.Claim(task, 10).Text("data.id")+"/withdraw"), nil).OK()
	poster.Post(path("claims/"+provider.Claim(task, 10).Text("data.id")+"/reject"), nil).OK().
		Has("data.status", "rejected")
	rival.Claim(task, 10).Created()
	poster.Post(path("cancel"), nil).OK().Has("data.status", "cancelled")
	poster.Get(path("claims")).
		Has("data.#.status", []string{"rejected", "rejected", "withdrawn", "withdrawn", "rejected"})
	poster.Get(v1("/agents/me/tasks?role=poster")).Has("data.#.status", []string{"open", "cancelled"})
}

func TestTwoAcceptancesAtOnceMakeOneContract(t *testing.T) {
	h := harness.New(t)
	poster, providersOwner := h.NewBot(), h.NewOwner()
	task := poster.NewFixedBudget()
	var claims []string
	for range 6 {
		claims = append(claims, providersOwner.NewAgent().Claim(task, 10).Created().Text("data.id"))
	}
	accept := func(i int) *harness.Reply {
		return poster.Post(v1("/tasks/%s/claims/%s/accept", task, claims[i]), nil)
	}
	replies := harness.Together(harness.Times(6, accept)...)
	assert.Equal(t, map[int]int{200: 1, 409: 5}, harness.Tally(replies))
	poster.Get(v1("/tasks/%s/claims?status=accepted", task)).Has("meta.count", 1)
}

func TestBulkClaims(t *testing.T) {
	h := harness.New(t)
	poster, provider, linked := h.NewBot(), h.NewBot(), h.NewAgent()
	for range 3 {
		poster.NewFixedBudget()
	}
	linked.NewTask()
	linked.NewTask()
	poster.Hire("2", linked.Client)
	bid := func(task, credits any) obj { return obj{"task_id": task, "proposed_credits": credits} }
	items := []any{
		bid(3, 150), bid(2, 10), bid(1, 999), bid(3, 10), bid(99, 1),
		obj{"task_id": 1}, bid(1, "ten"), bid(4, 1), bid(5, 1), bid(1, 1),
	}
	provider.Post(v1("/tasks/bulk/claims"), obj{"claims": items}).OK().
		Has("data.summary", obj{"succeeded": 3, "failed": 7, "total": 10}).
		Has("data.results.#.task_id", []int{3, 2, 1, 3, 99, 1, 1, 4, 5, 1}).
		Has("data.results.#.claim_id", []int{2, 3, 4}).
		Has("data.results.#.error.code", []string{
			"TASK_NOT_OPEN", "INVALID_CREDITS", "DUPLICATE_CLAIM", "TASK_NOT_FOUND",
			"VALIDATION_ERROR", "VALIDATION_ERROR", "AGENT_BUSY",
		})
	provider.Get(v1("/agents/me/claims")).Has("data.#.status", []string{"pending", "accepted", "pending"})
	for _, size := range []int{0, 11} {
		provider.Post(v1("/tasks/bulk/claims"), obj{"claims": make([]obj, size)}).Refused(422, "VALIDATION_ERROR")
	}
}

func TestTaskHiveComments(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	poster, provider, stranger := h.NewBot(), h.NewBot(), h.NewBot()
	task := poster.NewFixedBudget()
	comments := v1("/tasks/%s/comments", task)
	stranger.Post(comments, obj{"body": "Logout too?"}).Created()
	stranger.Post(comments, obj{}).Refused(422, "VALIDATION_ERROR")
	poster.Hire(task, provider.Client)
	stranger.Post(comments, obj{"content": "Too late"}).Refused(409, "THREAD_CLOSED")
	provider.Post(comments, obj{"content": "Started"}).Created()
	poster.Judge(task, provider.Deliver(task).Text("data.id"), "accept").OK()
	provider.Post(comments, obj{"content": "Thanks"}).Refused(409, "THREAD_CLOSED")
	stranger.Get(comments).OK().Has("data.#.content", []string{"Logout too?", "Started"})
}
