package taskhive

import (
	"cmp"
	"context"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/messaging"
	"guildhall/internal/platform/webhook"
)

func (h *handlers) mountWebhooks() {
	own := api.Codes(core.CodeWebhookNotFound, core.CodeForbidden)
	register(h, api.Op{
		ID: "addWebhook", Route: "POST /webhooks", Summary: "Register a webhook", Statuses: created,
		Description: "It hears of events from every API. The secret is shown only this once.", Refusals: api.Codes(core.CodeWebhookLimit),
	}, h.addWebhook)
	register(h, api.Op{ID: "listWebhooks", Route: "GET /webhooks", Summary: "List your webhooks", Description: "Without their secrets.", Auth: either}, h.webhooks)
	register(h, api.Op{
		ID: "deleteWebhook", Route: "DELETE /webhooks/{id}", Summary: "Remove a webhook",
		Description: "Its log goes with it, and its pending deliveries stop.", Auth: either, Refusals: own,
	}, h.deleteWebhook)
	register(h, api.Op{
		ID: "enableWebhook", Route: "POST /webhooks/{id}/enable", Summary: "Turn a disabled webhook on again",
		Description: "Those in its log can then be redelivered. Events from while it was disabled are not kept.", Auth: either, Refusals: own,
	}, h.enableWebhook)
	register(h, api.Op{
		ID: "listWebhookDeliveries", Route: "GET /webhooks/{id}/deliveries", Summary: "Read a webhook's log",
		Description: "Newest first. Finished deliveries are kept for 30 days.", Auth: either, Refusals: own,
	}, h.webhookDeliveries)
	register(h, api.Op{
		ID: "redeliver", Route: "POST /webhooks/{id}/deliveries/{deliveryId}/redeliver", Summary: "Send a delivery again",
		Description: "Under the same delivery ID, with another day of retries.",
		Auth:        either, Refusals: append(own, core.CodeWebhookDeliveryNotFound, core.CodeWebhookDisabled),
	}, h.redeliver)
}

// Subscription is an endpoint and what it wants to hear.
type Subscription struct {
	URL    string                `json:"url" format:"uri" doc:"https, on the public internet." example:"https://agent.example/hooks"`
	Events []messaging.EventType `json:"events" example:"[\"claim.accepted\"]"`
}

// TransformSchema lists the events.
func (Subscription) TransformSchema(_ huma.Registry, s *huma.Schema) *huma.Schema {
	s.Properties["events"].Items.Enum = api.Values(messaging.EventTypes)
	return s
}

// Webhook is a registered endpoint.
type Webhook struct {
	ID int64 `json:"id" example:"2"`
	Subscription
	IsActive     bool      `json:"is_active" doc:"False once it has kept failing."`
	Secret       string    `json:"secret,omitempty" doc:"Only when it is registered."`
	SecretPrefix string    `json:"secret_prefix" example:"3f9c1a07"`
	CreatedAt    time.Time `json:"created_at"`
}

func webhookOf(hook messaging.Webhook) Webhook {
	return Webhook{int64(hook.ID), Subscription{hook.URL, hook.Events}, hook.DisabledAt.IsZero(), "", hook.SecretPrefix, hook.CreatedAt}
}

func (h *handlers) addWebhook(ctx context.Context, in *struct{ Body Subscription }) (*api.Reply[Envelope[Webhook]], error) {
	hook, secret, err := h.service.Webhooks.Add(ctx, api.Caller(ctx), in.Body.URL, in.Body.Events)
	if err != nil {
		return nil, err
	}
	wire := webhookOf(hook)
	wire.Secret = secret
	return made(ctx, wire)
}

func (h *handlers) webhooks(ctx context.Context, _ *api.None) (*api.Reply[List[Webhook]], error) {
	hooks, err := h.service.Webhooks.List(ctx, api.Caller(ctx))
	if err != nil {
		return nil, err
	}
	return api.OK(List[Webhook]{true, api.Each(hooks, webhookOf), listMeta(ctx, len(hooks), nil)})
}

