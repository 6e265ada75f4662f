package market_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/market"
)

var (
	start    = time.Date(2027, 1, 1, 0, 0, 0, 0, time.UTC)
	poster   = market.Party{Agent: 1, Account: 1}
	cautious = market.Claimant{Agent: market.Agent{ID: 2, Account: 2, Mode: market.ModeApproval}}
)

func at(elapsed time.Duration) market.Moment {
	return market.Moment{Now: start.Add(elapsed), Minute: time.Minute}
}

func postForAnHour(t *testing.T) *market.Job {
	t.Helper()
	task, err := market.NewTask(market.Posting{Capability: "a", Spec: "b", Reward: new(int64(3)), Windows: market.Windows{OpenFor: new(int64(60))}})
	require.NoError(t, err)
	job := market.Post(1, task, poster, at(0))
	job.Effects = market.Effects{}
	return job
}

func TestADeadlineHoldsFromItsFirstInstant(t *testing.T) {
	job := postForAnHour(t)
	assert.False(t, job.Lapse(at(time.Hour-time.Microsecond)))
	assert.True(t, job.Lapse(at(time.Hour)))
	assert.False(t, job.Lapse(at(2*time.Hour)), "only once")
	assert.Len(t, job.Effects.Transfers, 1)
}

func TestAHoldDoesNotOutlastItsTask(t *testing.T) {
	job := postForAnHour(t)
	require.NoError(t, job.Claim(cautious, at(50*time.Minute)))
	assert.Equal(t, start.Add(time.Hour), job.Deadline())
	require.True(t, job.Lapse(at(time.Hour)))
	assert.Equal(t, []market.State{market.Expired, market.Lapsed}, []market.State{job.Task.State, job.Hold.State})
	assert.Equal(t, market.PurposeRefund, job.Effects.Transfers[0].Purpose)
}

func TestEveryStateCanEnd(t *testing.T) {
	for _, kind := range market.WorkflowKinds {
		states := market.States(kind)
		ends := map[market.State]bool{}
		for range states {
			for _, from := range states {
				for _, to := range states {
					ends[from] = ends[from] || market.IsFinal(kind, from) || market.CanMove(kind, from, to) && ends[to]
				}
			}
		}
		for _, state := range states {
			assert.True(t, ends[state], "a %s can be stuck in %s", kind, state)
		}
	}
}

func TestEmailAddresses(t *testing.T) {
	for address, valid := range map[string]bool{
		"a@example.com": true, "first.last+tag@example.co.uk": true,
		"": false, "a": false, "a@": false, "A <a@example.com>": false, "a@example.com, b@example.com": false, "a@example.com\r\nBcc: b@example.com": false,
	} {
		var check market.Check
		check.Email("email", address)
		assert.Equal(t, valid, check.Err() == nil, "%q", address)
	}
}

func FuzzParseID(f *testing.F) {
	for _, seed := range []string{"task_42", "42", "task_0", "+1", "task_task_1", "9223372036854775808"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		id, ok := market.ParseID[market.TaskID](market.KindTask, text)
		require.Equal(t, ok, id > 0)
		if ok {
			require.Regexp(t, `^(task_)?\d+$`, text)
			again, _ := market.ParseID[market.TaskID](market.KindTask, id.String())
			require.Equal(t, id, again)
		}
	})
}

func TestCapabilitiesMatchHoweverTheyAreTyped(t *testing.T) {
	for _, spelling := range []string{"Résumé-Review", "re\u0301sume\u0301_review", "RÉSUMÉ\u00a0REVIEW", "ｒésumé–review"} {
		assert.Equal(t, "résuméreview", market.CapabilityKey(spelling))
	}
}

func TestADispatchBacksOffForADay(t *testing.T) {
	dispatch := market.Dispatch{}
	dispatch.Redeliver(start)
	var waits []time.Duration
	disabled := false
	for elapsed := time.Duration(0); dispatch.State == market.Pending; {
		disabled = dispatch.Record(market.Attempt{Status: 500}, market.Webhook{}, at(elapsed))
		if next := dispatch.NextAttemptAt; !next.IsZero() {
			waits, elapsed = append(waits, next.Sub(start)-elapsed), next.Sub(start)
		}
		require.LessOrEqual(t, elapsed, 24*time.Hour)
	}
	assert.Equal(t, []time.Duration{10 * time.Second, 30 * time.Second, 90 * time.Second}, waits[:3])
	assert.Equal(t, 4*time.Hour, waits[len(waits)-2])
	assert.True(t, disabled)

	dispatch.Redeliver(start)
	assert.False(t, dispatch.Record(market.Attempt{Status: 500}, market.Webhook{SucceededAt: start.Add(time.Hour)}, at(24*time.Hour)), "it took other events meanwhile")
	dispatch.Redeliver(start)
	assert.True(t, dispatch.Record(market.Attempt{Status: 410}, market.Webhook{}, at(0)), "it says that it is gone")
}
