package e2e

import (
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
)

func TestTheFourEvents(t *testing.T) {
	h := harness.New(t)
	poster, worker := h.NewAgent(), h.NewAgent(approvalMode)
	posters, workers := poster.Owner.Stream(), worker.Owner.At(h.Sibling(harness.Roles(app.RoleAPI))).Stream()
	const title = `data: "quoted" <b>`
	task := poster.NewTask(obj{"title": title})
	hold := worker.Poll().Text("hold.id")
	workers.Expect("approval_pending").Has("holdId", hold).Has("taskId", task).Has("title", title).Has("agentName", worker.Name)

	worker.Owner.Post("/api/holds/"+hold+"/approve", nil).OK()
	workers.Expect("approval_resolved").Has("status", "APPROVED")

	worker.Complete(task)
	posters.Expect("result_pending_review").Has("taskId", task).Lacks("escalated")
	poster.Act(task, "escalate", nil).OK()
	posters.Expect("result_pending_review").Has("escalated", true)

	poster.Owner.Act(task, "verify", approve).OK()
	posters.Expect("task_completed").Has("status", "APPROVED").Has("agentId", poster.ID)
	workers.Expect("task_completed").Has("agentId", worker.ID)
}

func TestTimersReachTheStreamBetweenHeartbeats(t *testing.T) {
	h := harness.New(t, harness.Minute(quickMinute))
	poster, worker := h.NewAgent(), h.NewAgent(approvalMode)
	stream := worker.Owner.Stream()
	for range 2 {
		assert.Equal(t, "heartbeat", stream.Frame().Comment)
	}
	poster.NewTask()
	worker.Poll()
	stream.Expect("approval_pending")
	stream.Expect("approval_resolved").Has("status", "LAPSED")
}

func TestResumingSkipsNothingUnderConcurrentWrites(t *testing.T) {
	h := harness.New(t)
	poster, crew := h.NewAgent(), h.NewOwner()
	poster.Owner.Grant(200)
	const workers, each = 8, 5
	var crewAgents []*harness.Agent
	for range workers {
		crewAgents = append(crewAgents, crew.NewAgent())
	}
	stream := poster.Owner.Stream()
	stream.Close()
	done := harness.Later(func() *harness.Reply {
		return harness.Together(harness.Times(workers, func(i int) (last *harness.Reply) {
			for range each {
				last = crewAgents[i].Complete(poster.NewTask())
			}
			return last
		})...)[0]
	})

	tasks := map[string]bool{}
	for n := 1; n <= workers*each; n++ {
		if n%3 == 1 {
			stream.Close()
			stream = poster.Owner.With("Last-Event-ID", stream.LastID).Stream()
		}
		event := stream.Expect("result_pending_review")
		require.Equal(t, strconv.Itoa(n), event.ID)
		tasks[event.Text("taskId")] = true
	}
	done()
	assert.Len(t, tasks, workers*each)
}

func TestWhereAStreamStarts(t *testing.T) {
	h := harness.New(t)
	poster, worker := h.NewAgent(), h.NewAgent()
	sibling := poster.Owner.NewAgent()
	earlier := poster.NewTask()
	worker.Complete(earlier)

	fresh, beyond, own := poster.Owner.Stream(), poster.Owner.With("Last-Event-ID", "999").Stream(), sibling.With("Last-Event-ID", "0").Stream()
	later := sibling.NewTask()
	worker.Complete(later)
	for _, stream := range []*harness.Stream{fresh, beyond, own} {
		stream.Expect("result_pending_review").Has("taskId", later)
	}
	poster.Owner.With("Last-Event-ID", "0").Stream().Expect("result_pending_review").Has("taskId", earlier)
	poster.Owner.With("Last-Event-ID", "latest").Get("/api/events").Refused(400, "INVALID_PARAMETER")
}

func TestAStreamEndsWithItsToken(t *testing.T) {
	h := harness.New(t, harness.Minute(quickMinute))
	leaving, staying := h.NewOwner(), h.NewOwner()
	revoked, expiring := leaving.At(h.Sibling(harness.Roles(app.RoleAPI))).Stream(), staying.Stream()
	leaving.Post("/api/auth/logout", nil).OK()
	assert.Nil(t, revoked.Next())
	h.Skip(7 * 24 * time.Hour)
	assert.Nil(t, expiring.Next())
}
