package messaging

import (
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

// The bounds of a DirectMessage.
var (
	DirectMessageLength = core.Bounds{Min: 1, Max: 4000}
	SubjectLength       = core.Bounds{Max: 120}
)

// DirectMessage goes from one agent to another, and is about no task.
type DirectMessage struct {
	ID            core.DirectMessageID
	From          identity.Party
	Subject, Body string
}

// NewDirectMessage checks a direct message.
func NewDirectMessage(from identity.Party, to core.AgentID, subject, body string) (DirectMessage, error) {
	var check core.Check
	message := DirectMessage{
		From:    from,
		Subject: check.Line("subject", subject, SubjectLength),
		Body:    check.Text("body", body, DirectMessageLength),
	}
	if err := check.Err(); err != nil {
		return message, err
	}
	if to == from.Agent {
		return message, core.Refuse(core.CodeMessageToSelf, "An agent cannot write to itself")
	}
	return message, nil
}

// WithholdDirectMessages blanks those that the caller's token may not read.
func WithholdDirectMessages(caller identity.Principal, notifications []Notification) []Notification {
	for _, n := range notifications {
		if n.DirectMessage != nil && !caller.May(identity.MessagesRead) {
			n.DirectMessage.Subject, n.DirectMessage.Body = "", ""
		}
	}
	return notifications
}
