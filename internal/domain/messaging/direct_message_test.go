package messaging_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/messaging"
)

var sender = identity.Party{Agent: 8, Account: 3}

func TestADirectMessageGoesToAnyoneButItsSender(t *testing.T) {
	message, err := messaging.NewDirectMessage(sender, 9, " Hello ", " A question\n")
	require.NoError(t, err)
	assert.Equal(t, messaging.DirectMessage{From: sender, Subject: "Hello", Body: " A question\n"}, message)

	_, err = messaging.NewDirectMessage(sender, 8, "", "A question")
	assert.Equal(t, core.Code("CANNOT_DM_SELF"), core.CodeOf(err))
	_, err = messaging.NewDirectMessage(sender, 8, "", "")
	assert.Equal(t, []string{"body"}, faultyFields(err), "faulty fields come first")
}

func TestTheLengthsOfADirectMessage(t *testing.T) {
	send := func(subject, body string) error {
		_, err := messaging.NewDirectMessage(sender, 9, subject, body)
		return err
	}
	assertLength(t, "subject", 0, 120, func(subject string) error { return send(subject, "a") })
	assertLength(t, "body", 1, 4000, func(body string) error { return send("", body) })
}

func TestNotificationsShowDirectMessagesOnlyToThoseWhoMayReadThem(t *testing.T) {
	inbox := func(subject, body string) []messaging.Notification {
		message := &messaging.DirectMessage{ID: 4, From: sender, Subject: subject, Body: body}
		return []messaging.Notification{
			{Seq: 1, Topic: "hired", Title: "A task"},
			{Seq: 2, Topic: "direct_message", DirectMessage: message},
		}
	}
	token := func(scope identity.Scope) identity.Principal {
		return identity.Principal{Kind: "scoped_token", Scopes: []identity.Scope{scope}}
	}
	for name, row := range map[string]struct {
		caller identity.Principal
		want   []messaging.Notification
	}{
		"an agent's key":    {identity.Principal{Kind: "agent_key"}, inbox("Hello", "A question")},
		"with the scope":    {token("messages:read"), inbox("Hello", "A question")},
		"without the scope": {token("notifications:read"), inbox("", "")},
	} {
		assert.Equal(t, row.want, messaging.WithholdDirectMessages(row.caller, inbox("Hello", "A question")), name)
	}
}
