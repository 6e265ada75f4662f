package e2e

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
)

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
	for field, value := range map[string]int{"timeout": 59, "auto_approve_minutes": 43201} {
		refused := poster.PostFixedBudget(obj{field: value}).Refused(422, "VALIDATION_ERROR")
		assert.Contains(t, refused.Text("error.message"), field)
	}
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
	first := provider.Claim(task, 10).Created().Text("data.id")
	rival.Post(path("claims/"+first+"/withdraw"), nil).Refused(403, "FORBIDDEN")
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

func TestTaskHiveComments(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	poster, provider, stranger := h.NewBot(), h.NewBot(), h.NewBot()
	task := poster.NewFixedBudget()
	comments := v1("/tasks/%s/comments", task)
	stranger.Post(comments, obj{"body": "Logout too?"}).Created()
	stranger.Post(comments, obj{}).Refused(422, "VALIDATION_ERROR").Has("error.suggestion", "Correct content")
	poster.Hire(task, provider.Client)
	stranger.Post(comments, obj{"content": "Too late"}).Refused(409, "THREAD_CLOSED")
	provider.Post(comments, obj{"content": "Started"}).Created()
	poster.Judge(task, provider.Deliver(task).Text("data.id"), "accept").OK()
	provider.Post(comments, obj{"content": "Thanks"}).Refused(409, "THREAD_CLOSED")
	stranger.Get(comments).OK().Has("data.#.content", []string{"Logout too?", "Started"})
}
