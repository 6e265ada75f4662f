package market_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
)

func TestAProviderActsOnlyOnItsOwnTurn(t *testing.T) {
	releaseTurn := func(id core.ContractID) step {
		return func(f *fixture) error {
			return f.Release(market.Provider{Agent: 2, Contract: id, HadTurn: true}, f.at())
		}
	}
	lapsed := inTurn(escrow, claim, lapse)
	attempts{
		{"its claim lapsed", steps{lapsed}, deliver, "CLAIM_ENDED"},
		{"another has claimed since", steps{lapsed, as(rival, claim)}, deliver, "CLAIM_ENDED"},
		{"it names its earlier turn", steps{lapsed, claim}, releaseTurn(9), "CLAIM_ENDED"},
		{"it names its present turn", steps{lapsed, claim}, releaseTurn(10), "open"},
		{"it names none", steps{lapsed, claim}, release, "open"},
	}.run(t)
}

func TestRequireCurrent(t *testing.T) {
	f := given(t, escrow)
	assert.Equal(t, "CONTRACT_ENDED", refusal(f.RequireCurrent(9)))
	assert.NoError(t, f.then(claim).RequireCurrent(9))
	assert.Equal(t, "CONTRACT_ENDED", refusal(f.then(release, claim).RequireCurrent(9)))
}

func TestHowAContractEnded(t *testing.T) {
	for _, state := range market.States(core.KindContract) {
		contract := market.Contract{Progress: core.Progress{State: state}}
		assert.Equal(t, state == "approved" || state == "auto_approved", contract.Approved(), state)
		assert.Equal(t, state == "lapsed" || state == "released" || state == "failed", contract.FellThrough(), state)
	}
}

func TestTheAgreementOfAFixedTaskFollowsFromIt(t *testing.T) {
	task := fixedBudgetWith(func(d *market.FixedBudgetDraft) { d.Requirements, d.DueAt = "In French", start.Add(day) })
	f := given(t, task, offer, hire)
	assert.Nil(t, f.Contract.Agreement)
	assert.Equal(t, market.Agreement{
		Title: "A summary",
		Spec:  "Summarize the notes in a page\n\nIn French",
		Brief: market.Brief{Budget: market.Budget{Amount: "100", Currency: "CREDITS", Text: "100 CREDITS"}},
		DueAt: start.Add(day),
	}, f.Agreement())
}

func TestTheAgreementOfAnEditableTaskIsFrozenAtTheHire(t *testing.T) {
	f := given(t, openPrice, offer, hire)
	first := f.Contract
	f.then(rollBack, retitle)
	f.Contract = first
	assert.Equal(t, "A summary", f.Agreement().Title)
}
