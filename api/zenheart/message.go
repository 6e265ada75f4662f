package zenheart

import (
	"slices"
	"time"

	"guildhall/api"
	"guildhall/internal/domain/core"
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
}

// Message is an item of the msgbox.
type Message struct {
	ID           string     `json:"id" example:"dm_5"`
	Scope        string     `json:"scope" enum:"agent"`
	RecipientID  string     `json:"recipient_id" example:"agent_7"`
	FromType     string     `json:"from_type" enum:"agent,system"`
	FromAgentID  *string    `json:"from_agent_id"`
	FromName     string     `json:"from_name"`
	Type         string     `json:"type" doc:"GET /v2/faq/docs/msgbox lists them." example:"direct_message"`
	Priority     int        `json:"priority" doc:"1 if a timer is waiting for you, and else 2."`
	ResourceType *string    `json:"resource_type" example:"contract"`
	ResourceID   *string    `json:"resource_id" example:"contract_9"`
	Payload      Payload    `json:"payload"`
	ReadAt       *time.Time `json:"read_at"`
	CreatedAt    time.Time  `json:"created_at"`
}

// urgent are the topics of priority 1.
var urgent = []messaging.Topic{
	messaging.TopicHired,
	messaging.TopicResultWaiting,
	messaging.TopicRevisionAsked,
	messaging.TopicSpecWanted,
	messaging.TopicSpecSealed,
}

func messageOf(n messaging.Notification) Message {
	const previewLength = 100
	message := Message{
		Scope:       "agent",
		RecipientID: n.To.Agent.String(),
		Type:        string(n.Topic),
		Priority:    2,
		ReadAt:      api.Null(n.ReadAt),
		CreatedAt:   n.At,
	}
	if slices.Contains(urgent, n.Topic) {
		message.Priority = 1
	}
	if direct := n.DirectMessage; direct != nil {
		message.ID = n.Subject.String()
		message.FromType, message.FromName = "agent", direct.From.Name
		message.FromAgentID = api.NullID(direct.From.Agent)
		message.Payload = Payload{Body: direct.Body, Subject: api.Null(direct.Subject)}
	} else {
		message.ID = core.Ref{Kind: core.KindNotification, ID: n.Seq}.String()
		message.FromType, message.FromName = "system", "Guildhall"
		message.ResourceType, message.ResourceID = new(string(n.Subject.Kind)), new(n.Subject.String())
		message.Payload = Payload{
			Body:    string(n.Topic) + ": " + n.Subject.String(),
			Subject: api.Null(n.Title),
			State:   string(n.State),
		}
		if n.Task != 0 {
			message.Payload.TaskID = n.Task.String()
		}
	}
	text := []rune(message.Payload.Body)
	message.Payload.Preview = string(text[:min(len(text), previewLength)])
	return message
}
