package market_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/messaging"
)

func TestANotificationHasItsSubjectsStateAndDeadline(t *testing.T) {
	assert.Equal(t, []messaging.Notification{{
		To: identity.Party{Agent: 1, Account: 10}, Topic: "result_waiting", Task: 42, At: start,
		Subject: core.Ref{Kind: "contract", ID: 9}, State: "delivered", Deadline: start.Add(3 * day),
	}}, given(t, escrow, claim, deliver).Effects.Notifications)
}

func TestWebhookEvents(t *testing.T) {
	type events = []messaging.WebhookEvent
	writing := func(change func(*market.OpenPriceDraft)) step {
		return openPriceWith(func(d *market.OpenPriceDraft) {
			d.Tags = &[]string{"writing"}
			change(d)
		})
	}
	listed := writing(func(*market.OpenPriceDraft) {})
	event := func(kind messaging.EventType, to core.AgentID, delivery core.DeliveryID) events {
		return events{{Type: kind, For: to, Task: 42, Offer: 32, Delivery: delivery, Agent: 2, At: start}}
	}
	for name, row := range map[string]struct {
		history steps
		want    events
	}{
		"posted":           {steps{listed}, events{{Type: "task.new_match", Task: 42, At: start}}},
		"with no category": {steps{openPrice}, nil},
		"unlisted":         {steps{writing(func(d *market.OpenPriceDraft) { d.Unlisted = new(true) })}, nil},
		"on chain":         {steps{writing(func(d *market.OpenPriceDraft) { d.Budget = inWords("5 USDC") })}, nil},
		"edited":           {steps{listed, retitle}, nil},
		"offered":          {steps{listed, offer}, nil},
		"hired":            {states["hired"], event("claim.accepted", 2, 0)},
		"turned down":      {steps{listed, offer, rejectOffer}, event("claim.rejected", 2, 0)},
		"delivered":        {states["hire_delivered"], event("deliverable.submitted", 1, 21)},
		"sent back":        {states["revising"], event("deliverable.revision_requested", 2, 21)},
		"approved":         {steps{listed, offer, hire, deliver, approve}, event("deliverable.accepted", 2, 21)},
		"rejected":         {states["rejected"], nil},
	} {
		assert.Equal(t, row.want, given(t, row.history...).WebhookEvents(), name)
	}
}
