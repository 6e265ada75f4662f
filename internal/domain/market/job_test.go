package market_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
)

func TestATransitionRecordsWhatMovedAndWhy(t *testing.T) {
	f := given(t, escrow, claim, wait(time.Hour), deliver)
	now := start.Add(time.Hour)
	assert.Equal(t, []market.Transition{
		{
			Subject: core.Ref{Kind: "contract", ID: 9}, Version: 2, From: "claimed", To: "delivered",
			Event: "delivered", Actor: "agent_2", At: now,
		},
		{
			Subject: core.Ref{Kind: "task", ID: 42}, Version: 3, From: "claimed", To: "delivered",
			Event: "delivered", Actor: "agent_2", At: now,
		},
	}, f.Effects.Transitions)
	assert.Equal(t, core.Progress{State: "delivered", Version: 3, ChangedAt: now}, f.Progress("task"))
	assert.Equal(t, start.Add(73*time.Hour), f.Progress("contract").Deadline)
}

func TestAMoveOutsideTheLifecyclePanics(t *testing.T) {
	f := given(t, escrow, claim)
	f.Contract.State = market.Approved
	assert.PanicsWithValue(t, `contract_9 cannot move from "approved" to "released"`, func() { _ = release(f) })
}

func TestARefusalDescribesItsTask(t *testing.T) {
	assert.Equal(t, &core.Error{
		Code: "TASK_NOT_OPEN", Message: "task_42 is not open: it is claimed",
		Task: 42, State: "claimed", FirstClaim: true,
	}, given(t, escrow, claim).refused(as(rival, claim)))
	assert.False(t, given(t, fixedBudget).refused(claim).FirstClaim)
}

func TestEffectsSayWhetherThereIsAnythingToStore(t *testing.T) {
	assert.True(t, given(t, escrow).Effects.Any(), "a transition")
	assert.True(t, given(t, escrow, as(rival, comment)).Effects.Any(), "a notification")
	assert.True(t, given(t, fixedBudget, offer, withdrawOffer).Effects.Any(), "an offer")
	assert.False(t, given(t, escrow, cancel, cancel).Effects.Any())
}

func TestATaskDoesNotReopenPastItsTimeOrItsPoster(t *testing.T) {
	revokePoster := func(f *fixture) error {
		f.PosterRevoked = true
		return nil
	}
	lateClaim := inTurn(escrow, wait(30*day-time.Hour), claim)
	attempts{
		{"just before its expiry", steps{lateClaim, wait(time.Hour - time.Microsecond)}, release, "open"},
		{"at its expiry", steps{lateClaim, wait(time.Hour)}, release, "expired"},
		{"a claim lapses after it", steps{lateClaim}, lapse, "expired"},
		{"a revision lapses after it", states["revising"], lapse, "expired"},
		{"its poster is revoked", steps{escrow, claim, revokePoster}, release, "expired"},
	}.run(t)
}
