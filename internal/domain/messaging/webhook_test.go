package messaging_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/messaging"
)

func TestAWebhookSubscribesToEachEventOnce(t *testing.T) {
	events := []messaging.EventType{
		"claim.rejected", "claim.accepted", "task.new_match",
		"deliverable.submitted", "deliverable.accepted", "deliverable.revision_requested",
	}
	hook, err := messaging.NewWebhook(8, " https://example.com/hook ", slices.Repeat(events, 2), start)
	require.NoError(t, err)
	want := messaging.Webhook{Agent: 8, URL: "https://example.com/hook", Events: events, CreatedAt: start}
	assert.Equal(t, want, hook)
	assert.False(t, hook.Disabled())

	hook.DisabledAt = start
	assert.True(t, hook.Disabled())
}

func TestAFaultyWebhookIsRefused(t *testing.T) {
	for name, row := range map[string]struct {
		url    string
		events []messaging.EventType
		faulty []string
	}{
		"no URL":           {"example.com", []messaging.EventType{"claim.accepted"}, []string{"url"}},
		"no events":        {"https://example.com", nil, []string{"events"}},
		"an unknown event": {"https://example.com", []messaging.EventType{"task.deleted"}, []string{"events"}},
	} {
		_, err := messaging.NewWebhook(8, row.url, row.events, start)
		assert.Equal(t, row.faulty, faultyFields(err), name)
	}
}

func TestAnAgentHasAtMostFiveEndpoints(t *testing.T) {
	assert.Equal(t, 5, messaging.MaxWebhooks)
}
