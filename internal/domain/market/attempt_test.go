package market_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/market"
	"guildhall/internal/domain/profile"
)

var fail = failWith("It broke")

func failWith(reason string) step {
	return func(f *fixture) error { return f.Fail(f.provider(), reason, f.at()) }
}

func retry(f *fixture) error { return f.Retry(f.by(poster), f.at()) }

func attemptsOf(most int64) step {
	return teamWith(func(d *market.FirstClaimDraft) { d.MaxAttempts = &most })
}

var failed = inTurn(attemptsOf(1), takeOwn, failOwn)

func TestFail(t *testing.T) {
	fromEachState(t, fail, outcomes{
		"claimed":        "open",
		"hired revising": "NOT_FIRST_CLAIM",
		"delivered approved auto_approved rejected disputed hire_delivered": "ALREADY_DELIVERED",
		otherwise: "TASK_NOT_CLAIMED",
	})
	attempts{
		{"by another", steps{escrow, claim}, as(rival, fail), "NOT_PROVIDER"},
		{"with no reason", steps{escrow, claim}, failWith(" "), "invalid reason"},
		{"with the longest", steps{escrow, claim}, failWith(text(4000)), "open"},
		{"with more", steps{escrow, claim}, failWith(text(4001)), "invalid reason"},
	}.run(t)
}

func TestAMarketTaskOutlastsAnyNumberOfFailures(t *testing.T) {
	f := given(t, escrow)
	for range 5 {
		f.then(claim, fail)
	}
	assert.EqualValues(t, "open", f.Task.State)
	assert.Equal(t, market.Attempts{Started: 5, Failed: 5, Failure: "It broke"}, f.Attempts)
	assert.Equal(t, profile.Record{Failed: 1}, f.RecordChange())

	f.then(as(rival, claim)).Attempts.Refusal = "Not JSON"
	assert.Equal(t, "It broke", f.view(poster).Attempts.Failure)
	assert.Equal(t, market.Attempts{Started: 6, Refusal: "Not JSON"}, f.view(rival).Attempts)
	assert.Zero(t, f.view(stranger).Attempts)
}

func TestTheBackOffDoublesFromASecond(t *testing.T) {
	f := given(t, attemptsOf(100))
	var waits []float64
	for range 99 {
		waits = append(waits, f.then(takeOwn, failOwn).Attempts.RetryAt.Sub(start).Seconds())
	}
	assert.Equal(t, []float64{1, 2, 4, 8, 16, 32, 64, 128, 256, 300}, waits[:10])
	assert.InDelta(t, 300, waits[98], 0)
	assert.Zero(t, f.then(takeOwn).Attempts.RetryAt)
}

func TestATeamTaskFailsWithItsLastReason(t *testing.T) {
	f := given(t, team, takeOwn, failOwn, takeOwn, inTeam(release), takeOwn, lapse)
	assert.EqualValues(t, "open", f.Task.State, "giving it back is no failure")
	f.then(takeOwn, inTeam(failWith("No disk")))
	assert.Equal(t, []string{
		"contract claimed>failed: attempt_failed by agent_5",
		"task claimed>failed: attempt_failed by agent_5",
	}, f.moves())
	assert.Equal(t, market.Attempts{Started: 4, Failed: 3, Failure: "No disk"}, f.Attempts)
	assert.Equal(t, []string{"agent_1 task_failed"}, f.told())
	assert.Equal(t, "unchanged", f.try(cancel))
}

func TestAnAttemptHasItsTimeLimit(t *testing.T) {
	limited := teamWith(func(d *market.FirstClaimDraft) {
		d.MaxAttempts, d.AttemptSeconds = new(int64(1)), new(int64(90))
	})
	f := given(t, limited, wait(time.Minute), takeOwn)
	assert.Equal(t, 150*time.Second, f.due())
	assert.Equal(t, "failed", f.try(lapse))
	assert.Equal(t, "No result came within the time limit of 1m30s", f.Attempts.Failure)
}

func TestRetry(t *testing.T) {
	change := func(change func(*fixture)) step { return func(f *fixture) error { change(f); return nil } }
	attempts{
		{"failed", steps{failed}, retry, "open"},
		{"cancelled", steps{team, cancel}, retry, "open"},
		{"expired", steps{team, lapse}, retry, "open"},
		{"by the owner", steps{failed}, as(postersOwner, retry), "open"},
		{"by a stranger", steps{failed}, as(stranger, retry), "FORBIDDEN"},
		{"open", steps{team}, retry, "TASK_NOT_RETRIABLE"},
		{"running", steps{team, takeOwn}, retry, "TASK_NOT_RETRIABLE"},
		{"approved", steps{team, takeOwn, deliverOwn}, retry, "TASK_NOT_RETRIABLE"},
		{"rejected", steps{reviewed, takeOwn, deliverOwn, reject}, retry, "TASK_NOT_RETRIABLE"},
		{"on the market", steps{escrow, cancel}, retry, "TASK_NOT_RETRIABLE"},
		{
			"of a revoked poster",
			steps{failed, change(func(f *fixture) { f.PosterRevoked = true })}, retry, "TASK_NOT_RETRIABLE",
		},
		{
			"whose files are gone",
			steps{failed, change(func(f *fixture) { f.Files = []market.File{{Gone: true}} })},
			retry, "TASK_NOT_RETRIABLE",
		},
	}.run(t)

	f := given(t, attemptsOf(2), takeOwn, failOwn, takeOwn, failOwn, wait(40*day), retry)
	assert.Equal(t, 70*day, f.due())
	assert.Equal(t, "open", f.then(takeOwn).try(failOwn), "it has both its attempts again")
	assert.Equal(t, 3, f.Attempts.Started)
}
