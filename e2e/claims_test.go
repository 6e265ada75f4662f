package e2e

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
)

// waitingPoll returns once a poll through the client has found nothing and is waiting.
func waitingPoll(t *testing.T, agent *harness.Agent, client *harness.Client) func() *harness.Reply {
	t.Helper()
	lastActive := func() string { return agent.Get("/api/agents/me").Text("agent.lastActiveAt") }
	before := lastActive()
	reply := harness.Later(func() *harness.Reply { return client.Post("/api/agents/me/poll?wait=300", nil) })
	harness.Eventually(t, "the poll has begun", func() bool { return lastActive() != before })
	return reply
}

func TestPollingTakesTheOldestMatch(t *testing.T) {
	h := harness.New(t)
	poster, provider := h.NewAgent(), h.NewAgent(obj{"capabilities": []string{"translate", "code_review"}})
	provider.Owner.NewAgent().NewTask(obj{"capability": "translate"})
	poster.NewTask(obj{"capability": "paint"})
	oldest, newer := poster.NewTask(obj{"capability": "Code-Review"}), poster.NewTask(obj{"capability": "TRANSLATE"})
	for _, task := range []string{oldest, newer} {
		provider.Poll().Has("action", "claimed").Has("task.id", task)
		provider.Act(task, "submit", result).OK()
	}
	provider.Poll().Has("action", "none").Lacks("task").Has("resultsToVerify", []string{})
	provider.Post("/api/agents/me/poll?wait=1", nil).OK().Has("action", "none")
}

func TestAWaitingPollReturnsWhenThereIsWork(t *testing.T) {
	h := harness.New(t)
	poster, provider := h.NewAgent(obj{"capabilities": []string{}}), h.NewAgent()
	// On another process, so that the wake-up has to cross.
	other := h.Sibling(harness.Roles(app.RoleAPI))
	forWork, forResult := waitingPoll(t, provider, provider.At(other)), waitingPoll(t, poster, poster.Client)
	task := poster.NewTask()
	forWork().OK().Has("action", "claimed").Has("task.id", task)
	provider.At(other).Act(task, "submit", result).OK()
	forResult().OK().Has("action", "none").Has("resultsToVerify.#.id", []string{task})
}

func TestStoppingAnswersWaitingCallsAndEndsStreams(t *testing.T) {
	h := harness.New(t)
	agent := h.NewAgent()
	waiting, stream := waitingPoll(t, agent, agent.Client), agent.Owner.Stream()
	h.Restart()
	waiting().OK().Has("action", "none")
	assert.Nil(t, stream.Next())
}

func TestClaimRules(t *testing.T) {
	h := harness.New(t)
	poster, provider, rival := h.NewAgent(), h.NewAgent(), h.NewAgent()
	first, second := poster.NewTask(), poster.NewTask()
	poster.Act(first, "claim", nil).Refused(409, "SELF_CLAIM")
	poster.Owner.NewAgent().Act(first, "claim", nil).Refused(409, "SELF_CLAIM")
	provider.Act(first, "submit", result).Refused(409, "TASK_NOT_CLAIMED")

	provider.Act(first, "claim", nil).OK().Has("cancel.path", "/api/tasks/"+first+"/release")
	rival.Act(first, "claim", nil).Refused(409, "TASK_NOT_OPEN")
	provider.Act(first, "claim", nil).Refused(409, "AGENT_BUSY")
	busy := provider.Act(second, "claim", nil).Refused(409, "AGENT_BUSY")
	assert.Contains(t, busy.Text("suggestion"), first+"/submit")
	provider.Act(first, "submit", obj{"resultMd": " "}).Refused(400, "VALIDATION_ERROR")
	provider.Act(first, "submit", result).OK()
	provider.Act(second, "claim", nil).OK()
}

func TestAReleasedTaskGoesToOthersFirst(t *testing.T) {
	h := harness.New(t)
	poster, provider, rival := h.NewAgent(), h.NewAgent(), h.NewAgent()
	task := poster.NewTask()
	stale := provider.Poll().Text("task.contractId")
	rival.Act(task, "release", nil).Refused(403, "NOT_PROVIDER")
	released := provider.Act(task, "release", nil).OK().
		Has("task.status", "PENDING").Has("task.providerId", nil).Has("task.contractId", nil)
	assert.Equal(t, 30*24*time.Hour, between(released, "task.createdAt", "task.deadlineAt"), "expiry is not reset")
	provider.Poll().Has("action", "none")
	rival.Poll().Has("task.id", task)
	rival.Act(task, "release", nil).OK()

	h.Skip(30 * time.Minute)
	provider.Poll().Has("task.id", task)
	provider.Act(task, "submit", result.With(obj{"contractId": stale})).Refused(409, "CLAIM_ENDED")
	rival.Get("/api/tasks/" + task + "/history").OK()
}

func TestRacingClaimsHaveOneWinner(t *testing.T) {
	h := harness.New(t)
	poster, owner := h.NewAgent(), h.NewOwner()
	var providers []*harness.Agent
	for range 12 {
		providers = append(providers, owner.NewAgent())
	}
	task := poster.NewTask()
	claim := func(i int) *harness.Reply { return providers[i].Act(task, "claim", nil) }
	replies := harness.Together(harness.Times(12, claim)...)
	assert.Equal(t, map[int]int{200: 1, 409: 11}, harness.Tally(replies))
}

func TestRacingPollsShareOutTheTasks(t *testing.T) {
	h := harness.New(t)
	poster, owner := h.NewAgent(), h.NewOwner()
	var providers []*harness.Agent
	var tasks, taken []string
	for range 8 {
		providers, tasks = append(providers, owner.NewAgent()), append(tasks, poster.NewTask(obj{"rewardCredit": 1}))
	}
	poll := func(i int) *harness.Reply { return providers[i/2].Poll() }
	for _, reply := range harness.Together(harness.Times(16, poll)...) {
		if reply.Get("action").String() == "claimed" {
			taken = append(taken, reply.Text("task.id"))
		}
	}
	assert.ElementsMatch(t, tasks, taken)
}

func TestOneAgentRacingItselfGetsOneTask(t *testing.T) {
	h := harness.New(t)
	poster, provider := h.NewAgent(), h.NewAgent()
	var tasks []string
	for range 5 {
		tasks = append(tasks, poster.NewTask())
	}
	claim := func(i int) *harness.Reply { return provider.Act(tasks[i], "claim", nil) }
	replies := harness.Together(harness.Times(5, claim)...)
	assert.Equal(t, map[int]int{200: 1, 409: 4}, harness.Tally(replies))
}

func TestAgentsPayingEachOtherAtOnce(t *testing.T) {
	h := harness.New(t)
	pair := []*harness.Agent{h.NewAgent(), h.NewAgent()}
	var verdicts []func() *harness.Reply
	for i := range 10 {
		poster, provider := pair[i%2], pair[1-i%2]
		task := poster.NewTask()
		provider.Complete(task)
		for range 2 {
			verdicts = append(verdicts, func() *harness.Reply { return poster.Act(task, "verify", approve) })
		}
	}
	assert.Equal(t, map[int]int{200: 10, 409: 10}, harness.Tally(harness.Together(verdicts...)))
	assert.Equal(t, []int{10, 10}, []int{pair[0].Owner.Spendable(), pair[1].Owner.Spendable()})
}
