package market_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func comment(f *fixture) error {
	_, err := f.Comment(f.by(poster), "How long?", f.at())
	return err
}

func discussOffer(f *fixture) error {
	_, err := f.DiscussOffer(f.by(poster), f.providersOffer(), "How long?", f.at())
	return err
}

func discussContract(f *fixture) error {
	_, err := f.DiscussContract(f.by(poster), "How long?", f.at())
	return err
}

func TestWhenAThreadIsOpen(t *testing.T) {
	const closed = "THREAD_CLOSED"
	fromEachState(t, as(rival, comment), outcomes{
		"open offered":       "open",
		"held hold_approved": "held",
		otherwise:            closed,
	})
	fromEachState(t, as(provider, comment), outcomes{
		"open offered":       "open",
		"held hold_approved": "held",
		"hired":              "claimed",
		"hire_delivered":     "delivered",
		"revising":           "revising",
		otherwise:            closed,
	})
	blank := func(f *fixture) error {
		_, err := f.Comment(rival, " ", f.at())
		return err
	}
	attempts{
		{"a forum that has ended", steps{fixedBudget, offer, hire, deliver, approve}, comment, closed},
		{"a hire with no forum", steps{openPrice, offer, hire}, comment, closed},
		{"the target of a proposal", steps{proposed}, as(provider, comment), "open"},
		{"once it has responded", steps{proposed, offer}, as(provider, comment), "open"},
		{"once it has declined", steps{proposed, declineProposal}, as(provider, comment), "PROPOSAL_NOT_PENDING"},
		{"a blank comment", steps{escrow}, blank, "invalid text"},
		{"an accepted offer", states["hired"], discussOffer, closed},
		{"a disputed contract", states["disputed"], discussContract, "disputed"},
		{"paid work", states["approved"], discussContract, closed},
		{"paid work in dispute", steps{escrow, claim, deliver, approve, dispute}, discussContract, "disputed"},
		{"a rejection in dispute", steps{escrow, claim, deliver, reject, dispute}, discussContract, "disputed"},
		{"after the dispute", steps{escrow, claim, deliver, approve, dispute, lapse}, discussContract, closed},
		{"a contract that has ended", states["rejected"], discussContract, closed},
	}.run(t)
}

func TestAMessageTellsTheOtherParty(t *testing.T) {
	toPoster, toProvider := []string{"agent_1 message"}, []string{"agent_2 message"}
	assert.Empty(t, given(t, escrow, comment).told())
	assert.Equal(t, toPoster, given(t, escrow, as(rival, comment)).told())
	assert.Equal(t, toProvider, given(t, proposed, comment).told())
	assert.Equal(t, toProvider, given(t, fixedBudget, offer, hire, comment).told())
	assert.Equal(t, toProvider, given(t, fixedBudget, offer, discussOffer).told())
	assert.Equal(t, toPoster, given(t, fixedBudget, offer, as(provider, discussOffer)).told())
	assert.Equal(t, toProvider, given(t, escrow, claim, discussContract).told())
}
