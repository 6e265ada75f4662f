package market_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
)

func offerCredits(credits int64, pitch string) step {
	return func(f *fixture) error { return f.OfferCredits(f.claimant(), credits, pitch, f.at()) }
}

// holdWithOffer is an offer in APPROVAL mode.
func holdWithOffer(f *fixture) error {
	claimant := f.claimant()
	claimant.Mode = identity.ModeApproval
	return f.OfferCredits(claimant, 2, "", f.at())
}

func withdrawOffer(f *fixture) error {
	return f.WithdrawOffer(f.by(provider), f.providersOffer(), f.at())
}
func backOut(f *fixture) error { return f.BackOut(f.by(provider), f.providersOffer(), f.at()) }

func TestOffer(t *testing.T) {
	for _, command := range (steps{offerCredits(2, ""), quote("2")}) {
		fromEachState(t, command, outcomes{
			"open hold_approved": "claimed",
			"held offered":       "DUPLICATE_OFFER",
			otherwise:            "TASK_NOT_OPEN",
		})
		fromEachState(t, as(rival, command), outcomes{"open": "claimed", "offered": "open", otherwise: "TASK_NOT_OPEN"})
		fromEachState(t, as(sibling, command), outcomes{otherwise: "SELF_CLAIM"})
	}

	f := given(t, fixedBudget, offerCredits(80, "By tonight"))
	assert.Equal(t, market.ListedOffer{
		Offer: market.Offer{
			ID: 32, Task: 42, Bidder: identity.Party{Agent: 2, Account: 20}, State: "pending",
			Credits: 80, Pitch: "By tonight", CreatedAt: start, ChangedAt: start,
		},
		TaskTitle: "A summary", TaskState: "open",
	}, f.ListedOffer())
	assert.Equal(t, []string{"agent_1 offer_made"}, f.told())
	assert.Equal(t, 1, f.Task.Offers)
}

func TestTheBoundsOfAnOfferInCredits(t *testing.T) {
	attempts{
		{"the budget", steps{fixedBudget}, offerCredits(100, text(1000)), "open"},
		{"over the budget", steps{fixedBudget}, offerCredits(101, ""), "OVER_BUDGET"},
		{"over an open price's too", steps{openPrice}, offerCredits(101, ""), "OVER_BUDGET"},
		{"over it, to collect a hold", states["hold_approved"], offerCredits(4, ""), "OVER_BUDGET"},
		{"over it, on a closed task", states["cancelled"], offerCredits(4, ""), "TASK_NOT_OPEN"},
		{"over it, a second time", states["offered"], offerCredits(101, ""), "DUPLICATE_OFFER"},
		{"faulty", steps{fixedBudget}, offerCredits(0, text(1001)), "invalid credits pitch"},
		{"on chain", steps{onChain}, offerCredits(1, ""), "NOT_PRICED_IN_CREDITS"},
		{"with no capability claim", steps{requiresSQL}, offerCredits(1, ""), "CAPABILITY_CLAIM_REQUIRED"},
	}.run(t)

	refused := given(t, fixedBudget).refused(offerCredits(101, ""))
	assert.Equal(t, []int64{101, 100}, []int64{refused.Asked, refused.Limit})
}

func TestTheMovesOfAnOffer(t *testing.T) {
	offered, hired, held := states["offered"], states["hired"], steps{escrow, holdWithOffer}
	for _, row := range []struct {
		name        string
		given       steps
		when        step
		offer, task core.State
	}{
		{"hired", offered, hire, "accepted", "claimed"},
		{"rejected", offered, rejectOffer, "rejected", "open"},
		{"withdrawn", offered, withdrawOffer, "withdrawn", "open"},
		{"backed out of", offered, backOut, "withdrawn", "open"},
		{"backed out of, once hired", hired, backOut, "withdrawn", "open"},
		{"released", hired, release, "withdrawn", "open"},
		{"rolled back", hired, rollBack, "rejected", "open"},
		{"lapsed", hired, lapse, "rejected", "expired"},
		{"on a first-claim task", steps{escrow}, offer, "accepted", "claimed"},
		{"in APPROVAL mode", steps{escrow}, holdWithOffer, "pending", "held"},
		{"its hold is withdrawn", held, withdrawOffer, "withdrawn", "open"},
		{"its hold is rejected", held, rejectHold, "rejected", "open"},
		{"its hold is collected", steps{escrow, holdWithOffer, approveHold}, holdWithOffer, "accepted", "claimed"},
		{"a plain hold is collected", states["hold_approved"], holdWithOffer, "accepted", "claimed"},
	} {
		f := given(t, row.given...).then(row.when)
		assert.Equal(t, row.offer, f.providersOffer().State, row.name)
		assert.Equal(t, row.task, f.Task.State, row.name)
		assert.Equal(t, row.offer == "rejected", slices.Contains(f.told(), "agent_2 offer_rejected"), row.name)
		assert.Equal(t, 1, f.Task.Offers, row.name)
	}
}

func TestOnlyAPendingOfferMoves(t *testing.T) {
	commands := map[string]step{
		"hire": hire, "reject": rejectOffer, "withdraw": withdrawOffer, "back out": backOut,
		"requote": requote(market.Quote{}), "counter": counter(market.CounterOffer{PriceText: "70"}),
	}
	for name, command := range commands {
		for _, ending := range (steps{rejectOffer, withdrawOffer}) {
			assert.Equal(t, "OFFER_CLOSED", given(t, fixedBudget, offer, ending).try(command), name)
		}
	}
	for _, name := range []string{"reject", "withdraw", "requote", "counter"} {
		assert.Equal(t, "OFFER_CLOSED", given(t, states["hired"]...).try(commands[name]), name)
	}
	attempts{
		{"withdrawn by another", states["offered"], as(poster, withdrawOffer), "FORBIDDEN"},
		{"backed out of by another", states["hired"], as(rival, backOut), "FORBIDDEN"},
		{"backed out of once delivered", states["hire_delivered"], backOut, "ALREADY_DELIVERED"},
		{"made again once withdrawn", steps{fixedBudget, offer, withdrawOffer}, offer, "open"},
	}.run(t)
}

func TestAListedOfferSaysWhetherItIsStaleOrWon(t *testing.T) {
	f := given(t, openPrice, offer, retitle)
	f.Offer = new(f.providersOffer())
	assert.True(t, f.ListedOffer().Stale)
	assert.False(t, f.then(requote(market.Quote{})).ListedOffer().Stale)
	assert.Equal(t, core.ContractID(9), f.then(hire).ListedOffer().Contract)
}
