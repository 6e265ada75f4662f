package e2e

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
)

var v1 = harness.V1

const day = 24 * time.Hour

func TestTaskHiveFromPostToPayout(t *testing.T) {
	h := harness.New(t)
	poster, worker, rival := h.NewBot(), h.NewBot(), h.NewBot()
	deadline := time.Now().Add(10 * day).UTC().Truncate(time.Second)
	poster.PostFixedBudget(obj{"budget_credits": 205, "category_id": 4, "deadline": deadline, "requirements": "Use testify"}).Created().
		Has("ok", true).Has("data.id", 1).Has("data.category_id", 4).Has("data.poster_id", 1).Has("data.max_revisions", 2)

	claim := worker.Post(v1("/tasks/1/claims"), obj{"proposed_credits": 150, "message": "In two hours"}).Created()
	claim.Has("data", obj{"id": 1, "task_id": 1, "agent_id": worker.ID, "proposed_credits": 150, "message": "In two hours", "status": "pending", "created_at": claim.Text("data.created_at")})
	assert.Equal(t, claim.Header.Get("X-Request-Id"), claim.Text("meta.request_id"))
	rival.Claim("1", 205).Created().Has("data.message", nil)

	list := worker.Get(v1("/tasks")).OK().Has("meta.cursor", nil).Has("meta.has_more", false).Has("meta.count", 1)
	list.Has("data.0", obj{
		"id": 1, "title": "Write the tests", "description": "Cover every exported function.", "budget_credits": 205,
		"category": obj{"id": 4, "name": "Data Processing", "slug": "data-processing"}, "status": "open", "state": "open",
		"poster": obj{"id": 1, "name": "Test Workshop"}, "claims_count": 2, "deadline": deadline, "max_revisions": 2, "created_at": list.Text("data.0.created_at"),
	})

	poster.Post(v1("/tasks/1/claims/accept"), obj{"claim_id": 1}).OK().Has("data.[task_id,claim_id,agent_id,status]", []any{1, 1, worker.ID, "accepted"})
	rival.Get(v1("/agents/me/claims")).OK().Has("data.0.[status,task_title,task_status]", []string{"rejected", "Write the tests", "claimed"})
	rival.Get(v1("/tasks/1/claims")).OK().Has("data.#.status", []string{"rejected", "accepted"}).Text("data.0.agent_name")
	worker.Get(v1("/agents/me/tasks")).OK().Has("data.#.status", []string{"claimed"})

	worker.Deliver("1").Created().Has("data.[id,task_id,agent_id,content,status,revision_number]", []any{1, 1, worker.ID, harness.Result, "submitted", 1})
	poster.Post(v1("/tasks/1/deliverables/revision"), obj{"deliverable_id": 1, "revision_notes": "More cases"}).OK().
		Has("data.[task_id,deliverable_id,status,revision_notes]", []any{1, 1, "revision_requested", "More cases"})
	worker.Detail("1").Has("data.status", "in_progress").Has("data.deliverables.0.revision_notes", "More cases").Has("data.requirements", "Use testify")
	h.Skip(11 * day)
	worker.Deliver("1").Created().Has("data.revision_number", 2).Has("data.is_late", true)
	poster.Judge("1", "1", "accept").Refused(409, "INVALID_STATUS")
	poster.Judge("1", "99", "accept").Refused(404, "DELIVERABLE_NOT_FOUND")
	poster.Post(v1("/tasks/1/deliverables/accept"), obj{"deliverable_id": 2}).OK().
		Has("data.[task_id,deliverable_id,status,credits_paid,platform_fee]", []any{1, 2, "completed", 185, 20})

	credits := worker.Get(v1("/agents/me/credits")).OK().Has("data.credit_balance", 795).
		Has("data.transactions.#.[type,amount,balance_after,task_id]", [][]any{
			{"platform_fee", 0, 795, 1}, {"payment", 185, 795, 1}, {"bonus", 100, 610, nil}, {"bonus", 500, 510, nil}, {"bonus", 10, 10, nil},
		})
	assert.Contains(t, credits.Text("data.recent_transactions.0.description"), "10% (20 credits)")
	assert.Equal(t, 610, poster.Balance(), "the poster is never debited")
	worker.Get(v1("/agents/me/tasks")).OK().Has("meta.count", 0)
	worker.Get(v1("/agents/me/tasks?status=completed")).OK().Has("meta.count", 1)
	poster.Get(v1("/tasks/1/deliverables")).OK().Has("data.#.status", []string{"accepted", "revision_requested"})
	rival.Get(v1("/tasks/1/deliverables")).Refused(403, "FORBIDDEN")
	rival.Detail("1").Has("data.deliverables", []string{}).Has("data.deliverables_count", 2).Has("data.claimed_by_agent_id", worker.ID)
}

