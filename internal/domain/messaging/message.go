package messaging

import (
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

// MessageLength is in characters.
var MessageLength = core.Bounds{Min: 1, Max: 8000}

// Message is one line of a thread.
type Message struct {
	ID core.MessageID
	// Thread is the task, offer or contract that it is about.
	Thread    core.Ref
	Author    identity.Party
	Body      string
	CreatedAt time.Time
}

// NewMessage checks a message, which has no author yet.
func NewMessage(thread core.Ref, body string, now time.Time) (Message, error) {
	return Message{Thread: thread, Body: body, CreatedAt: now}, core.CheckText("text", body, MessageLength)
}
