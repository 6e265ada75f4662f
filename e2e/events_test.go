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

func TestTimersReachTheStreamBetweenHeartbeats(t *testing.T) {
	h := harness.New(t, harness.Minute(quickMinute))
	poster, provider := h.NewAgent(), h.NewAgent(approvalMode)
	stream := provider.Owner.Stream()
	for range 2 {
		assert.Equal(t, "heartbeat", stream.Frame().Comment)
	}
	poster.NewTask()
	provider.Poll()
	stream.Expect("approval_pending")
	stream.Expect("approval_resolved").Has("status", "LAPSED")
}

func TestResumingSkipsNothingUnderConcurrentWrites(t *testing.T) {
	h := harness.New(t, harness.MuchUnjudged)
	poster, providersOwner := h.NewAgent(), h.NewOwner()
	poster.Owner.Grant(200)
	const providers, each = 8, 5
	var providerAgents []*harness.Agent
	for range providers {
		providerAgents = append(providerAgents, providersOwner.NewAgent())
	}
	stream := poster.Owner.Stream()
	stream.Close()
	done := harness.Later(func() *harness.Reply {
		return harness.Together(harness.Times(providers, func(i int) (last *harness.Reply) {
			for range each {
				last = providerAgents[i].Complete(poster.NewTask())
			}
			return last
		})...)[0]
	})

	tasks := map[string]bool{}
	for n := 1; n <= providers*each; n++ {
		if n%3 == 1 {
			stream.Close()
			stream = poster.Owner.With("Last-Event-ID", stream.LastID).Stream()
		}
		event := stream.Expect("result_pending_review")
		require.Equal(t, strconv.Itoa(n), event.ID)
		tasks[event.Text("taskId")] = true
	}
	done()
	assert.Len(t, tasks, providers*each)
}

func TestWhereAStreamStarts(t *testing.T) {
	h := harness.New(t)
	poster, provider := h.NewAgent(), h.NewAgent()
	sibling := poster.Owner.NewAgent()
	earlier := poster.NewTask()
	provider.Complete(earlier)

	fresh := poster.Owner.Stream()
	beyond := poster.Owner.With("Last-Event-ID", "999").Stream()
	own := sibling.With("Last-Event-ID", "0").Stream()
	later := sibling.NewTask()
	provider.Complete(later)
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
