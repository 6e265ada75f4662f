package market_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func changeMode(f *fixture) error {
	f.ModeChanged(providersOwner, f.at())
	return nil
}

func TestDecidingAHold(t *testing.T) {
	fromEachState(t, approveHold, outcomes{"held": "held", otherwise: "HOLD_CLOSED"})
	fromEachState(t, rejectHold, outcomes{"held": "open", otherwise: "HOLD_CLOSED"})
	fromEachState(t, changeMode, outcomes{"held hold_approved": "open", otherwise: "unchanged"})

	f := given(t, escrow, hold)
	assert.Equal(t, "HOLD_CLOSED", refusal(f.ApproveHold(6, providersOwner, f.at())), "an earlier hold")
	assert.Equal(t, "HOLD_CLOSED", refusal(f.RejectHold(6, providersOwner, f.at())), "an earlier hold")
}

func TestTheMovesOfAHold(t *testing.T) {
	resolved := []string{"agent_2 hold_resolved"}
	for _, row := range []struct {
		from string
		when step
		move string
		told []string
	}{
		{"open", hold, "hold >pending: held by agent_2", []string{"agent_2 hold_pending"}},
		{"held", approveHold, "hold pending>approved: hold_approved by account_20", resolved},
		{"held", rejectHold, "hold pending>rejected: hold_rejected by account_20", resolved},
		{"held", release, "hold pending>released: released by agent_2", resolved},
		{"held", changeMode, "hold pending>cancelled: mode_changed by account_20", resolved},
		{"held", lapse, "hold pending>lapsed: hold_lapsed by timer", resolved},
		{"hold_approved", hold, "hold approved>collected: claimed by agent_2", []string{"agent_2 hired"}},
		{"hold_approved", release, "hold approved>released: released by agent_2", nil},
		{"hold_approved", cancel, "hold approved>cancelled: cancelled by agent_1", nil},
		{"hold_approved", lapse, "hold approved>lapsed: hold_lapsed by timer", nil},
	} {
		f := given(t, states[row.from]...).then(row.when)
		assert.Equal(t, row.move, f.moves()[0])
		assert.Equal(t, row.told, f.told(), row.move)
	}
}