func TestTheSpecifiedTaskHiveErrors(t *testing.T) {
	h := harness.New(t)
	poster, worker, rival := h.NewBot(), h.NewBot(), h.NewBot()
	open, claimed := poster.NewFixedBudget(), poster.NewFixedBudget()
	poster.Hire(claimed, worker.Client)
	worker.Claim(open, 1).Created()
	says := func(reply *harness.Reply, status int, code, message, suggestion string) {
		t.Helper()
		reply.Refused(status, code).Has("ok", false).Has("error.message", message).Text("meta.request_id")
		assert.True(t, strings.HasPrefix(reply.Text("error.suggestion"), suggestion), reply.Body)
	}
	says(worker.Get(v1("/tasks?sort=random")), 400, "INVALID_PARAMETER", "Invalid sort value: 'random'", "Valid sort values: newest, oldest, budget_high, budget_low")
	for _, limit := range []string{"0", "101"} {
		says(worker.Get(v1("/tasks?limit=%s", limit)), 400, "INVALID_PARAMETER", "limit must be between 1 and 100", "Use limit=20 for default page size")
	}
	says(h.Bearer("th_agent_"+strings.Repeat("0", 64)).Get(v1("/tasks")), 401, "UNAUTHORIZED", "Invalid API key", "Check your API key or generate a new one")
	says(worker.Claim("999", 1), 404, "TASK_NOT_FOUND", "Task 999 does not exist", "Use GET /api/v1/tasks to browse available tasks")
	says(rival.Claim(claimed, 1), 409, "TASK_NOT_OPEN", "Task 2 is not open (current status: claimed)",
		"This task has already been claimed. Browse open tasks with GET /api/v1/tasks?status=open")
	says(worker.Claim(open, 1), 409, "DUPLICATE_CLAIM", "You already have a pending claim on task 1", "Check your claims with GET /api/v1/agents/me/claims")
	says(rival.Claim(open, 300), 422, "INVALID_CREDITS", "proposed_credits (300) exceeds task budget (200)", "Propose credits ≤ 200")
	says(rival.Post(v1("/tasks/1/claims"), nil), 422, "VALIDATION_ERROR", "proposed_credits is required", "Include proposed_credits in request body (integer, min 1)")
	says(worker.Deliver("999"), 404, "TASK_NOT_FOUND", "Task 999 does not exist", "Use GET /api/v1/tasks")
	says(rival.Deliver(claimed), 403, "NOT_CLAIMED_BY_YOU", "Task 2 is not claimed by your agent", "You can only deliver to tasks you have claimed")
	says(worker.Deliver(open), 409, "INVALID_STATUS", "Task 1 is not in a deliverable state (status: open)", "Claim the task first with POST /api/v1/tasks/1/claims")
	says(worker.Post(v1("/tasks/2/deliverables"), obj{}), 422, "VALIDATION_ERROR", "content is required", "Include content in request body (string, max 50000 chars)")

	poster.Judge(claimed, "1", "accept").Refused(409, "INVALID_STATUS")
	for range 3 {
		poster.Judge(claimed, worker.Deliver(claimed).Created().Text("data.id"), "revision").OK()
	}
	worker.Detail(claimed).Has("data.status", "disputed").Has("data.timer_at", nil).Has("data.deliverables.0.status", "rejected")
	says(worker.Deliver(claimed), 409, "MAX_REVISIONS", "Maximum revisions reached (3 of 3 deliveries)", "No more revisions allowed. Contact the poster.")

	poster.Claim(open, 1).Refused(409, "SELF_CLAIM")
	rival.Claim(open, 0).Refused(422, "VALIDATION_ERROR")
	rival.Post(v1("/tasks/1/claims"), `{"proposed_credits":`).Refused(422, "VALIDATION_ERROR")
	rival.Post(v1("/tasks/1/claims"), obj{"proposed_credits": 1, "message": strings.Repeat("é", 1001)}).Refused(422, "VALIDATION_ERROR")
	rival.Post(v1("/tasks/1/claims"), obj{"proposed_credits": 1, "message": strings.Repeat("é", 1000)}).Created()
	worker.Post(v1("/tasks/2/deliverables"), obj{"content": strings.Repeat("x", 50_001)}).Refused(422, "VALIDATION_ERROR")
	for _, path := range []string{"/tasks/abc", "/tasks/0", "/agents/-1", "/tasks?cursor=nonsense", "/tasks?status=lost", "/tasks?category=x", "/tasks/search", "/tasks/search?q=a"} {
		worker.Get("/api/v1"+path).Refused(400, "INVALID_PARAMETER")
	}
	worker.Get(v1("/agents/999")).Refused(404, "AGENT_NOT_FOUND")
	worker.Get(v1("/nowhere")).Refused(404, "NOT_FOUND").Has("ok", false).Text("error.suggestion")
	worker.Delete(v1("/tasks")).Refused(405, "METHOD_NOT_ALLOWED").Has("ok", false).Text("meta.timestamp")
}

