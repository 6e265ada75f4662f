package core_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/core"
)

var lifecycle = core.Lifecycle{
	Moves: map[core.State][]core.State{
		core.Unborn: {"open"},
		"open":      {"taken", "expired"},
		"taken":     {"open", "done"},
	},
	LateMoves: map[core.State][]core.State{"expired": {"done"}},
}

func TestALifecycleAllowsOnlyItsMoves(t *testing.T) {
	for _, row := range []struct {
		from, to core.State
		allowed  bool
	}{
		{"", "open", true},
		{"", "taken", false},
		{"open", "taken", true},
		{"open", "open", false},
		{"open", "done", false},
		{"expired", "done", true},
		{"expired", "open", false},
		{"done", "expired", false},
		{"unknown", "open", false},
	} {
		assert.Equal(t, row.allowed, lifecycle.CanMove(row.from, row.to), "%q to %q", row.from, row.to)
	}
}

func TestAStateWithOnlyLateMovesIsFinal(t *testing.T) {
	for state, final := range map[core.State]bool{"open": false, "taken": false, "done": true, "expired": true} {
		assert.Equal(t, final, lifecycle.IsFinal(state), state)
	}
}

func TestStatesAreListedOnceAndInOrder(t *testing.T) {
	assert.Equal(t, []core.State{"done", "expired", "open", "taken"}, lifecycle.States())
}
