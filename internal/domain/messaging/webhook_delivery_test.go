package messaging_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/messaging"
)

var serverError = messaging.Attempt{Status: 500}

func pendingDelivery() *messaging.WebhookDelivery {
	var delivery messaging.WebhookDelivery
	delivery.Redeliver(start)
	return &delivery
}

// failToTheEnd fails each attempt when it is due. It returns the waits, and whether the last disabled the endpoint.
func failToTheEnd(t *testing.T, minute time.Duration) (waits []time.Duration, disabled bool) {
	t.Helper()
	delivery := pendingDelivery()
	for now := start; delivery.State == messaging.Pending; {
		require.False(t, disabled, "disabled while it is still being tried")
		require.Less(t, len(waits), 100, "it never ends")
		disabled = delivery.Record(serverError, messaging.Webhook{}, core.Moment{Now: now, Minute: minute})
		if next := delivery.NextAttemptAt; !next.IsZero() {
			waits, now = append(waits, next.Sub(now)), next
		}
		require.LessOrEqual(t, now.Sub(start), 1440*minute)
	}
	assert.Equal(t, core.State("failed"), delivery.State)
	return waits, disabled
}

func TestADeliveryBacksOffForADay(t *testing.T) {
	waits, disabled := failToTheEnd(t, time.Minute)
	assert.Equal(t, []time.Duration{
		10 * time.Second, 30 * time.Second, 90 * time.Second, 270 * time.Second,
		810 * time.Second, 2430 * time.Second, 7290 * time.Second,
		4 * time.Hour, 4 * time.Hour, 4 * time.Hour, 4 * time.Hour, 4 * time.Hour,
		3470 * time.Second, // what is left of the day
	}, waits)
	assert.True(t, disabled)
}

func TestBackoffScalesWithThePolicyMinute(t *testing.T) {
	waits, _ := failToTheEnd(t, 6*time.Second)
	require.Len(t, waits, 13)
	assert.Equal(t, []time.Duration{time.Second, 3 * time.Second, 9 * time.Second}, waits[:3])
	assert.Equal(t, []time.Duration{24 * time.Minute, 347 * time.Second}, waits[11:])

	waits, _ = failToTheEnd(t, time.Second)
	assert.Equal(t, 166666*time.Microsecond, waits[0], "no finer than Postgres can store")
}

func TestBackoffStaysAtFourHoursHoweverManyTheAttempts(t *testing.T) {
	delivery := pendingDelivery()
	for attempt := 1; attempt <= 100; attempt++ {
		delivery.Record(serverError, messaging.Webhook{}, at(0))
		if attempt >= 8 {
			require.Equal(t, start.Add(4*time.Hour), delivery.NextAttemptAt, attempt)
		}
	}
}

func TestWhatEachReplyDoesToADelivery(t *testing.T) {
	type outcome struct {
		state   core.State
		next    time.Time
		disable bool
	}
	retried := outcome{state: "pending", next: start.Add(10 * time.Second)}
	succeeded := outcome{state: "succeeded"}
	for status, want := range map[int]outcome{
		200: succeeded, 204: succeeded, 299: succeeded,
		0: retried, 199: retried, 300: retried, 404: retried, 429: retried, 500: retried,
		410: {state: "failed", disable: true},
	} {
		delivery := pendingDelivery()
		disable := delivery.Record(messaging.Attempt{Status: status}, messaging.Webhook{}, at(0))
		assert.Equal(t, want, outcome{delivery.State, delivery.NextAttemptAt, disable}, status)
		assert.Equal(t, 1, delivery.Attempts, status)
	}
}

func TestWhenAnEndpointIsDisabled(t *testing.T) {
	const day = 24 * time.Hour
	before, meanwhile := start.Add(-time.Microsecond), start.Add(time.Hour)
	for name, row := range map[string]struct {
		status      int
		elapsed     time.Duration
		succeededAt time.Time
		state       core.State
		disable     bool
	}{
		"the day is not quite over":      {500, day - time.Microsecond, before, "pending", false},
		"it took nothing for the day":    {500, day, before, "failed", true},
		"it took other events meanwhile": {500, day, meanwhile, "failed", false},
		"it took one as the day began":   {500, day, start, "failed", false},
		"it takes the last attempt":      {200, day, before, "succeeded", false},
		"it says that it is gone":        {410, 2 * time.Hour, meanwhile, "failed", true},
	} {
		delivery, hook := pendingDelivery(), messaging.Webhook{SucceededAt: row.succeededAt}
		disable := delivery.Record(messaging.Attempt{Status: row.status}, hook, at(row.elapsed))
		assert.Equal(t, row.disable, disable, name)
		assert.Equal(t, row.state, delivery.State, name)
	}
}

func TestARedeliveryHasAFullDayAndKeepsItsLog(t *testing.T) {
	delivery := pendingDelivery()
	delivery.MessageID = "msg_1"
	delivery.Record(serverError, messaging.Webhook{}, at(24*time.Hour))

	again := start.Add(48 * time.Hour)
	delivery.Redeliver(again)
	want := &messaging.WebhookDelivery{
		MessageID: "msg_1", State: "pending", RoundAt: again, NextAttemptAt: again,
		Log: []messaging.Attempt{serverError},
	}
	assert.Equal(t, want, delivery)

	assert.False(t, delivery.Record(serverError, messaging.Webhook{}, at(48*time.Hour)))
	assert.Equal(t, again.Add(10*time.Second), delivery.NextAttemptAt)
}

func TestTheLogKeepsTheLast50Attempts(t *testing.T) {
	delivery := pendingDelivery()
	var attempts []messaging.Attempt
	for i := range int64(52) {
		attempt := messaging.Attempt{Status: 500, DurationMS: i}
		attempts = append(attempts, attempt)
		delivery.Record(attempt, messaging.Webhook{}, at(0))
	}
	assert.Equal(t, attempts[2:], delivery.Log)
}