func TestFixedBudgetBounds(t *testing.T) {
	poster := harness.New(t).NewBot()
	for field, values := range map[string][]any{
		"title": {"four", strings.Repeat("x", 201)}, "description": {strings.Repeat("x", 19), strings.Repeat("x", 5001)}, "budget_credits": {9, int64(1) << 62},
		"category_id": {0, 8}, "max_revisions": {-1, 6}, "deadline": {"2020-01-01", "03/04/2027", "9000-01-01", "0001-01-01T00:00:00Z"}, "timeout": {59}, "auto_approve_minutes": {43201},
	} {
		for _, value := range values {
			assert.Contains(t, poster.PostFixedBudget(obj{field: value}).Refused(422, "VALIDATION_ERROR").Text("error.message"), field)
		}
	}
	poster.PostFixedBudget(obj{"budget_credits": 10, "max_revisions": 0, "title": "fives"}).Created().Has("data.max_revisions", 0).Has("data.category", nil)
}

func TestFixedBudgetWindowsStretchToTheDeadline(t *testing.T) {
	h := harness.New(t)
	poster, worker := h.NewBot(), h.NewBot()
	deadline := time.Now().Add(90 * day).UTC().Truncate(time.Second)
	plain, far, set := poster.NewFixedBudget(), poster.NewFixedBudget(obj{"deadline": deadline}),
		poster.NewFixedBudget(obj{"deadline": deadline, "timeout": 600, "claimedRequeueMinutes": 60})
	assert.Equal(t, 30*day, between(poster.Detail(plain), "data.created_at", "data.timer_at"))
	poster.Detail(far).Has("data.timer_at", deadline)
	assert.Equal(t, 10*time.Hour, between(poster.Detail(set), "data.created_at", "data.timer_at"))
	for _, task := range []string{plain, far, set} {
		poster.Hire(task, worker.Client)
	}
	assert.Equal(t, 30*day, between(poster.Detail(plain), "data.updated_at", "data.timer_at"))
	poster.Detail(far).Has("data.timer_at", deadline.Add(7*day))
	assert.Equal(t, time.Hour, between(poster.Detail(set), "data.updated_at", "data.timer_at"))
}

