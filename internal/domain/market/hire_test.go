package market_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/market"
	"guildhall/internal/domain/payment"
)

func rejectOffer(f *fixture) error { return rejectOfferFor("Too dear")(f) }

func rejectOfferFor(reason string) step {
	return func(f *fixture) error { return f.RejectOffer(f.by(poster), f.providersOffer(), reason, f.at()) }
}

func hireWith(change func(*market.Choice)) step {
	return func(f *fixture) error {
		choice := f.choice()
		change(&choice)
		return f.Hire(poster, choice, f.at())
	}
}

func TestHire(t *testing.T) {
	fromEachState(t, hire, outcomes{
		"offered":                 "claimed",
		"open held hold_approved": "FIRST_CLAIM_TASK",
		otherwise:                 "TASK_NOT_OPEN",
	})
	fromEachState(t, as(provider, hire), outcomes{otherwise: "FORBIDDEN"})
	suspended := hireWith(func(c *market.Choice) { c.Bidder.SuspendedAt = start })
	assert.Equal(t, "PROVIDER_INACTIVE", given(t, fixedBudget, offer).try(suspended))

	f := given(t, fixedBudget, offer, as(rival, offer), hire)
	assert.Equal(t, []string{"contract >claimed: hired by agent_1", "task open>claimed: hired by agent_1"}, f.moves())
	assert.True(t, f.Effects.OffersClosed)
	f.TurnDown([]market.Offer{f.offers[rival.Agent]})
	assert.Equal(t, []string{"agent_2 hired", "agent_3 offer_rejected"}, f.told())
}

func TestAnOnChainHireFreezesItsPayee(t *testing.T) {
	assert.Equal(t, &payment.Payee{
		Method: 6, Denomination: payment.Denomination{Symbol: "USDC", Network: "BASE"},
		Address: sellerWallet, Amount: "50",
	}, given(t, hiredOnChain).Agreement().Payee)

	offered := steps{onChain, offer}
	withNoChain := hireWith(func(c *market.Choice) { c.Router = payment.Router{} })
	attempts{
		{"with no chain", offered, withNoChain, "ROUTER_NOT_CONFIGURED"},
		{"with no method", offered, hireWith(func(c *market.Choice) { c.Method = 0 }), "invalid payoutMethodId"},
		{"in another currency", steps{onChain, quote("1 ETH")}, hire, "invalid bidId"},
		{"in credits, with no chain", states["offered"], withNoChain, "claimed"},
	}.run(t)
}

func TestRejectOffer(t *testing.T) {
	fromEachState(t, rejectOffer, outcomes{
		"offered":                       "open",
		"hired hire_delivered revising": "OFFER_CLOSED",
		otherwise:                       "FIRST_CLAIM_TASK",
	})
	fromEachState(t, as(provider, rejectOffer), outcomes{otherwise: "FORBIDDEN"})
	assert.Equal(t, "invalid reason", given(t, fixedBudget, offer).try(rejectOfferFor(text(2001))))
	assert.Equal(t, "Too dear", given(t, fixedBudget, offer, rejectOffer).Offer.Reason)
}

func TestRollBack(t *testing.T) {
	fromEachState(t, rollBack, outcomes{"hired": "open", "claimed": "FIRST_CLAIM_TASK", otherwise: "TASK_NOT_CLAIMED"})
	fromEachState(t, as(provider, rollBack), outcomes{otherwise: "FORBIDDEN"})
	assert.Equal(t, []string{
		"contract claimed>released: rolled_back by agent_1",
		"task claimed>open: rolled_back by agent_1",
	}, given(t, fixedBudget, offer, hire, rollBack).moves())
}
