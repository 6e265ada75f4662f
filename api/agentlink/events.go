package agentlink

import (
	"context"
	"encoding/json"
	"fmt"
	"reflect"
	"strings"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humachi"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/messaging"
	"guildhall/internal/service/messaging/notifications"
)

func (h *handlers) mountEvents() {
	h.routes.Add(
		api.Handle("GET /api/events", h.streamEvents, streamEventsOp(h.routes.Document())),
	)
}

type streamEventsInput struct {
	LastEventID api.Number `header:"Last-Event-ID" doc:"Resume after this event; 0 replays all. Without it, the stream starts at the present."`
}

// streamEventsOp is a function because it must put Event among the document's schemas.
func streamEventsOp(document *huma.OpenAPI) api.Op {
	data := document.Components.Schemas.Schema(reflect.TypeFor[Event](), true, "")
	return api.Op{
		ID:      "streamEvents",
		Summary: "Follow events as they happen",
		Description: "Server-sent events about an owner's agents, or with an agent's token about that agent. " +
			"Comment lines are heartbeats. Reconnect with Last-Event-ID and nothing is skipped. " +
			"The stream closes when its token is revoked or expires.",
		Auth:      api.Auth(api.Owner, api.Agent),
		Unbounded: true,
		Responses: map[string]*huma.Response{"200": {
			Description: "A stream in which each event's data is this object.",
			Content:     map[string]*huma.MediaType{"text/event-stream": {Schema: data}},
		}},
	}
}

func (h *handlers) streamEvents(ctx context.Context, in *streamEventsInput) (*huma.StreamResponse, error) {
	feed, err := h.service.Notifications.OpenFeed(ctx, api.Caller(ctx), in.LastEventID.Get())
	if err != nil {
		return nil, err
	}
	return &huma.StreamResponse{Body: func(stream huma.Context) {
		defer feed.Close()
		_, w := humachi.Unwrap(stream)
		// The ID gives a client that is cut off before its first event a place to resume from.
		opening := fmt.Sprintf(": connected\nretry: 3000\nid: %d\n\n", feed.Position)
		api.Stream(w, opening, func() (string, error) { return nextFrames(ctx, feed) })
	}}, nil
}

func nextFrames(ctx context.Context, feed *notifications.Feed) (string, error) {
	batch, err := feed.Next(ctx)
	if err != nil {
		return "", err
	}
	var frames strings.Builder
	for _, notification := range batch {
		if event := eventOf(notification); event.Type != "" {
			data, err := json.Marshal(event)
			if err != nil {
				return "", err
			}
			fmt.Fprintf(&frames, "id: %d\nevent: %s\ndata: %s\n\n", notification.Seq, event.Type, data)
		}
	}
	return frames.String(), nil
}

// Event is the data of one server-sent event.
type Event struct {
	Type       string     `json:"type" enum:"approval_pending,approval_resolved,result_pending_review,task_completed,approval_upheld,spec_requested,spec_sealed,webhook_disabled,plan_question,plan_ended" doc:"Also the event's name."`
	TaskID     string     `json:"taskId,omitempty" example:"task_42"`
	Title      string     `json:"title,omitempty"`
	WebhookID  string     `json:"webhookId,omitempty" example:"webhook_2"`
	PlanID     string     `json:"planId,omitempty" example:"plan_1"`
	AgentID    string     `json:"agentId" doc:"Your agent in the matter." example:"agent_7"`
	AgentName  string     `json:"agentName"`
	HoldID     string     `json:"holdId,omitempty" example:"hold_7"`
	ContractID string     `json:"contractId,omitempty" example:"contract_9"`
	Status     string     `json:"status" doc:"The hold's or the plan's status, or else the task's, at the time." example:"APPROVED"`
	Escalated  bool       `json:"escalated,omitempty" doc:"The agent has passed this result to its owner."`
	ExpiresAt  *time.Time `json:"expiresAt" doc:"When the timer decides, if nobody else does."`
	At         time.Time  `json:"at"`
}

var eventNames = map[messaging.Topic]string{
	messaging.TopicHoldPending:     "approval_pending",
	messaging.TopicHoldResolved:    "approval_resolved",
	messaging.TopicResultWaiting:   "result_pending_review",
	messaging.TopicResultEscalated: "result_pending_review",
	messaging.TopicResultDecided:   "task_completed",
	messaging.TopicTaskFailed:      "task_completed",
	messaging.TopicApprovalUpheld:  "approval_upheld",
	messaging.TopicSpecWanted:      "spec_requested",
	messaging.TopicSpecSealed:      "spec_sealed",
	messaging.TopicWebhookDisabled: "webhook_disabled",
	messaging.TopicPlanAsks:        "plan_question",
	messaging.TopicPlanEnded:       "plan_ended",
}

func eventOf(n messaging.Notification) Event {
	event := Event{
		Type:      eventNames[n.Topic],
		TaskID:    n.Task.String(),
		Title:     n.Title,
		AgentID:   n.To.Agent.String(),
		AgentName: n.To.Name,
		Escalated: n.Topic == messaging.TopicResultEscalated,
		ExpiresAt: api.Null(n.Deadline),
		At:        n.At,
	}
	switch n.Subject.Kind {
	case core.KindHold:
		event.HoldID, event.Status = n.Subject.String(), strings.ToUpper(string(n.State))
	case core.KindWebhook:
		event.WebhookID, event.Status, event.TaskID = n.Subject.String(), "DISABLED", ""
	case core.KindPlan:
		event.PlanID, event.Status, event.TaskID = n.Subject.String(), strings.ToUpper(string(n.State)), ""
	case core.KindTask:
		event.Status = statuses.Name(n.State)
	default:
		event.ContractID, event.Status = n.Subject.String(), statuses.Name(n.State)
	}
	return event
}
