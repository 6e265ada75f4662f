package market_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
)

var workerForm = market.WorkerForm{Capabilities: []string{"summarize"}}

func newWorker(t *testing.T) market.Worker {
	worker, err := market.NewWorker(agentOf(sibling), workerForm, 0, at(0))
	require.NoError(t, err)
	worker.ID = 3
	return worker
}

func TestNewWorker(t *testing.T) {
	assert.Equal(t, core.Progress{State: "active", Version: 1, Deadline: start.Add(time.Minute), ChangedAt: start},
		newWorker(t).Progress)
	assert.Equal(t, 1, newWorker(t).Slots)

	try := func(agent identity.Agent, form market.WorkerForm, running int) string {
		_, err := market.NewWorker(agent, form, running, at(0))
		return refusal(err)
	}
	agent := agentOf(sibling)
	assert.Equal(t, "invalid slots capabilities", try(agent, market.WorkerForm{Slots: new(int64(101))}, 0))
	assert.Empty(t, try(agent, workerForm, 99))
	assert.Equal(t, "LIMIT_REACHED", try(agent, workerForm, 100))
	agent.Mode = identity.ModeApproval
	assert.Equal(t, "OWNER_DECIDES", try(agent, workerForm, 0))
}

func TestALeaseIsOnePolicyMinute(t *testing.T) {
	assert.Equal(t, time.Minute, market.LeaseLength(time.Minute))
	assert.Equal(t, 2*time.Second, market.LeaseLength(2*time.Second))
	assert.Equal(t, 2*time.Second, market.LeaseLength(time.Millisecond), "but leaves time for a round trip")
}

func TestALeaseLapsesOnlyIfItsWorkerCouldHaveRenewedIt(t *testing.T) {
	for name, row := range map[string]struct {
		// The times are in seconds from the start.
		renewed, served, now int
		state                core.State
		deadline             int
	}{
		"an early timer":       {0, 59, 59, "active", 60},
		"renewed":              {40, 60, 60, "active", 100},
		"not renewed":          {0, 60, 60, "lapsed", 0},
		"renewed long ago":     {40, 100, 100, "lapsed", 0},
		"a note was missed":    {0, 50, 60, "lapsed", 0},
		"the API is not there": {0, 49, 60, "active", 120},
	} {
		second := func(n int) time.Time { return start.Add(time.Duration(n) * time.Second) }
		worker := newWorker(t)
		worker.RenewedAt = second(row.renewed)
		worker.Lapse(second(row.served), at(time.Duration(row.now)*time.Second))
		assert.Equal(t, row.state, worker.State, name)
		if row.state == "active" {
			assert.Equal(t, second(row.deadline), worker.Deadline, name)
			assert.Equal(t, 1, worker.Version, "%s: there is nothing to signal", name)
		}
	}
}

func TestAWorkerIsItsAgentsUntilItEnds(t *testing.T) {
	worker := newWorker(t)
	assert.NoError(t, worker.RequireActiveFor(sibling))
	assert.Equal(t, "NOT_FOUND", refusal(worker.RequireActiveFor(poster)))
	worker.Stop(at(0))
	worker.Stop(at(0))
	worker.Lapse(start, at(time.Hour))
	assert.Equal(t, core.Progress{State: "stopped", Version: 2, ChangedAt: start}, worker.Progress)
	assert.Equal(t, "LEASE_ENDED", refusal(worker.RequireActiveFor(sibling)))
}

var lease = inTeam(claimWith(func(c *market.Claimant) { c.Worker = 3 }))

func lose(id core.WorkerID, state core.State) step {
	return func(f *fixture) error {
		worker := market.Worker{ID: id, Agent: agentOf(sibling).Party(), Progress: core.Progress{State: state}}
		f.LoseWorker(worker, f.at())
		return nil
	}
}

func TestATaskLosesItsWorker(t *testing.T) {
	attempts{
		{"that lapsed", steps{team, lease}, lose(3, "lapsed"), "open"},
		{"that lapsed, on its last attempt", steps{attemptsOf(1), lease}, lose(3, "lapsed"), "failed"},
		{"that stopped, on its last attempt", steps{attemptsOf(1), lease}, lose(3, "stopped"), "open"},
		{"that is another", steps{team, lease}, lose(4, "lapsed"), "unchanged"},
		{"that it never had", steps{team, takeOwn}, lose(3, "lapsed"), "unchanged"},
		{"after its result", steps{reviewed, lease, deliverUnder(9)}, lose(3, "lapsed"), "unchanged"},
	}.run(t)
}

func TestAnOutageDoesNotCountAgainstAnAttemptsTimeLimit(t *testing.T) {
	limited := teamWith(func(d *market.FirstClaimDraft) { d.AttemptSeconds = new(int64(90)) })
	due := start.Add(90 * time.Second)
	for name, row := range map[string]struct {
		take     step
		now      time.Duration
		served   time.Time
		deadline time.Time
	}{
		"the API is not there": {lease, 90 * time.Second, start, due.Add(time.Minute)},
		"it answers":           {lease, 90 * time.Second, due, due},
		"there is still time":  {lease, 89 * time.Second, start, due},
		"with no lease":        {takeOwn, 90 * time.Second, start, due},
	} {
		f := given(t, limited, row.take)
		assert.Equal(t, !row.deadline.Equal(due), f.ForgiveOutage(row.served, at(row.now)), name)
		assert.Equal(t, row.deadline, f.Contract.Deadline, name)
	}
}

func TestALateReleaseLeavesALaterHoldAlone(t *testing.T) {
	late := func(f *fixture) error {
		return f.Release(market.Provider{Agent: sibling.Agent, Contract: 9, HadTurn: true}, f.at())
	}
	assert.Equal(t, "CLAIM_ENDED", given(t, team, takeOwn, lapse, inTeam(hold)).try(late))
}

func deliverUnder(contract core.ContractID) step {
	return func(f *fixture) error {
		provider := market.Provider{Agent: sibling.Agent, Contract: contract, HadTurn: true}
		return f.Deliver(provider, market.TextResult("Done", core.DocumentLength), f.at())
	}
}

func TestALapsedAttemptCannotAnswerForALaterOneOfTheSameAgent(t *testing.T) {
	again := steps{team, lease, lose(3, "lapsed"), lease}
	attempts{
		{"the first", again, deliverUnder(9), "CLAIM_ENDED"},
		{"one that does not say which", again, deliverUnder(0), "CLAIM_ENDED"},
		{"nor fail it", again, failOwn, "CLAIM_ENDED"},
		{"nor release it", again, inTeam(release), "CLAIM_ENDED"},
		{"the second", again, deliverUnder(10), "approved"},
	}.run(t)
}
