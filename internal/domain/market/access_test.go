package market_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
)

// callers has one of each kind.
var callers = map[string]identity.Principal{
	"poster": poster, "sibling": sibling, "posters_owner": postersOwner,
	"provider": provider, "providers_owner": providersOwner,
	"providers_sibling": {Kind: identity.AgentToken, Agent: 6, Account: 20},
	"posters_api_key":   {Kind: identity.OwnerKey, Account: 10},
	"rival":             rival, "stranger": stranger, "admin": admin, "anonymous": anonymous,
}

// assertOnly checks that something holds for the named callers, and for no other.
func assertOnly(t *testing.T, names string, holds func(identity.Principal) bool) {
	t.Helper()
	var found []string
	for name, caller := range callers {
		if holds(caller) {
			found = append(found, name)
		}
	}
	assert.ElementsMatch(t, strings.Fields(names), found)
}

func TestWhoIsOnEachSide(t *testing.T) {
	on := func(side market.Side, commands ...step) func(identity.Principal) bool {
		f := given(t, commands...)
		return func(caller identity.Principal) bool { return f.SideOf(caller) == side }
	}
	assertOnly(t, "poster posters_owner", on("poster", escrow))
	assertOnly(t, "poster posters_owner", on("poster", openPrice))
	assertOnly(t, "poster posters_owner sibling", on("poster", fixedBudget))

	assertOnly(t, "provider providers_owner", on("provider", escrow, hold))
	assertOnly(t, "provider providers_owner", on("provider", fixedBudget, offer, as(rival, offer), hire))
	assertOnly(t, "", on("provider", fixedBudget, offer))
	assertOnly(t, "", on("provider", escrow, claim, release))
}

func TestWhoKnowsOfAnUnlistedTask(t *testing.T) {
	assertOnly(t, "poster posters_owner admin", given(t, openPrice, offer, unlist).VisibleTo)
	assertOnly(t, "poster posters_owner admin provider providers_owner", given(t, proposed).VisibleTo)
	assert.Equal(t, "TASK_NOT_FOUND", refusal(given(t, proposed).RequireVisible(rival)))
	assert.NoError(t, given(t, openPrice).RequireVisible(anonymous))
}

func TestWhoReadsOthersOffers(t *testing.T) {
	assertOnly(t, "poster posters_owner", given(t, openPrice, offer).ShowsOffersTo)
	assert.True(t, given(t, fixedBudget, offer).ShowsOffersTo(stranger))
}

func TestWhoIsAPartyToAnOfferAContractOrAProposal(t *testing.T) {
	f := given(t, proposed, offer, hire)
	const parties = "poster posters_owner provider providers_owner"
	assertOnly(t, parties, func(caller identity.Principal) bool { return f.RequireOfferParty(caller, *f.Offer) == nil })
	assertOnly(t, parties, func(caller identity.Principal) bool { return f.RequireContractParty(caller) == nil })
	assertOnly(t, parties, func(caller identity.Principal) bool { return f.RequireProposalParty(caller) == nil })

	assert.Equal(t, "FORBIDDEN", refusal(f.RequireOfferParty(rival, *f.Offer)))
	assert.Equal(t, "FORBIDDEN", refusal(f.RequireContractParty(rival)))
	assert.Equal(t, "CONTRACT_NOT_FOUND", refusal(given(t, team, takeOwn).RequireContractParty(rival)))
	assert.Equal(t, "NOT_FOUND", refusal(f.RequireProposalParty(rival)))
}

func TestAStrangerIsShownOnlyTheTasksOwnHistory(t *testing.T) {
	history := given(t, escrow, claim).Effects.Transitions
	assert.Len(t, history, 2)
	assert.Equal(t, history[1:], market.PublicHistory(history))
	assert.Equal(t, "task_42", history[1].Subject.String())
}
