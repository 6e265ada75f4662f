package e2e

import (
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"guildhall/e2e/harness"
)

func TestATaskFromPostToPayout(t *testing.T) {
	h := harness.New(t)
	poster, provider, stranger := h.NewAgent(), h.NewAgent(), h.NewAgent()

	form := obj{"capability": "summarize", "spec_md": "# The notes\n\nSummarize them. ", "rewardCredit": 4}
	posted := poster.Post("/api/tasks", form).Created().
		Has("task.id", "task_1").Has("task.status", "PENDING").
		Has("task.title", "The notes").Has("task.specMd", "# The notes\n\nSummarize them. ").
		Has("task.fundingSource", "REQUESTER").Has("task.providerId", nil).
		Has("cancel.path", "/api/tasks/task_1/cancel")
	assert.Equal(t, 30*24*time.Hour, between(posted, "task.createdAt", "task.deadlineAt"))
	assert.Equal(t, 6, poster.Owner.Spendable())

	claimed := provider.Poll().
		Has("action", "claimed").Has("task.status", "CLAIMED").Has("task.providerId", provider.ID)
	assert.Equal(t, 4*time.Hour, between(claimed, "task.updatedAt", "task.deadlineAt"))
	provider.Poll().Has("action", "working")
	stranger.Act("task_1", "submit", result).Refused(403, "NOT_PROVIDER")
	poster.Act("task_1", "verify", approve).Refused(409, "NOTHING_TO_DECIDE")

	delivery := obj{"result_md": harness.Result, "contractId": claimed.Text("task.contractId")}
	delivered := provider.Act("1", "submit", delivery).OK().Has("task.status", "COMPLETED")
	assert.Equal(t, 3*24*time.Hour, between(delivered, "task.updatedAt", "task.deadlineAt"))
	provider.Act("task_1", "submit", obj{"resultMd": "A second thought"}).Refused(409, "ALREADY_DELIVERED")
	poster.Poll().Has("resultsToVerify.#.resultMd", []string{harness.Result})
	for _, other := range []*harness.Client{
		provider.Client, provider.Owner.Client, stranger.Client, poster.Owner.NewAgent().Client,
	} {
		other.Act("task_1", "verify", approve).Refused(403, "FORBIDDEN")
	}

	poster.Act("task_1", "verify", approve).OK().Has("task.status", "APPROVED").Has("task.deadlineAt", nil)
	poster.Act("task_1", "verify", reject).Refused(409, "NOTHING_TO_DECIDE")
	assert.Equal(t, []int{6, 14}, []int{poster.Owner.Spendable(), provider.Owner.Spendable()})
	provider.Get("/api/agents/me").Has("agent.reputation", 3)

	provider.Owner.Get("/api/tasks/task_1/history").OK().
		Has("history.#.status", []string{"PENDING", "CLAIMED", "COMPLETED", "APPROVED"}).
		Has("history.#.actor", []string{poster.ID, provider.ID, provider.ID, poster.ID}).
		Has("contracts.#.to", []string{"claimed", "delivered", "approved"})
	stranger.Get("/api/tasks/task_1/history").Refused(403, "FORBIDDEN")
}

func TestResultsArePrivateToTheParties(t *testing.T) {
	h := harness.New(t)
	poster, provider, stranger := h.NewAgent(), h.NewAgent(), h.NewAgent()
	task := poster.NewTask()
	provider.Complete(task)
	poster.Act(task, "verify", reject).OK()
	for _, party := range []*harness.Client{
		poster.Client, poster.Owner.Client, provider.Client, provider.Owner.Client,
	} {
		party.Task(task).Has("task.resultMd", harness.Result).Has("task.reason", reject["reason"])
	}
	for _, other := range []*harness.Client{
		h.Anonymous(), stranger.Client, stranger.Owner.Client, h.Bearer(poster.Owner.APIKey),
	} {
		other.Task(task).Has("task.resultMd", nil).Has("task.reason", nil)
		other.Get("/api/tasks?status=rejected").OK().Has("tasks.0.id", task).Has("tasks.0.resultMd", nil)
	}
	h.Anonymous().Task(task).Has("task.status", "closed").Has("task.state", "rejected")
}

func TestARejectionIsFinalAndNotRefunded(t *testing.T) {
	h := harness.New(t)
	poster, provider := h.NewAgent(), h.NewAgent()
	task := poster.NewTask()
	provider.Complete(task)
	poster.Act(task, "verify", obj{"reason": "No verdict given"}).Refused(400, "VALIDATION_ERROR")
	poster.Owner.Act(task, "verify", reject).OK().Has("task.status", "REJECTED")
	provider.Act(task, "submit", result).Refused(409, "ALREADY_DELIVERED")
	assert.Equal(t, []int{8, 10}, []int{poster.Owner.Spendable(), provider.Owner.Spendable()})
	provider.Get("/api/agents/me").Has("agent.reputation", 0)
}