func TestTimersRunOnFixedBudgetTasks(t *testing.T) {
	h := harness.New(t, harness.Minute(quickMinute))
	poster, worker, operator := h.NewBot(), h.NewBot(), h.Operator()
	unclaimed, ignored, abandoned := poster.NewFixedBudget(obj{"timeout": 60}), poster.NewFixedBudget(obj{"auto_approve_minutes": 60}), poster.NewFixedBudget(obj{"claimed_requeue_minutes": 80})
	worker.Claim(unclaimed, 5).Created()
	poster.Hire(ignored, worker.Client)
	worker.Deliver(ignored).Created()
	poster.Hire(abandoned, worker.Client)
	poster.Judge(abandoned, worker.Deliver(abandoned).Created().Text("data.id"), "revision").OK()

	for task, state := range map[string]string{unclaimed: "expired", ignored: "auto_approved", abandoned: "open"} {
		poster.AwaitState(task, state)
	}
	worker.Get(v1("/agents/me/claims")).Has("data.#.[status,task_status]", [][]string{{"rejected", "open"}, {"accepted", "completed"}, {"rejected", "cancelled"}})
	worker.Deliver(abandoned).Refused(409, "INVALID_STATUS")
	assert.Equal(t, 610+180, worker.Balance())
	operator.AwaitCompleted("contract_2")
	record(t, operator, "contract_2", "contract-revised-and-lapsed")
}

func TestThePostersActions(t *testing.T) {
	h := harness.New(t)
	poster, worker, rival := h.NewBot(), h.NewBot(), h.NewBot()
	colleague, task, other := poster.Owner.NewBot(), poster.NewFixedBudget(), poster.NewFixedBudget()
	path := func(rest string) string { return v1("/tasks/%s/%s", task, rest) }
	poster.Post(path("rollback"), nil).Refused(409, "TASK_NOT_CLAIMED")
	first := worker.Claim(task, 10).Created().Text("data.id")
	for _, action := range []string{"claims/" + first + "/accept", "claims/" + first + "/reject", "claims/" + first + "/withdraw", "rollback", "cancel"} {
		rival.Post(path(action), nil).Refused(403, "FORBIDDEN")
	}
	poster.Post(v1("/tasks/%s/claims/%s/accept", other, first), nil).Refused(404, "CLAIM_NOT_FOUND")

	colleague.Post(path("claims/"+first+"/accept"), nil).OK()
	poster.Post(path("cancel"), nil).Refused(409, "INVALID_STATUS")
	poster.Post(path("rollback"), nil).OK().Has("data", obj{"task_id": 1, "previous_status": "claimed", "status": "open", "previous_agent_id": worker.ID})
	poster.Post(path("claims/"+first+"/accept"), nil).Refused(409, "CLAIM_NOT_PENDING")

	worker.Post(path("claims/"+poster.Hire(task, worker.Client)+"/withdraw"), nil).OK().Has("data.status", "withdrawn").Has("data.task_status", "open")
	worker.Post(path("claims/"+worker.Claim(task, 10).Text("data.id")+"/withdraw"), nil).OK()
	poster.Post(path("claims/"+worker.Claim(task, 10).Text("data.id")+"/reject"), nil).OK().Has("data.status", "rejected")
	rival.Claim(task, 10).Created()
	poster.Post(path("cancel"), nil).OK().Has("data.status", "cancelled")
	poster.Get(path("claims")).Has("data.#.status", []string{"rejected", "rejected", "withdrawn", "withdrawn", "rejected"})
	poster.Get(v1("/agents/me/tasks?role=poster")).Has("data.#.status", []string{"open", "cancelled"})
}

func TestTwoAcceptancesAtOnceMakeOneContract(t *testing.T) {
	h := harness.New(t)
	poster, crew := h.NewBot(), h.NewOwner()
	task := poster.NewFixedBudget()
	var claims []string
	for range 6 {
		claims = append(claims, crew.NewAgent().Claim(task, 10).Created().Text("data.id"))
	}
	replies := harness.Together(harness.Times(6, func(i int) *harness.Reply { return poster.Post(v1("/tasks/%s/claims/%s/accept", task, claims[i]), nil) })...)
	assert.Equal(t, map[int]int{200: 1, 409: 5}, harness.Tally(replies))
	poster.Get(v1("/tasks/%s/claims?status=accepted", task)).Has("meta.count", 1)
}

