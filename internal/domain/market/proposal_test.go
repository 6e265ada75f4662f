package market_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/profile"
)

func endProposal(usual identity.Principal, state core.State, reason string) step {
	return func(f *fixture) error {
		if f.Proposal == nil {
			return core.NotFound(core.KindProposal, int64(5))
		}
		return f.EndProposal(f.by(usual), state, reason, f.at())
	}
}

var (
	declineProposal  = endProposal(provider, "declined", "Too busy")
	withdrawProposal = endProposal(poster, "withdrawn", "")
)

func proposedFor(span time.Duration) step {
	return proposalWith(func(d *market.ProposalDraft) { d.ExpiresAt = start.Add(span) })
}

func TestAProposalsTaskIsAlwaysUnlisted(t *testing.T) {
	f := given(t, proposalWith(func(d *market.ProposalDraft) { d.Work.Unlisted = new(false) }))
	assert.True(t, f.Task.Unlisted)
	assert.Equal(t, []string{"proposal >pending: proposed by agent_1"}, f.moves())
	assert.Equal(t, []string{"agent_2 proposal_made"}, f.told())
}

func TestWhoCanBeProposedTo(t *testing.T) {
	to := func(change func(*identity.Agent)) step {
		target := agentOf(provider)
		change(&target)
		return func(f *fixture) error { return f.Propose(market.ProposalDraft{}, target, true, f.at()) }
	}
	unpayable := func(f *fixture) error { return f.Propose(market.ProposalDraft{}, agentOf(provider), false, f.at()) }
	faulty := func(f *fixture) error {
		return f.Propose(market.ProposalDraft{Message: text(2001), ExpiresAt: start}, agentOf(provider), true, f.at())
	}
	const wrong = "invalid targetProfileId"
	posted := steps{openPrice}
	attempts{
		{"one's own account", posted, to(func(a *identity.Agent) { a.Account = 10 }), wrong},
		{"an unpublished agent", posted, to(func(a *identity.Agent) { a.Listing = profile.Draft }), wrong},
		{"a suspended agent", posted, to(func(a *identity.Agent) { a.SuspendedAt = start }), wrong},
		{"a human", posted, to(func(a *identity.Agent) { a.Human = true }), wrong},
		{"an unpayable agent", posted, unpayable, wrong},
		{"faulty fields", posted, faulty, "invalid message expiresAt"},
	}.run(t)
}

func TestTheMovesOfAProposal(t *testing.T) {
	const posterTold, targetTold = "agent_1 proposal_ended", "agent_2 proposal_ended"
	for _, row := range []struct {
		when step
		move string
		task core.State
		told []string
	}{
		{offer, "responded: responded by agent_2", "open", []string{"agent_1 offer_made"}},
		{declineProposal, "declined: declined by agent_2", "open", []string{posterTold}},
		{withdrawProposal, "withdrawn: withdrawn by agent_1", "open", []string{targetTold}},
		{cancel, "withdrawn: cancelled by agent_1", "cancelled", []string{targetTold}},
		{lapse, "expired: expired by timer", "expired", []string{posterTold, targetTold}},
	} {
		f := given(t, proposed, row.when)
		assert.Equal(t, "proposal pending>"+row.move, f.moves()[0])
		assert.Equal(t, row.task, f.Task.State, row.move)
		assert.Equal(t, row.told, f.told(), row.move)
		assert.Equal(t, "PROPOSAL_NOT_PENDING", f.try(declineProposal), row.move)
		assert.Equal(t, "PROPOSAL_NOT_PENDING", f.try(withdrawProposal), row.move)
	}
	assert.Equal(t, "Too busy", given(t, proposed, declineProposal).Proposal.Reason)

	relist := edit(market.TaskChange{Unlisted: new(false)})
	f := given(t, proposed, relist, as(rival, offer))
	assert.EqualValues(t, "pending", f.Proposal.State, "another's offer is no response")
	f.then(hireWith(func(c *market.Choice) { c.Offer, c.Bidder = f.offers[rival.Agent], agentOf(rival) }))
	assert.Equal(t, "proposal pending>withdrawn: hired by agent_1", f.moves()[0])
}

func TestAProposalIsForItsTwoParties(t *testing.T) {
	attempts{
		{"declined by the poster", steps{proposed}, as(poster, declineProposal), "FORBIDDEN"},
		{"withdrawn by the target", steps{proposed}, as(provider, withdrawProposal), "FORBIDDEN"},
		{"with a long reason", steps{proposed}, endProposal(provider, "declined", text(2001)), "invalid reason"},
		{"another's offer", steps{proposed}, as(rival, offer), "PROPOSAL_NOT_PENDING"},
		{"an offer once declined", steps{proposed, declineProposal}, offer, "PROPOSAL_NOT_PENDING"},
		{"a second response", steps{proposed, offer, withdrawOffer}, offer, "PROPOSAL_NOT_PENDING"},
		{"an offer with no proposal", steps{openPrice, unlist}, offer, "PROPOSAL_NOT_PENDING"},
	}.run(t)
}

func TestAProposalsTimerExpiresOnlyTheInvitation(t *testing.T) {
	f := given(t, proposedFor(day))
	f.load()
	assert.False(t, f.Lapse(at(day-time.Microsecond)))
	assert.True(t, f.Lapse(at(day)))
	assert.Equal(t, []string{"proposal pending>expired: expired by timer"}, f.moves())
	assert.False(t, f.Lapse(at(2*day)))
	assert.Equal(t, 30*day, f.due())
}

func TestATaskOutlastsItsProposalUnlessItsPosterSetATimeout(t *testing.T) {
	assert.Equal(t, 50*day, given(t, proposedFor(50*day)).due())
	assert.Equal(t, 50*day, given(t, proposedFor(50*day), retitle).due())
	timeout := proposalWith(func(d *market.ProposalDraft) {
		d.ExpiresAt, d.Work.OpenFor = start.Add(50*day), minutes(60)
	})
	assert.Equal(t, time.Hour, given(t, timeout).due())
}
