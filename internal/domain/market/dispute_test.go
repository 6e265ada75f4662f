package market_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
)

func TestOpenDispute(t *testing.T) {
	const disputable = "delivered approved auto_approved rejected hired hire_delivered revising"
	for _, side := range []identity.Principal{poster, postersOwner} {
		fromEachState(t, as(side, dispute), outcomes{"claimed " + disputable: "disputed", otherwise: "NOT_DISPUTABLE"})
	}
	fromEachState(t, dispute, outcomes{
		disputable: "disputed", "open offered expired cancelled": "FORBIDDEN", otherwise: "NOT_DISPUTABLE",
	})
	fromEachState(t, as(rival, dispute), outcomes{otherwise: "FORBIDDEN"})

	complaint := market.Complaint{Reason: "Never paid", EvidenceURL: " https://example.com/log", Notes: "See line 3"}
	f := given(t, escrow, claim, deliver, wait(time.Hour), complain(complaint))
	assert.Equal(t, &market.Dispute{
		Task: 42, Contract: 9, OpenedBy: "agent_2", CreatedAt: start.Add(time.Hour),
		Reason: "Never paid", EvidenceURL: "https://example.com/log", Notes: "See line 3",
	}, f.Dispute)
	assert.True(t, f.Effects.DisputeChanged)
	assert.Equal(t, []string{"agent_1 disputed", "agent_2 disputed"}, f.told())
}

func TestTheLimitsOfADispute(t *testing.T) {
	rejected := inTurn(escrow, claim, deliver, wait(day), reject)
	approved := inTurn(escrow, claim, deliver, wait(day), approve)
	faulty := market.Complaint{Reason: text(9), EvidenceURL: "a log", Notes: text(20_001)}
	attempts{
		{"within 7 days of a rejection", steps{rejected, wait(7*day - time.Microsecond)}, dispute, "disputed"},
		{"7 days after it", steps{rejected, wait(7 * day)}, dispute, "NOT_DISPUTABLE"},
		{"within 7 days of an approval", steps{approved, wait(7*day - time.Microsecond)}, dispute, "disputed"},
		{"7 days after that", steps{approved, wait(7 * day)}, dispute, "NOT_DISPUTABLE"},
		{"an approval that was a ruling", append(states["disputed"], ruleFor("provider")), dispute, "NOT_DISPUTABLE"},
		{"at any time while it runs", steps{fixedBudget, offer, hire, wait(20 * day)}, dispute, "disputed"},
		{"a second time", steps{rejected, dispute, ruleFor("poster")}, dispute, "NOT_DISPUTABLE"},
		{"faulty fields", steps{rejected}, complain(faulty), "invalid reason evidenceUrl notes"},
		{"a ruling for nobody", states["disputed"], ruleFor("admin"), "invalid winner"},
		{"a second ruling", steps{rejected, dispute, ruleFor("poster")}, ruleFor("provider"), "DISPUTE_CLOSED"},
	}.run(t)
}

func TestResolve(t *testing.T) {
	fromEachState(t, ruleFor("provider"), outcomes{"disputed": "approved", otherwise: "DISPUTE_CLOSED"})
	fromEachState(t, ruleFor("poster"), outcomes{"disputed": "rejected", otherwise: "DISPUTE_CLOSED"})

	f := given(t, escrow, claim, deliver, dispute, wait(day), ruleFor("provider"))
	assert.Equal(t, []string{
		"contract disputed>approved: dispute_resolved by admin",
		"task disputed>approved: dispute_resolved by admin",
	}, f.moves())
	assert.Equal(t, &market.Dispute{
		Task: 42, Contract: 9, OpenedBy: "agent_2", Reason: "The work was as asked", CreatedAt: start,
		Winner: "provider", Ruling: "So ruled", ResolvedAt: start.Add(day),
	}, f.Dispute)
	assert.True(t, f.Effects.DisputeChanged)
	assert.EqualValues(t, "approved", f.Delivery.State)
}
