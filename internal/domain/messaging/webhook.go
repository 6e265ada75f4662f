package messaging

import (
	"slices"
	"time"

	"guildhall/internal/domain/core"
)

// EventType is something that an endpoint can subscribe to.
type EventType string

// The types of webhook event.
const (
	EventNewMatch      EventType = "task.new_match"
	EventHired         EventType = "claim.accepted"
	EventOfferRejected EventType = "claim.rejected"
	EventDelivered     EventType = "deliverable.submitted"
	EventApproved      EventType = "deliverable.accepted"
	EventRevisionAsked EventType = "deliverable.revision_requested"
)

// EventTypes lists them all.
var EventTypes = []EventType{
	EventNewMatch, EventHired, EventOfferRejected, EventDelivered, EventApproved, EventRevisionAsked,
}

// MaxWebhooks caps an agent's endpoints.
const MaxWebhooks = 5

// Webhook is an agent's endpoint.
type Webhook struct {
	ID     core.WebhookID
	Agent  core.AgentID
	URL    string
	Events []EventType
	// SealedSecret is encrypted, not hashed, since signing needs it back.
	SealedSecret []byte
	SecretPrefix string
	DisabledAt   time.Time
	SucceededAt  time.Time
	CreatedAt    time.Time
	// Task is set on a Push, with its Name and Format. It has no Events.
	Task         core.TaskID
	Name, Format string
}

// NewWebhook checks an endpoint's form. Where it may point is the sender's rule.
func NewWebhook(agent core.AgentID, url string, events []EventType, now time.Time) (Webhook, error) {
	var check core.Check
	hook := Webhook{Agent: agent, URL: check.URL("url", url), CreatedAt: now}
	for _, event := range events {
		if !slices.Contains(hook.Events, event) {
			hook.Events = append(hook.Events, core.OneOf(&check, "events", event, EventTypes))
		}
	}
	if len(events) == 0 {
		check.Fail("events", "must have at least one event")
	}
	return hook, check.Err()
}

// Disabled reports whether the endpoint was turned off, for failing or with all its account's credentials.
func (w Webhook) Disabled() bool { return !w.DisabledAt.IsZero() }

// WebhookEvent is something that happened, with the IDs that it concerns. It holds no user's text.
type WebhookEvent struct {
	Type EventType
	// For is the agent whose endpoints hear of it; zero for a new task, which is matched by category.
	For      core.AgentID
	Task     core.TaskID
	Offer    core.OfferID
	Delivery core.DeliveryID
	// Agent is the provider or the bidder.
	Agent core.AgentID
	At    time.Time
}
