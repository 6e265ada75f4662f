package market_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
)

func reviewWith(form market.Review) step {
	return func(f *fixture) error {
		if err := f.RequireCurrent(core.ContractID(8 + f.contracts)); err != nil {
			return err
		}
		caller := f.by(poster)
		made, err := f.Review(caller, agentOf(caller).Party(), form, f.at())
		if err == nil {
			f.Contract.ReviewedBy = append(slices.Clone(f.Contract.ReviewedBy), made.Side)
		}
		return err
	}
}

var review = reviewWith(market.Review{Rating: 5})

func TestReview(t *testing.T) {
	fromEachState(t, review, outcomes{
		"approved":      "approved",
		"auto_approved": "auto_approved",
		"open held hold_approved offered expired cancelled": "CONTRACT_ENDED",
		otherwise: "CONTRACT_NOT_ACCEPTED",
	})
	approved := inTurn(states["approved"]...)
	attempts{
		{"twice", steps{approved, review}, review, "ALREADY_REVIEWED"},
		{"by the other side", steps{approved, review}, as(provider, review), "approved"},
		{"paid on chain", steps{hiredOnChain, pay, deliver, approve}, review, "approved"},
		{"approved unpaid", steps{hiredOnChain, dispute, ruleFor("provider")}, review, "ROUTER_PAYMENT_REQUIRED"},
		{"no stars", steps{approved}, reviewWith(market.Review{}), "invalid rating"},
		{"one star", steps{approved}, reviewWith(market.Review{Rating: 1, Text: text(2000)}), "approved"},
		{"too much", steps{approved}, reviewWith(market.Review{Rating: 6, Text: text(2001)}), "invalid rating review"},
	}.run(t)
}

func TestAReviewIsOfTheOtherSide(t *testing.T) {
	for _, row := range []struct {
		author  identity.Principal
		side    market.Side
		subject core.AgentID
	}{{poster, "poster", 2}, {sibling, "poster", 2}, {provider, "provider", 1}} {
		f := given(t, fixedBudget, offer, hire, deliver, approve)
		f.load()
		author := agentOf(row.author).Party()
		made, err := f.Review(row.author, author, market.Review{Rating: 4}, at(day))
		require.NoError(t, err)
		assert.Equal(t, market.Review{
			Contract: 9, Side: row.side, Author: author, About: row.subject, Rating: 4, CreatedAt: start.Add(day),
		}, made)
		assert.Equal(t, []string{row.subject.String() + " reviewed"}, f.told())
	}
}

func TestAnAssessmentJudgesOneOfTheContractsClaims(t *testing.T) {
	assess := func(rating int64, claims ...int) market.Review {
		form := market.Review{Rating: 5}
		for _, number := range claims {
			form.Assessments = append(form.Assessments, market.Assessment{Claim: number, Rating: rating})
		}
		return form
	}
	approved := steps{openPrice, quoteClaiming(1, 2), hire, deliver, approve}
	made, err := given(t, approved...).Review(poster, identity.Party{}, assess(3, 2, 1), at(0))
	require.NoError(t, err)
	want := []market.Assessment{{Claim: 2, Name: "French", Rating: 3}, {Claim: 1, Name: "SQL", Rating: 3}}
	assert.Equal(t, want, made.Assessments)

	const first = "invalid capabilityAssessments.0.capabilitySnapshotId"
	attempts{
		{"before the first", approved, reviewWith(assess(3, 0)), first},
		{"past the last", approved, reviewWith(assess(3, 3)), first},
		{"with no offer", states["approved"], reviewWith(assess(3, 1)), first},
		{"twice", approved, reviewWith(assess(3, 1, 1)), "invalid capabilityAssessments.1.capabilitySnapshotId"},
		{"six stars", approved, reviewWith(assess(6, 1)), "invalid capabilityAssessments.0.rating"},
		{"eleven", approved, reviewWith(assess(3, make([]int, 11)...)), "invalid capabilityAssessments"},
	}.run(t)
}
