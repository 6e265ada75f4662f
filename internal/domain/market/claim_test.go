package market_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
)

func TestClaim(t *testing.T) {
	fromEachState(t, claim, outcomes{
		"open hold_approved": "claimed",
		"held":               "unchanged",
		"claimed":            "AGENT_BUSY",
		"offered":            "OFFER_REQUIRED",
		otherwise:            "TASK_NOT_OPEN",
	})
	fromEachState(t, as(rival, claim), outcomes{
		"open":    "claimed",
		"offered": "OFFER_REQUIRED",
		otherwise: "TASK_NOT_OPEN",
	})
	fromEachState(t, as(sibling, claim), outcomes{otherwise: "SELF_CLAIM"})
}

func TestAClaimStartsAContract(t *testing.T) {
	f := given(t, escrow, wait(time.Hour), claim)
	now := start.Add(time.Hour)
	assert.Equal(t, &market.Contract{
		ID: 9, Task: 42, Agent: 2, Price: 3, CreatedAt: now,
		Progress: core.Progress{State: "claimed", Version: 1, Deadline: start.Add(5 * time.Hour), ChangedAt: now},
	}, f.Contract)
	assert.Equal(t, identity.Party{Agent: 2, Account: 20}, f.Provider)
	assert.Equal(t, []string{
		"contract >claimed: claimed by agent_2",
		"task open>claimed: claimed by agent_2",
	}, f.moves())
	assert.Equal(t, []string{"agent_2 hired"}, f.told())
}

func TestOnlyAFirstClaimTaskRefusesABusyOrVetoedAgent(t *testing.T) {
	busy := given(t, escrow).refused(claimWith(func(c *market.Claimant) { c.BusyWith = 41 }))
	assert.Equal(t, core.Code("AGENT_BUSY"), busy.Code)
	assert.Equal(t, core.TaskID(41), busy.Task, "it names the task in the way")
	assert.Equal(t, "HOLD_REJECTED", given(t, escrow).try(claimWith(func(c *market.Claimant) { c.Vetoed = true })))

	bidder := market.Claimant{Agent: agentOf(provider), BusyWith: 41, Vetoed: true}
	assert.NoError(t, given(t, fixedBudget).OfferCredits(bidder, 80, "", at(0)))
}

func TestRelease(t *testing.T) {
	fromEachState(t, release, outcomes{
		"held hold_approved claimed hired revising": "open",
		"open offered expired cancelled":            "TASK_NOT_CLAIMED",
		otherwise:                                   "ALREADY_DELIVERED",
	})
	fromEachState(t, as(rival, release), outcomes{
		"open held hold_approved offered expired cancelled": "TASK_NOT_CLAIMED",
		otherwise: "NOT_PROVIDER",
	})

	f := given(t, escrow, claim, release)
	assert.Equal(t, []string{
		"contract claimed>released: released by agent_2",
		"task claimed>open: released by agent_2",
	}, f.moves())
	assert.Zero(t, f.Provider)
}

func TestAnAgentIsOccupiedUntilItDelivers(t *testing.T) {
	for name, commands := range states {
		f := given(t, commands...)
		assert.Equal(t, name == "held" || name == "hold_approved" || name == "claimed", f.Occupies(2), name)
		assert.False(t, f.Occupies(3), name)
	}
}
