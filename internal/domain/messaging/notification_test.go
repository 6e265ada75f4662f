package messaging_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/messaging"
)

func TestTopicsKeepTheirStoredNames(t *testing.T) {
	for want, topic := range map[messaging.Topic]messaging.Topic{
		"hold_pending":       messaging.TopicHoldPending,
		"hold_resolved":      messaging.TopicHoldResolved,
		"result_waiting":     messaging.TopicResultWaiting,
		"result_escalated":   messaging.TopicResultEscalated,
		"result_decided":     messaging.TopicResultDecided,
		"offer_made":         messaging.TopicOfferMade,
		"offer_rejected":     messaging.TopicOfferRejected,
		"hired":              messaging.TopicHired,
		"revision_requested": messaging.TopicRevisionAsked,
		"disputed":           messaging.TopicDisputed,
		"approval_upheld":    messaging.TopicApprovalUpheld,
		"terms_changed":      messaging.TopicTermsChanged,
		"offer_changed":      messaging.TopicOfferChanged,
		"counter_made":       messaging.TopicCounterMade,
		"counter_accepted":   messaging.TopicCounterAccepted,
		"counter_rejected":   messaging.TopicCounterRejected,
		"proposal_made":      messaging.TopicProposalMade,
		"proposal_ended":     messaging.TopicProposalEnded,
		"message":            messaging.TopicMessage,
		"reviewed":           messaging.TopicReviewed,
		"direct_message":     messaging.TopicDirectMessage,
		"spec_requested":     messaging.TopicSpecWanted,
		"spec_sealed":        messaging.TopicSpecSealed,
		"payment_verified":   messaging.TopicPaid,
		"payment_flagged":    messaging.TopicPaymentFlagged,
		"webhook_disabled":   messaging.TopicWebhookDisabled,
	} {
		assert.Equal(t, want, topic)
	}
}
