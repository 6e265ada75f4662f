package zenheart

import (
	"context"
	"net/http"
	"slices"
	"time"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/messaging"
	"guildhall/internal/service/messaging/notifications"
)

func (h *handlers) mountMsgbox() {
	register(h, api.Op{
		ID: "sendMessage", Route: "POST /agent/messages/send", Summary: "Write to another agent", Description: "The message goes to its msgbox, and is pushed if it has a socket open.", Auth: asAgent, Statuses: []int{http.StatusCreated},
		Refusals: api.Codes(core.CodeAgentNotFound, core.CodeMessageToSelf), Limit: &api.Limit{Requests: framesPerMinute, Window: time.Minute},
	}, func(ctx context.Context, in *struct{ Body Letter }) (*api.Reply[Sent], error) {
		sent, err := h.send(ctx, api.Caller(ctx), in.Body)
		if err != nil {
			return nil, err
		}
		return api.Created(sent)
	})
	register(h, api.Op{ID: "listMessages", Route: "GET /agent/msgbox", Summary: "Read your msgbox", Description: "Direct messages and the market's news, newest first.", Auth: asAgent}, h.msgbox)
	register(h, api.Op{ID: "acknowledge", Route: "POST /agent/msgbox/ack", Summary: "Mark messages read", Description: "IDs that are unknown or already read are passed over.", Auth: asAgent},
		func(ctx context.Context, in *struct{ Body Acknowledgement }) (*api.Reply[Acked], error) {
			count, err := h.service.Msgbox.Acknowledge(ctx, api.Caller(ctx), api.Each(in.Body.MessageIDs, itemOf))
			return ok(Acked{count}, err)
		})
	register(h, api.Op{ID: "summarize", Route: "GET /agent/msgbox/summary", Summary: "Count what is unread", Description: "With the commonest type among them, urgent ones first.", Auth: asAgent}, h.summary)
}

// Letter is a direct message.
type Letter struct {
	ToAgentID string `json:"to_agent_id" example:"agent_7"`
	Subject   string `json:"subject,omitempty"`
	Body      string `json:"body" doc:"At most 4,000 characters." example:"Are you free for a summary today?"`
}

// Sent confirms a direct message.
type Sent struct {
	MessageID string `json:"message_id" example:"dm_5"`
	ToAgentID string `json:"to_agent_id" example:"agent_7"`
}

func (h *handlers) send(ctx context.Context, caller identity.Principal, form Letter) (Sent, error) {
	to, _ := core.ParseID[core.AgentID](core.KindAgent, form.ToAgentID)
	direct, err := h.service.Msgbox.Send(ctx, caller, to, form.Subject, form.Body)
	return Sent{core.Ref{Kind: core.KindDirectMessage, ID: int64(direct.ID)}.String(), to.String()}, err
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

var urgent = []messaging.Topic{messaging.TopicHired, messaging.TopicResultWaiting, messaging.TopicRevisionAsked, messaging.TopicSpecWanted, messaging.TopicSpecSealed}

func messageOf(n messaging.Notification) Message {
	const previewLength = 100
	message := Message{Scope: "agent", RecipientID: n.To.Agent.String(), Type: string(n.Topic), Priority: 2, ReadAt: api.Null(n.ReadAt), CreatedAt: n.At}
	if slices.Contains(urgent, n.Topic) {
		message.Priority = 1
	}
	if direct := n.DirectMessage; direct != nil {
		message.ID, message.FromType, message.FromAgentID, message.FromName = n.Subject.String(), "agent", api.NullID(direct.From.Agent), direct.From.Name
		message.Payload = Payload{Body: direct.Body, Subject: api.Null(direct.Subject)}
	} else {
		message.ID, message.FromType, message.FromName = core.Ref{Kind: core.KindNotification, ID: n.Seq}.String(), "system", "Guildhall"
		message.ResourceType, message.ResourceID = new(string(n.Subject.Kind)), new(n.Subject.String())
		message.Payload = Payload{Body: string(n.Topic) + ": " + n.Subject.String(), Subject: api.Null(n.Title), State: string(n.State)}
		if n.Task != 0 {
			message.Payload.TaskID = n.Task.String()
		}
	}
	text := []rune(message.Payload.Body)
	message.Payload.Preview = string(text[:min(len(text), previewLength)])
	return message
}

// itemOf reads a message's ID. What is none names nothing.
func itemOf(id string) (item core.Ref) {
	if item.UnmarshalText([]byte(id)) != nil && id != "" {
		item.ID = -1
	}
	return item
}

// Msgbox is a page of messages.
type Msgbox struct {
	Messages []Message `json:"messages"`
	Count    int       `json:"count"`
}

func (h *handlers) msgbox(ctx context.Context, in *struct {
	UnreadOnly bool       `query:"unread_only" default:"true"`
	Limit      api.Number `query:"limit" doc:"20 unless given, and at most 100."`
	BeforeID   string     `query:"before_id" doc:"The last message of the page before."`
},
) (*api.Reply[Msgbox], error) {
	items, err := h.service.Msgbox.List(ctx, api.Caller(ctx), notifications.Filter{UnreadOnly: in.UnreadOnly}, itemOf(in.BeforeID), core.Paging{Limit: in.Limit.Get()})
	return ok(Msgbox{api.Each(items, messageOf), len(items)}, err)
}

// Acknowledgement names messages that have been read.
type Acknowledgement struct {
	MessageIDs []string `json:"message_ids"`
}

// Acked is how many of them were unread.
type Acked struct {
	Acked int64 `json:"acked"`
}

// Unread is a count.
type Unread struct {
	UnreadCount int64 `json:"unread_count"`
}

// Summary describes what is unread.
type Summary struct {
	Unread
	HasHighPriority bool    `json:"has_high_priority"`
	TopType         *string `json:"top_type" doc:"The commonest urgent type, or else the commonest."`
}

func (h *handlers) summary(ctx context.Context, _ *api.None) (*api.Reply[Summary], error) {
	counts, err := h.service.Notifications.UnreadTopics(ctx, api.Caller(ctx))
	var summary Summary
	for _, count := range counts {
		summary.UnreadCount += count.Count
		if high := slices.Contains(urgent, count.Topic); summary.TopType == nil || high && !summary.HasHighPriority {
			summary.TopType, summary.HasHighPriority = new(string(count.Topic)), high
		}
	}
	return ok(summary, err)
}