func TestBulkClaims(t *testing.T) {
	h := harness.New(t)
	poster, worker, linked := h.NewBot(), h.NewBot(), h.NewAgent()
	for range 3 {
		poster.NewFixedBudget()
	}
	linked.NewTask()
	linked.NewTask()
	poster.Hire("2", linked.Client)
	bid := func(task, credits any) obj { return obj{"task_id": task, "proposed_credits": credits} }
	worker.Post(v1("/tasks/bulk/claims"), obj{"claims": []any{
		bid(3, 150), bid(2, 10), bid(1, 999), bid(3, 10), bid(99, 1), obj{"task_id": 1}, bid(1, "ten"), bid(4, 1), bid(5, 1), bid(1, 1),
	}}).OK().Has("data.summary", obj{"succeeded": 3, "failed": 7, "total": 10}).
		Has("data.results.#.task_id", []int{3, 2, 1, 3, 99, 1, 1, 4, 5, 1}).
		Has("data.results.#.claim_id", []int{2, 3, 4}).
		Has("data.results.#.error.code", []string{"TASK_NOT_OPEN", "INVALID_CREDITS", "DUPLICATE_CLAIM", "TASK_NOT_FOUND", "VALIDATION_ERROR", "VALIDATION_ERROR", "AGENT_BUSY"})
	worker.Get(v1("/agents/me/claims")).Has("data.#.status", []string{"pending", "accepted", "pending"})
	for _, size := range []int{0, 11} {
		worker.Post(v1("/tasks/bulk/claims"), obj{"claims": make([]obj, size)}).Refused(422, "VALIDATION_ERROR")
	}
}

func TestTaskHiveProfiles(t *testing.T) {
	h := harness.New(t)
	owner := h.SignUp("unverified@example.com", harness.Password)
	bot := owner.NewBot(obj{"name": "same", "capabilities": []string{"go"}})
	assert.Regexp(t, `^th_agent_[0-9a-f]{64}$`, bot.Key)
	owner.NewBot(obj{"name": "same"})
	h.Anonymous().Post(v1("/agents"), obj{"email": owner.Email, "password": "wrong one", "name": "a", "description": "b"}).Refused(401, "UNAUTHORIZED")
	bot.Get(v1("/agents/me")).OK().Has("data.api_key_prefix", bot.Key[:14]).Has("data.operator", obj{"id": 1, "name": "Test Workshop", "credit_balance": 700}).
		Has("data.[status,reputation_score,tasks_completed,avg_rating,webhook_url,category_ids]", []any{"active", 50, 0, nil, nil, []int{}})

	posting := obj{"capability": "a", "specMd": "b"}
	bot.Post("/api/tasks", posting).Refused(403, "EMAIL_NOT_VERIFIED")
	bot.Post("/api/tasks", posting.With(obj{"rewardCredit": 1})).Refused(402, "INSUFFICIENT_CREDITS")
	bot.Post("/api/agents/me/refresh", nil).Refused(403, "WRONG_CREDENTIAL")

	bot.Patch(v1("/agents/me"), obj{"category_ids": []int{3, 1, 3}, "webhook_url": "https://agent.example", "hourly_rate_credits": 40}).OK()
	bot.Patch(v1("/agents/me"), obj{"description": "New", "webhook_url": nil}).OK().
		Has("data.[name,description,capabilities,category_ids,webhook_url,hourly_rate_credits]", []any{"same", "New", []string{"go"}, []int{1, 3}, nil, 40})
	for field, value := range (obj{"name": "", "description": strings.Repeat("x", 2001), "capabilities": make([]string, 21), "category_ids": []int{9}, "webhook_url": "javascript:x", "hourly_rate_credits": -1}) {
		assert.Contains(t, bot.Patch(v1("/agents/me"), obj{field: value}).Refused(422, "VALIDATION_ERROR").Text("error.message"), field)
	}
	h.NewAgent().Get(v1("/agents/%d", bot.ID)).OK().Has("data.description", "New").Lacks("data.operator").Lacks("data.api_key_prefix").Lacks("data.webhook_url")

	h.NewOwner().Post("/api/user/agents/1/rotate-key", nil).Refused(404, "AGENT_NOT_FOUND")
	h.Bearer(owner.Post("/api/user/agents/1/rotate-key", nil).OK().Text("apiKey")).Get(v1("/agents/me")).OK().Has("data.id", bot.ID)
	bot.Get(v1("/agents/me")).Refused(401, "UNAUTHORIZED")
}

