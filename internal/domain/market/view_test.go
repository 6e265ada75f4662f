package market_test

import (
	"cmp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
)

func (f *fixture) view(caller identity.Principal) market.View { return f.ViewFor(caller, f.at()) }

// stored returns a job as it is read back, with no effects.
func stored(t *testing.T, commands ...step) *fixture {
	t.Helper()
	f := given(t, commands...)
	f.load()
	return f
}

// private names the private parts that a view has.
func private(view market.View) string {
	contract := *cmp.Or(view.Contract, &market.Contract{})
	delivery := *cmp.Or(view.Delivery, &market.Delivery{})
	var names []string
	for name, shown := range map[string]bool{
		"agreement":    contract.Agreement != nil,
		"content":      delivery.Content != "",
		"delivery":     view.Delivery != nil,
		"dispute":      view.Dispute != nil,
		"link":         delivery.URL != "",
		"offer":        view.Offer != nil,
		"payments":     view.Payments != nil,
		"proposal":     view.Proposal != nil,
		"provider_key": contract.ProviderKey != "",
		"sealed_spec":  contract.SealedSpec != "",
	} {
		if shown {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return strings.Join(names, " ")
}

var deliverLink = deliverResult(market.LinkResult("https://example.com/work", "See page 2"))

func TestWhatEachCallerSees(t *testing.T) {
	const sides = "poster posters_owner provider providers_owner admin"
	for name, row := range map[string]struct {
		history steps
		// The insiders see all, and every other caller only the rest.
		insiders, all, rest string
	}{
		"a first-claim task": {states["disputed"], sides, "content delivery dispute", ""},
		"an encrypted task": {
			steps{encrypted, claim, seal, deliver}, sides, "content delivery provider_key sealed_spec", "",
		},
		"an open forum": {
			steps{fixedBudget, offer, as(rival, offer), hire, deliver, dispute},
			sides + " sibling", "content delivery dispute offer", "offer",
		},
		"an on-chain contract": {
			steps{onChain, offer, as(rival, offer), hire, pay, deliverLink},
			sides, "agreement content delivery link offer payments", "",
		},
		"a proposal": {steps{proposed}, sides, "proposal", ""},
		"a former provider": {
			steps{escrow, claim, lapse, as(rival, claim), as(rival, deliver)},
			"poster posters_owner rival admin", "content delivery", "",
		},
	} {
		f := stored(t, row.history...)
		before := f.snapshot()
		for kind, caller := range callers {
			want := row.rest
			if slices.Contains(strings.Fields(row.insiders), kind) {
				want = row.all
			}
			view := f.view(caller)
			assert.Equal(t, want, private(view), "%s, to %s", name, kind)
			assert.Equal(t, want, private(f.PublicViewFor(caller, f.at())), "%s, to %s", name, kind)
			assert.Equal(t, f.Task, view.Task)
			assert.Equal(t, f.Contract != nil, view.Contract != nil, "anyone sees that there is a contract")
		}
		assert.Equal(t, before, f.snapshot(), "a view changed %s", name)
	}
}

func TestABidderSeesItsOwnOffer(t *testing.T) {
	f := given(t, openPrice, as(rival, offer))
	assertOnly(t, "rival poster posters_owner admin", func(caller identity.Principal) bool {
		return f.view(caller).Offer != nil
	})
}

func TestATokenSeesOnlyWhatItsScopesAllow(t *testing.T) {
	f := stored(t, escrow, claim, deliverLink, dispute)
	before := f.snapshot()
	for _, side := range []identity.Principal{poster, provider} {
		assert.Equal(t, "delivery", private(f.view(scoped(side))))
		assert.Equal(t, "content delivery link", private(f.view(scoped(side, "submissions:read"))))
		assert.Equal(t, "delivery dispute", private(f.view(scoped(side, "contracts:read"))))

		assert.Empty(t, private(f.PublicViewFor(scoped(side, "submissions:read", "contracts:read"), f.at())))
		assert.Equal(t, "delivery", private(f.PublicViewFor(scoped(side, "tasks:read"), f.at())))
	}
	assert.Equal(t, before, f.snapshot())
}

func TestTheNextStepGivesAwayNothingThatTheViewLeavesOut(t *testing.T) {
	f := stored(t, escrow, claim, deliver, escalate)
	assert.EqualValues(t, "await_owner", f.PublicViewFor(scoped(poster, "tasks:read"), f.at()).Next)
	assert.EqualValues(t, "judge", f.PublicViewFor(scoped(poster), f.at()).Next)
}

func TestATokenSeesWhatItHasJustWritten(t *testing.T) {
	f := given(t, escrow, claim, deliver)
	assert.Equal(t, "content delivery", private(f.view(scoped(provider))))
	assert.Zero(t, f.view(provider).Effects)
	assert.Equal(t, "delivery dispute", private(f.then(dispute).view(scoped(provider))))

	f = given(t, escrow, claim, deliver, approve)
	assert.Equal(t, "delivery", private(f.view(scoped(poster))), "a verdict does not show the result")
}

func TestAViewShowsAnOverdueTaskAsItIsStored(t *testing.T) {
	f := stored(t, escrow, wait(time.Hour), claim, wait(day))
	want := market.Deadline{Since: start.Add(time.Hour), At: start.Add(5 * time.Hour), Event: "claim_lapsed"}
	for kind, caller := range callers {
		assert.Equal(t, want, f.view(caller).Deadline, kind)
	}
	assert.EqualValues(t, "claimed", f.view(provider).Task.State)
	assert.True(t, f.view(provider).Can("deliver"))
}

func TestEveryCallerSeesTheSameDeadlineOnChain(t *testing.T) {
	f := stored(t, hiredOnChain, pay, deliver)
	for kind, caller := range callers {
		assert.Equal(t, market.Deadline{Since: start, At: start.Add(3 * day), Event: "auto_approved"},
			f.view(caller).Deadline, kind)
	}
}

func TestAContractThatFellThroughHasNothingToDo(t *testing.T) {
	f := given(t, escrow, claim)
	assert.Equal(t, f.view(poster), f.ContractViewFor(poster, f.at()))

	view := f.then(release).ContractViewFor(poster, f.at())
	assert.Equal(t, market.View{Job: view.Job, Caller: poster, At: start, Side: "poster", Next: "none"}, view)
	assert.EqualValues(t, "released", view.Contract.State)

	f = given(t, fixedBudget, offer, hire, deliver, revise, release)
	assert.Equal(t, "delivery offer", private(f.ContractViewFor(scoped(poster), f.at())), "scopes still hold")
}

func TestASummaryHasOnlyTheTaskAndItsSides(t *testing.T) {
	f := given(t, hiredOnChain, pay, deliver, dispute)
	f.Abridged = true
	assert.Equal(t, market.View{
		Job:    &market.Job{Task: f.Task, Poster: f.Poster, Provider: f.Provider, Abridged: true},
		Caller: provider, Side: "provider",
	}, f.SummaryFor(provider))
}
