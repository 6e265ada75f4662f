package market_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
)

func TestLifecycles(t *testing.T) {
	lifecycles := map[core.Kind]struct {
		moves map[core.State]string
		final string
	}{
		"task": {
			moves: map[core.State]string{
				"":          "open",
				"open":      "open held claimed expired cancelled",
				"held":      "open claimed expired cancelled",
				"claimed":   "open claimed delivered expired disputed cancelled failed",
				"delivered": "delivered approved auto_approved rejected revising disputed cancelled",
				"revising":  "open delivered expired disputed cancelled",
				"disputed":  "approved auto_approved rejected open expired cancelled",
				"rejected":  "disputed",
				"failed":    "open",
				"cancelled": "open",
				"expired":   "open",

				"approved":      "disputed",
				"auto_approved": "disputed",
			},
			final: "approved auto_approved rejected expired cancelled failed",
		},
		"hold": {
			moves: map[core.State]string{
				"":         "pending",
				"pending":  "approved rejected lapsed released cancelled",
				"approved": "collected lapsed released cancelled",
			},
			final: "collected rejected lapsed released cancelled",
		},
		"contract": {
			moves: map[core.State]string{
				"":          "claimed",
				"claimed":   "claimed delivered lapsed released failed disputed",
				"delivered": "delivered approved auto_approved rejected revising disputed released",
				"revising":  "delivered lapsed released disputed",
				"disputed":  "approved auto_approved rejected released",
				"rejected":  "disputed",

				"approved":      "disputed",
				"auto_approved": "disputed",
			},
			final: "approved auto_approved rejected lapsed released failed",
		},
		"proposal": {
			moves: map[core.State]string{"": "pending", "pending": "responded declined withdrawn expired"},
			final: "responded declined withdrawn expired",
		},
		"worker": {moves: map[core.State]string{"": "active", "active": "stopped lapsed"}, final: "stopped lapsed"},
		"payment": {
			moves: map[core.State]string{
				"":          "signed",
				"signed":    "submitted verified expired cancelled",
				"submitted": "verified failed expired cancelled",
				"failed":    "verified",
				"expired":   "verified",
				"cancelled": "verified",
			},
			final: "verified failed expired cancelled",
		},
	}
	assert.ElementsMatch(t, slices.Collect(maps.Keys(lifecycles)), market.WorkflowKinds)

	everyState := append(stateList("open held claimed delivered approved auto_approved rejected expired cancelled "+
		"revising disputed pending collected lapsed released responded declined accepted withdrawn "+
		"signed submitted verified failed active stopped"), core.Unborn)
	for kind, want := range lifecycles {
		var reached []core.State
		for _, from := range everyState {
			allowed := stateList(want.moves[from])
			reached = append(reached, allowed...)
			for _, to := range everyState {
				can := market.CanMove(kind, from, to)
				assert.Equal(t, slices.Contains(allowed, to), can, "%s %s>%s", kind, from, to)
			}
		}
		slices.Sort(reached)
		assert.Equal(t, slices.Compact(reached), market.States(kind))
		for _, state := range market.States(kind) {
			final := slices.Contains(stateList(want.final), state)
			assert.Equal(t, final, market.IsFinal(kind, state), "%s %s", kind, state)
		}
	}
}

func stateList(names string) (list []core.State) {
	for name := range strings.FieldsSeq(names) {
		list = append(list, core.State(name))
	}
	return list
}

func TestEveryStateCanEnd(t *testing.T) {
	for _, kind := range market.WorkflowKinds {
		all := market.States(kind)
		ends := map[core.State]bool{}
		for range all {
			for _, from := range all {
				for _, to := range all {
					ends[from] = ends[from] || market.IsFinal(kind, from) || market.CanMove(kind, from, to) && ends[to]
				}
			}
		}
		for _, state := range all {
			assert.True(t, ends[state], "a %s can be stuck in %s", kind, state)
		}
	}
}
