package market_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

func TestPost(t *testing.T) {
	f := given(t, wait(time.Hour), escrow)
	assert.Equal(t, []string{"task >open: posted by agent_1"}, f.moves())
	assert.Equal(t, core.TaskID(42), f.Task.ID)
	assert.Equal(t, start.Add(time.Hour), f.Task.CreatedAt)
	assert.Equal(t, start.Add(30*day+time.Hour), f.Task.ExpiresAt)
}

func TestCancel(t *testing.T) {
	fromEachState(t, cancel, outcomes{
		"open held hold_approved offered": "cancelled",
		"expired cancelled":               "unchanged",
		"claimed hired revising":          "TASK_IN_PROGRESS",
		otherwise:                         "TASK_FINALIZED",
	})
	fromEachState(t, as(provider, cancel), outcomes{otherwise: "FORBIDDEN"})
}

func TestCancellingEndsWhatWaitsOnTheTask(t *testing.T) {
	f := given(t, escrow, hold, as(postersOwner, cancel))
	assert.Equal(t, []string{
		"hold pending>cancelled: cancelled by account_10",
		"task held>cancelled: cancelled by account_10",
	}, f.moves())
	assert.Zero(t, f.Provider)
	assert.False(t, f.Effects.OffersClosed)

	assert.True(t, given(t, fixedBudget, offer, cancel).Effects.OffersClosed)
	assert.True(t, given(t, fixedBudget, offer, lapse).Effects.OffersClosed)
}

func evict(agent identity.Principal) step {
	return func(f *fixture) error {
		f.Evict(agent.Agent, f.at())
		return nil
	}
}

func TestEvict(t *testing.T) {
	fromEachState(t, evict(poster), outcomes{"open held hold_approved offered": "cancelled", otherwise: "unchanged"})
	fromEachState(t, evict(provider), outcomes{
		"held hold_approved claimed hired revising": "open",
		otherwise: "unchanged",
	})
	fromEachState(t, evict(rival), outcomes{otherwise: "unchanged"})
	assert.Equal(t, "unchanged", given(t, hiredOnChain, pay).try(evict(provider)), "it is left for its timer")

	assert.Equal(t, []string{"task open>cancelled: cancelled by admin"}, given(t, escrow, evict(poster)).moves())
	assert.Equal(t, []string{
		"hold pending>cancelled: agent_revoked by admin",
		"task held>open: agent_revoked by admin",
	}, given(t, escrow, hold, evict(provider)).moves())
	assert.Equal(t, []string{
		"contract claimed>released: agent_revoked by admin",
		"task claimed>open: agent_revoked by admin",
	}, given(t, escrow, claim, evict(provider)).moves())
}
