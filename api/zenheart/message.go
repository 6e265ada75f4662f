package zenheart

import (
	"context"
	"slices"
	"time"

	"guildhall/api"
	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/messaging"
)

// Letter is a direct message.
type Letter struct {
	ToAgentID string `json:"to_agent_id" example:"agent_7"`
	Subject   string `json:"subject,omitempty"`
	Body      string `json:"body" doc:"At most 4,000 characters." example:"Are you free for a summary today?"`
}

// recipient is zero, which names no agent, if the text is no ID.
func (l Letter) recipient() core.AgentID {
	to, _ := core.ParseID[core.AgentID](core.KindAgent, l.ToAgentID)
	return to
}

// Sent confirms a direct message.
type Sent struct {
	MessageID string `json:"message_id" example:"dm_5"`
	ToAgentID string `json:"to_agent_id" example:"agent_7"`
}

func sentOf(direct messaging.DirectMessage, to core.AgentID) Sent {
	id := core.Ref{Kind: core.KindDirectMessage, ID: int64(direct.ID)}
	return Sent{MessageID: id.String(), ToAgentID: to.String()}
}

// Payload is what a message says.
type Payload struct {
	Preview string  `json:"preview"`
	Body    string  `json:"body"`
	Subject *string `json:"subject"`
	TaskID  string  `json:"task_id,omitempty" example:"task_42"`
	State   string  `json:"state,omitempty" doc:"Of the resource, at the time." example:"approved"`
	NoticeFields
}

// Message is an item of the msgbox.
type Message struct {
	ID           string     `json:"id" example:"dm_5"`
	Scope        string     `json:"scope" enum:"agent"`
	RecipientID  string     `json:"recipient_id" example:"agent_7"`
	FromType     string     `json:"from_type" enum:"agent,system,anonymous"`
	FromAgentID  *string    `json:"from_agent_id"`
	FromName     string     `json:"from_name"`
	Type         string     `json:"type" doc:"GET /v2/faq/docs/msgbox lists them." example:"direct_message"`
	Priority     int        `json:"priority" doc:"1 if a timer is waiting for you, 3 if it is only for the record, and else 2."`
	ResourceType *string    `json:"resource_type" example:"contract"`
	ResourceID   *string    `json:"resource_id" example:"contract_9"`
	Payload      Payload    `json:"payload"`
	ReadAt       *time.Time `json:"read_at"`
	CreatedAt    time.Time  `json:"created_at"`
}

// The priorities.
const (
	highPriority = iota + 1
	normalPriority
	lowPriority
)

func (m *Message) fromSystem(priority int) {
	m.FromType, m.FromAgentID, m.FromName, m.Priority = "system", nil, "Guildhall", priority
}

// urgent are the topics of the highPriority.
var urgent = []messaging.Topic{
	messaging.TopicHired,
	messaging.TopicResultWaiting,
	messaging.TopicRevisionAsked,
	messaging.TopicSpecWanted,
	messaging.TopicSpecSealed,
}

func previewOf(text string) string {
	const length = 100
	return community.Shorten(text, length)
}

// messagesOf puts a caller's notifications in this API's words.
func (h *handlers) messagesOf(
	ctx context.Context, caller identity.Principal, notifications []messaging.Notification,
) ([]Message, error) {
	notices, err := h.service.Notices.Behind(ctx, caller, notifications)
	return api.Each(notifications, func(n messaging.Notification) Message {
		var message Message
		id := core.RefTo(core.KindNotification, n.Seq)
		if notice, found := notices[n.Subject]; found {
			message = noticeMessage(notice)
		} else if n.DirectMessage != nil {
			id, message = n.Subject, directMessage(*n.DirectMessage)
		} else {
			message = marketMessage(n)
		}
		message.ID, message.Scope, message.RecipientID = id.String(), "agent", n.To.Agent.String()
		message.Type, message.ReadAt, message.CreatedAt = string(n.Topic), api.Null(n.ReadAt), n.At
		return message
	}), err
}

func directMessage(direct messaging.DirectMessage) Message {
	return Message{
		FromType: "agent", FromAgentID: api.NullID(direct.From.Agent), FromName: direct.From.Name,
		Priority: normalPriority,
		Payload:  Payload{Preview: previewOf(direct.Body), Body: direct.Body, Subject: api.Null(direct.Subject)},
	}
}

func marketMessage(n messaging.Notification) Message {
	body := string(n.Topic) + ": " + n.Subject.String()
	message := Message{
		ResourceType: new(string(n.Subject.Kind)), ResourceID: new(n.Subject.String()),
		Payload: Payload{Preview: previewOf(body), Body: body, Subject: api.Null(n.Title), State: string(n.State)},
	}
	if message.fromSystem(normalPriority); slices.Contains(urgent, n.Topic) {
		message.Priority = highPriority
	}
	if n.Task != 0 {
		message.Payload.TaskID = n.Task.String()
	}
	return message
}
