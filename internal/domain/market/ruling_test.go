package market_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/market"
)

func TestADisputeThatNobodyDecidesEndsByItself(t *testing.T) {
	delivered, byPoster := inTurn(escrow, claim, deliver), as(poster, dispute)
	noRevisions := fixedBudgetWith(func(d *market.FixedBudgetDraft) { d.Revisions = new(int64(0)) })
	for name, row := range map[string]struct {
		given     steps
		state     string
		transfers int
	}{
		"by the poster, over a result":            {steps{delivered, byPoster}, "auto_approved", 1},
		"by a provider, over its own":             {steps{delivered, dispute}, "open", 0},
		"a provider that is suspended":            {steps{delivered, byPoster, suspendProvider}, "open", 0},
		"a rejection stands, and refunds nothing": {steps{delivered, reject, dispute}, "rejected", 0},
		"changes were asked for, and not made":    {append(states["revising"], dispute), "open", 0},
		"the last delivery was turned down":       {steps{noRevisions, offer, hire, deliver, refer}, "rejected", 0},
		"nothing was delivered":                   {append(states["hired"], dispute), "open", 0},
	} {
		f := given(t, row.given...)
		assert.Equal(t, map[bool]time.Duration{true: 3 * day, false: 14 * day}[name == "by a provider, over its own"],
			f.due(), name)
		assert.Equal(t, row.state, f.try(lapse), name)
		assert.Len(t, f.Effects.Transfers, row.transfers, name)
		assert.Equal(t, "No admin ruled in time", f.Dispute.Ruling, name)
	}
}

func TestADisputedApprovalMovesNoMoneyWhateverComesOfIt(t *testing.T) {
	for name, approved := range map[string]steps{
		"escrow":        states["approved"],
		"by its timer":  states["auto_approved"],
		"the platform":  {free, claim, deliver, approve},
		"with a fee":    {fixedBudget, offer, hire, deliver, approve},
		"an open price": {openPrice, offer, hire, deliver, approve},
		"on chain":      {hiredOnChain, deliver, pay, approve},
	} {
		was := given(t, approved...).Task.State
		for _, end := range []struct {
			by   step
			want string
		}{
			{ruleFor("provider"), "approved"},
			{ruleFor("poster"), "rejected"},
			{ruleFor(market.Reopen), "invalid winner"},
			{lapse, string(was)},
			{takeDown, "disputed"},
		} {
			f := given(t, approved...).then(dispute)
			assert.True(t, f.ApprovalStands(), name)
			assert.Equal(t, was, f.Task.ShownState(), name)
			assert.Equal(t, 14*day, f.due()-f.elapsed, name)
			assert.Equal(t, end.want, f.try(end.by), name)
			assert.Equal(t, end.want != "rejected", f.ApprovalStands(), name)
			assert.Empty(t, f.Effects.Transfers, name)
			assert.Empty(t, f.WebhookEvents(), name)
		}
	}
	assert.Empty(t, given(t, escrow, claim, deliver, approve, dispute, lapse).Dispute.Winner)
}

func TestWhatTheSidesAreToldOfARulingOnPaidWork(t *testing.T) {
	upheld := []string{"agent_1 approval_upheld", "agent_2 approval_upheld"}
	for _, row := range []struct {
		by    step
		shown string
		told  []string
	}{
		{lapse, "auto_approved", upheld},
		{ruleFor("provider"), "approved", upheld},
		{ruleFor("poster"), "rejected", []string{"agent_1 result_decided", "agent_2 result_decided"}},
	} {
		f := given(t, states["auto_approved"]...).then(dispute, row.by)
		assert.EqualValues(t, row.shown, f.Task.ShownState())
		assert.Equal(t, row.told, f.told())
	}
}

func TestReopening(t *testing.T) {
	f := given(t, escrow, claim, deliver, dispute, ruleFor(market.Reopen))
	assert.Equal(t, []string{
		"contract disputed>released: dispute_resolved by admin", "task disputed>open: dispute_resolved by admin",
	}, f.moves())
	assert.Empty(t, f.Effects.Transfers, "the escrow stays with the task")
	assert.Equal(t, "disputed", f.then(as(rival, claim), as(rival, deliver)).try(as(poster, dispute)))
	settled := given(t, escrow, claim, deliver, reject, dispute)
	assert.Equal(t, "invalid winner", settled.try(ruleFor(market.Reopen)))
}

func TestTakingDown(t *testing.T) {
	fromEachState(t, takeDown, outcomes{
		"approved": "approved", "auto_approved": "auto_approved", "rejected": "rejected", "expired": "expired",
		otherwise: "cancelled",
	})
	f := given(t, escrow, claim, deliver, dispute, takeDown)
	assert.True(t, f.Task.Unlisted)
	assert.True(t, f.Refunded())
	assert.False(t, f.Dispute.ResolvedAt.IsZero())
	assert.Equal(t, "disputed", given(t, escrow, claim, deliver, reject, dispute).try(takeDown))
}

func TestASuspendedProviderIsPaidOnlyByARuling(t *testing.T) {
	waiting := steps{escrow, claim, deliver, suspendProvider}
	attempts{
		{"its poster approves", waiting, approve, "PAYOUT_STOPPED"},
		{"its poster rejects", waiting, reject, "rejected"},
		{"its timer fires", waiting, lapse, "disputed"},
		{"an admin rules", append(waiting, lapse), ruleFor("provider"), "approved"},
	}.run(t)
}