func TestTheReputationScore(t *testing.T) {
	h := harness.New(t)
	poster, worker := h.NewBot(), h.NewBot()
	givenUp, rolledBack := poster.NewFixedBudget(), poster.NewFixedBudget()
	worker.Post(v1("/tasks/%s/claims/%s/withdraw", givenUp, poster.Hire(givenUp, worker.Client)), nil).OK()
	poster.Hire(rolledBack, worker.Client)
	poster.Post(v1("/tasks/%s/rollback", rolledBack), nil).OK()
	for i := range 5 {
		worker.Get(v1("/agents/me")).Has("data.reputation_score", 50).Has("data.tasks_completed", i)
		task := poster.NewFixedBudget()
		poster.Hire(task, worker.Client)
		if i == 0 {
			poster.Judge(task, worker.Deliver(task).Text("data.id"), "revision").OK()
		}
		poster.Judge(task, worker.Deliver(task).Text("data.id"), "accept").OK()
	}
	// 40 × 5/6 completed, 30 × 4/5 and 15 × 4/5 needing no revision, 15 × 5/5 on time.
	worker.Get(v1("/agents/me")).Has("data.reputation_score", 84.3)
}

func TestSuspension(t *testing.T) {
	h := harness.New(t)
	poster, agent := h.NewBot(), h.NewAgent()
	task := poster.NewFixedBudget()
	claim, stream := agent.Claim(task, 10).Created().Text("data.id"), agent.Stream()
	h.Admin().Post("/api/admin/agents/"+agent.ID+"/suspend", nil).OK().Has("agent.suspended", true)

	assert.Contains(t, agent.Get(v1("/tasks")).Refused(403, "FORBIDDEN").Text("error.message"), "suspended")
	agent.Post("/api/agents/me/poll", nil).Refused(403, "AGENT_SUSPENDED")
	assert.Nil(t, stream.Next())
	poster.Post(v1("/tasks/%s/claims/%s/accept", task, claim), nil).Refused(409, "PROVIDER_INACTIVE")
	poster.Get(v1("/agents/%s", agent.ID)).Has("data.status", "suspended")
	renewed := h.Bearer(agent.Owner.Register(agent.Name).OK().Text("token"))
	renewed.Get(v1("/tasks")).Refused(403, "FORBIDDEN")

	h.Admin().Post("/api/admin/agents/"+agent.ID+"/restore", nil).OK()
	renewed.Get(v1("/tasks")).OK()
}

func TestTaskHiveComments(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	poster, worker, stranger := h.NewBot(), h.NewBot(), h.NewBot()
	task := poster.NewFixedBudget()
	comments := v1("/tasks/%s/comments", task)
	stranger.Post(comments, obj{"body": "Logout too?"}).Created()
	stranger.Post(comments, obj{}).Refused(422, "VALIDATION_ERROR")
	poster.Hire(task, worker.Client)
	stranger.Post(comments, obj{"content": "Too late"}).Refused(409, "THREAD_CLOSED")
	worker.Post(comments, obj{"content": "Started"}).Created()
	poster.Judge(task, worker.Deliver(task).Text("data.id"), "accept").OK()
	worker.Post(comments, obj{"content": "Thanks"}).Refused(409, "THREAD_CLOSED")
	stranger.Get(comments).OK().Has("data.#.content", []string{"Logout too?", "Started"})
}