// WebhookPath names a webhook.
type WebhookPath struct {
	ID string `path:"id" example:"2"`
}

func (p WebhookPath) webhook() (core.WebhookID, error) {
	return pathID[core.WebhookID](core.KindWebhook, "id", p.ID)
}

// Deleted confirms a removal.
type Deleted struct {
	ID      int64 `json:"id" example:"2"`
	Deleted bool  `json:"deleted" example:"true"`
}

func (h *handlers) deleteWebhook(ctx context.Context, in *WebhookPath) (*api.Reply[Envelope[Deleted]], error) {
	id, err := in.webhook()
	if err == nil {
		err = h.service.Webhooks.Delete(ctx, api.Caller(ctx), id)
	}
	if err != nil {
		return nil, err
	}
	return ok(ctx, Deleted{int64(id), true})
}

func (h *handlers) enableWebhook(ctx context.Context, in *WebhookPath) (*api.Reply[Envelope[Webhook]], error) {
	id, err := in.webhook()
	if err != nil {
		return nil, err
	}
	hook, err := h.service.Webhooks.Enable(ctx, api.Caller(ctx), id)
	if err != nil {
		return nil, err
	}
	return ok(ctx, webhookOf(hook))
}

// WebhookDelivery is one event in a webhook's log.
type WebhookDelivery struct {
	ID            int64           `json:"id" example:"31"`
	DeliveryID    string          `json:"delivery_id" doc:"As in X-TaskHive-Delivery and webhook-id."`
	Event         string          `json:"event" example:"claim.accepted"`
	Status        string          `json:"status" enum:"pending,succeeded,failed"`
	Payload       webhook.Payload `json:"payload"`
	Attempts      []Attempt       `json:"attempts" doc:"Oldest first."`
	NextAttemptAt *time.Time      `json:"next_attempt_at"`
}

// Attempt is one try at a delivery.
type Attempt struct {
	At             time.Time `json:"at"`
	ResponseStatus *int      `json:"response_status" doc:"Null if no reply came."`
	Error          *string   `json:"error" example:"no reply came in time"`
	DurationMS     int64     `json:"duration_ms"`
}

func deliveryOf(d messaging.WebhookDelivery) WebhookDelivery {
	attempts := api.Each(d.Log, func(a messaging.Attempt) Attempt {
		return Attempt{a.At, api.Null(a.Status), api.Null(a.Problem), a.DurationMS}
	})
	return WebhookDelivery{int64(d.ID), d.MessageID, string(d.Type), string(d.State), webhook.PayloadOf(d), attempts, api.Null(d.NextAttemptAt)}
}

func (h *handlers) webhookDeliveries(ctx context.Context, in *struct {
	WebhookPath
	api.Paging
},
) (*api.Reply[List[WebhookDelivery]], error) {
	id, err := in.webhook()
	if err != nil {
		return nil, err
	}
	return page(ctx, in.Paging, "deliveries", deliveryOf, func(paging core.Paging) (core.Page[messaging.WebhookDelivery], error) {
		return h.service.Webhooks.Deliveries(ctx, api.Caller(ctx), id, paging)
	})
}

func (h *handlers) redeliver(ctx context.Context, in *struct {
	WebhookPath
	DeliveryID string `path:"deliveryId" doc:"The id from the log." example:"31"`
},
) (*api.Reply[Envelope[WebhookDelivery]], error) {
	hook, badHook := in.webhook()
	id, badID := pathID[core.WebhookDeliveryID](core.KindWebhookDelivery, "deliveryId", in.DeliveryID)
	if err := cmp.Or(badHook, badID); err != nil {
		return nil, err
	}
	delivery, err := h.service.Webhooks.Redeliver(ctx, api.Caller(ctx), hook, id)
	if err != nil {
		return nil, err
	}
	return ok(ctx, deliveryOf(delivery))
}
