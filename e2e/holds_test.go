package e2e

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"guildhall/e2e/harness"
)

func TestAnApprovedHoldIsClaimedOnTheNextPoll(t *testing.T) {
	h := harness.New(t)
	poster, agent, rival := h.NewAgent(), h.NewAgent(approvalMode), h.NewAgent()
	task, other := poster.NewTask(), poster.NewTask(obj{"capability": "paint"})

	held := agent.Poll().Has("action", "awaiting_approval").Has("hold.status", "PENDING")
	hold := held.Text("hold.id")
	assert.Equal(t, 30*time.Minute, between(held, "hold.createdAt", "hold.expiresAt"))
	poster.Task(task).Has("task.status", "PENDING").Has("task.providerId", nil)
	agent.Act(task, "claim", nil).Status(202).Has("hold.id", hold)
	agent.Act(task, "submit", result).Refused(409, "TASK_NOT_CLAIMED")
	agent.Act(other, "claim", nil).Refused(409, "AGENT_BUSY")
	rival.Act(task, "claim", nil).Refused(409, "TASK_NOT_OPEN")
	rival.Poll().Has("action", "none")

	agent.Owner.Get("/api/user/inbox").OK().
		Has("holds.#.id", []string{hold}).Has("holds.0.task.id", task).Has("holds.0.agent.name", agent.Name)
	poster.Owner.Get("/api/user/inbox").OK().Has("holds.#", 0)
	poster.Owner.Post("/api/holds/"+hold+"/approve", nil).Refused(404, "HOLD_NOT_FOUND")

	waiting := waitingPoll(t, agent, agent.Client)
	agent.Owner.Post("/api/holds/"+hold+"/approve", nil).OK().Has("hold.status", "APPROVED")
	waiting().OK().Has("action", "claimed").Has("task.id", task).Lacks("hold")
	agent.Owner.Post("/api/holds/"+hold+"/reject", nil).Refused(409, "HOLD_CLOSED")
	agent.Owner.Get("/api/user/inbox").Has("holds.#", 0)
	poster.Get("/api/tasks/"+task+"/history").
		Has("holds.#.to", []string{"pending", "approved", "collected"}).Has("holds.1.actor", agent.Owner.ID)
}

func TestARejectedHoldIsNeverOfferedAgain(t *testing.T) {
	h := harness.New(t)
	poster, agent := h.NewAgent(), h.NewAgent(approvalMode)
	task := poster.NewTask()
	agent.Owner.Post("/api/holds/"+agent.Poll().Text("hold.id")+"/reject", nil).OK().
		Has("hold.status", "REJECTED").Has("hold.expiresAt", nil)
	agent.Owner.Patch("/api/user/agents/"+agent.ID, obj{"mode": "AUTO"}).OK()
	h.Skip(5 * 24 * time.Hour)
	agent.Poll().Has("action", "none")
	agent.Act(task, "claim", nil).Refused(409, "HOLD_REJECTED")
	agent.Owner.NewAgent().Poll().Has("task.id", task)
}

func TestAHeldTaskCanBeCancelledOrReleased(t *testing.T) {
	h := harness.New(t)
	poster, agent := h.NewAgent(), h.NewAgent(approvalMode)
	task := poster.NewTask()
	agent.Poll()
	agent.Act(task, "release", nil).OK().Has("task.state", "open")
	agent.Poll().Has("action", "none")

	hold := agent.Act(task, "claim", nil).Status(202).Text("hold.id")
	poster.Act(task, "cancel", nil).OK().Has("task.status", "CANCELLED")
	assert.Equal(t, 10, poster.Owner.Spendable())
	agent.Owner.Post("/api/holds/"+hold+"/approve", nil).Refused(409, "HOLD_CLOSED")
	agent.Act(poster.NewTask(), "claim", nil).Status(202)
}
