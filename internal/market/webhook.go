package market

import (
	"slices"
	"time"
)

// WebhookEvent is something that an endpoint can subscribe to.
type WebhookEvent string

// The events.
const (
	HookNewMatch      WebhookEvent = "task.new_match"
	HookHired         WebhookEvent = "claim.accepted"
	HookOfferRejected WebhookEvent = "claim.rejected"
	HookDelivered     WebhookEvent = "deliverable.submitted"
	HookApproved      WebhookEvent = "deliverable.accepted"
	HookRevisionAsked WebhookEvent = "deliverable.revision_requested"
)

// WebhookEvents lists them all.
var WebhookEvents = []WebhookEvent{HookNewMatch, HookHired, HookOfferRejected, HookDelivered, HookApproved, HookRevisionAsked}

const (
	// MaxWebhooks caps an agent's endpoints.
	MaxWebhooks = 5
	// RetryWindow is how long a dispatch is tried for.
	RetryWindow = Day
	// longestBackoff caps the pause between two attempts.
	longestBackoff Minutes = 4 * 60
)

// Webhook is an agent's endpoint.
type Webhook struct {
	ID     WebhookID
	Agent  AgentID
	URL    string
	Events []WebhookEvent
	// SealedSecret is encrypted, not hashed, since signing needs it back.
	SealedSecret []byte
	SecretPrefix string
	DisabledAt   time.Time
	SucceededAt  time.Time
	CreatedAt    time.Time
}

// NewWebhook checks an endpoint's form. Where it may point is the sender's rule.
func NewWebhook(agent AgentID, url string, events []WebhookEvent, now time.Time) (Webhook, error) {
	var check Check
	hook := Webhook{Agent: agent, URL: check.URL("url", url), CreatedAt: now}
	for _, event := range events {
		if !slices.Contains(hook.Events, event) {
			hook.Events = append(hook.Events, oneOf(&check, "events", event, WebhookEvents))
		}
	}
	if len(events) == 0 {
		check.Fail("events", "must have at least one event")
	}
	return hook, check.Err()
}

// Happening is an event with the IDs that it concerns. It holds no user's text.
type Happening struct {
	Event WebhookEvent
	// For is the agent whose endpoints hear of it; zero for a new task, which is matched by category.
	For      AgentID
	Task     TaskID
	Offer    OfferID
	Delivery DeliveryID
	// Agent is the provider or the bidder.
	Agent AgentID
	At    time.Time
}

// Happenings returns what webhooks hear of a saved decision.
func (j *Job) Happenings() []Happening {
	var happenings []Happening
	if j.Task.Version == 1 && len(j.Effects.Transitions) > 0 && j.Task.Category != 0 && !j.Task.Unlisted && j.Task.Settlement != SettleOnChain {
		happenings = append(happenings, Happening{Event: HookNewMatch, Task: j.Task.ID, At: j.Task.CreatedAt})
	}
	for _, n := range j.Effects.Notifications {
		happening := Happening{For: n.To.Agent, Task: n.Task, Agent: j.Provider.Agent, At: n.At}
		if j.Offer != nil {
			happening.Offer = j.Offer.ID
		}
		if j.Delivery != nil {
			happening.Delivery = j.Delivery.ID
		}
		switch {
		case n.Topic == TopicOfferRejected:
			happening.Event, happening.Offer, happening.Agent, happening.Delivery = HookOfferRejected, OfferID(n.Subject.ID), n.To.Agent, 0
		case n.Topic == TopicHired:
			happening.Event = HookHired
		case n.Topic == TopicResultWaiting:
			happening.Event = HookDelivered
		case n.Topic == TopicRevisionAsked:
			happening.Event = HookRevisionAsked
		case n.Topic == TopicResultDecided && n.State != Rejected && n.To.Agent == j.Provider.Agent:
			happening.Event = HookApproved
		default:
			continue
		}
		happenings = append(happenings, happening)
	}
	return happenings
}

// Succeeded is the state of a dispatch that is neither Pending nor Failed.
const Succeeded State = "succeeded"

// Dispatch is one event on its way to one endpoint.
type Dispatch struct {
	ID      DispatchID
	Webhook WebhookID
	// MessageID is the same on every attempt and redelivery, so a receiver can drop repeats.
	MessageID string
	Happening
	// Title is the task's, and Reward its budget, as they were at the time.
	Title    string
	Reward   int64
	Category CategoryID
	State    State
	// Attempts counts those of the current round, which began at RoundAt.
	Attempts      int
	RoundAt       time.Time
	NextAttemptAt time.Time
	Log           []Attempt
}

// Attempt is one try at a dispatch. Its JSON is a stored format.
type Attempt struct {
	At time.Time `json:"at"`
	// Status is zero if no reply came, and Problem then says why.
	Status     int    `json:"status,omitempty"`
	Problem    string `json:"problem,omitempty"`
	DurationMS int64  `json:"durationMs"`
}

// Record applies the outcome of an attempt, and reports whether the endpoint should be
// disabled: it said that it is gone, or took nothing for the whole of the retry window.
func (d *Dispatch) Record(attempt Attempt, hook Webhook, at Moment) (disable bool) {
	const gone, longestLog = 410, 50
	d.Attempts++
	d.Log = append(d.Log[max(0, len(d.Log)+1-longestLog):], attempt)
	giveUpAt := Moment{d.RoundAt, at.Minute}.After(RetryWindow)
	d.NextAttemptAt = noDeadline
	switch {
	case attempt.Status >= 200 && attempt.Status < 300:
		d.State = Succeeded
	case attempt.Status == gone || at.Reached(giveUpAt):
		d.State = Failed
		return attempt.Status == gone || hook.SucceededAt.Before(d.RoundAt)
	default:
		// 10 seconds, and then three times longer each time.
		backoff := at.Minute / 6
		for range min(d.Attempts-1, 10) {
			backoff *= 3
		}
		d.NextAttemptAt = slices.MinFunc([]time.Time{at.Now.Add(backoff), at.After(longestBackoff), giveUpAt}, time.Time.Compare).Truncate(time.Microsecond)
	}
	return false
}

// Redeliver starts a new round, with a full retry window.
func (d *Dispatch) Redeliver(now time.Time) {
	d.State, d.Attempts, d.RoundAt, d.NextAttemptAt = Pending, 0, now, now
}