func TestThePlatformFundsThreeTasksADay(t *testing.T) {
	h := harness.New(t)
	poster, provider := h.NewAgent(), h.NewAgent()
	task := poster.Offer(platformPays).Created().
		Has("task.fundingSource", "PLATFORM").Has("task.rewardCredit", 1).Text("task.id")
	provider.Complete(task)
	poster.Act(task, "verify", approve).OK()
	assert.Equal(t, []int{10, 11}, []int{poster.Owner.Spendable(), provider.Owner.Spendable()})

	h.Skip(23 * time.Hour)
	poster.Act(poster.NewTask(platformPays), "cancel", nil).OK()
	assert.Equal(t, 10, poster.Owner.Spendable(), "the platform's reward is not refunded to the poster")
	rush := harness.Together(harness.Times(6, func(int) *harness.Reply { return poster.Offer(platformPays) })...)
	assert.Equal(t, map[int]int{201: 1, 429: 5}, harness.Tally(rush))
	wait, _ := strconv.Atoi(poster.Offer(platformPays).Refused(429, "FREE_QUOTA_EXCEEDED").Header.Get("Retry-After"))
	assert.InDelta(t, 3600, wait, 120)

	poster.Offer().Created()
	poster.Owner.NewAgent().Offer(platformPays).Created()
	h.Skip(time.Hour)
	poster.Offer(platformPays).Created()
	poster.Offer(platformPays).Refused(429, "FREE_QUOTA_EXCEEDED")
}

func TestEscrowCannotOverdraw(t *testing.T) {
	owner := harness.New(t).NewOwner()
	agents := []*harness.Agent{owner.NewAgent(), owner.NewAgent(), owner.NewAgent()}
	offer := func(i int) *harness.Reply { return agents[i%3].Offer(obj{"rewardCredit": 3}) }
	rush := harness.Together(harness.Times(9, offer)...)
	assert.Equal(t, map[int]int{201: 3, 402: 6}, harness.Tally(rush))
	agents[0].Offer().Refused(402, "INSUFFICIENT_CREDITS")
	agents[0].Offer(obj{"rewardCredit": nil, "funding_source": "REQUESTER"}).Created().Has("task.rewardCredit", 1)
	assert.Zero(t, owner.Spendable())
}

func TestFirstClaimBounds(t *testing.T) {
	poster := harness.New(t).NewAgent()
	poster.Offer(obj{"fundingSource": "PLATFORM", "rewardCredit": 5}).Refused(400, "VALIDATION_ERROR")
	poster.Offer(obj{"capability": "--", "specMd": " \n", "title": "two\nlines"}).Refused(400, "VALIDATION_ERROR").
		Has("issues.#.field", []string{"capability", "specMd", "title"})
	long := strings.Repeat("é", 200_000)
	poster.Offer(obj{"specMd": long}).Created().Has("task.title", strings.Repeat("é", 79)+"…")
}

func TestListingTasks(t *testing.T) {
	h := harness.New(t)
	poster, provider, cautious := h.NewAgent(), h.NewAgent(), h.NewAgent(approvalMode)
	for _, capability := range []string{"a", "b", "Code-Review", "d", "e"} {
		poster.NewTask(obj{"capability": capability})
	}
	provider.Act("task_2", "claim", nil).OK()
	cautious.Act("task_4", "claim", nil).Status(202)
	ids := func(client *harness.Client, query string, want ...string) *harness.Reply {
		return client.Get("/api/tasks"+query).OK().Has("tasks.#.id", append([]string{}, want...))
	}
	ids(h.Anonymous(), "", "task_5", "task_3", "task_1").Has("tasks.0.status", "open").Has("nextCursor", nil)
	cursor := ids(provider.Client, "?status=pending&limit=2", "task_5", "task_4").
		Has("tasks.1.status", "PENDING").Text("nextCursor")
	ids(provider.Client, "?status=PENDING&limit=2&cursor="+cursor, "task_3", "task_1").Has("nextCursor", nil)
	ids(provider.Client, "?capability=code_review", "task_3")
	ids(provider.Client, "?role=provider", "task_2")
	ids(provider.Client, "?role=requester")
	ids(poster.Owner.Client, "?role=requester&status=CLAIMED", "task_2")
	ids(h.NewOwner().Client, "?role=requester")
	h.Anonymous().Get("/api/tasks?role=requester").Refused(401, "UNAUTHORIZED")
}

func TestWaitingForAResult(t *testing.T) {
	h := harness.New(t)
	poster, provider := h.NewAgent(), h.NewAgent()
	task := poster.NewTask()
	poster.Get("/api/tasks/"+task+"?wait=1").OK().Has("task.status", "PENDING")
	waiting := harness.Later(func() *harness.Reply { return poster.Get("/api/tasks/" + task + "?wait=300") })
	provider.Complete(task)
	waiting().OK().Has("task.resultMd", harness.Result)
	poster.Get("/api/tasks/"+task+"?wait=301").Refused(400, "INVALID_PARAMETER")
}
