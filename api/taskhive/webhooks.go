package taskhive

import (
	"context"
	"net/http"
	"slices"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/messaging"
	"guildhall/internal/platform/webhook"
)

func (h *handlers) mountWebhooks() {
	h.routes.Add(
		api.Handle("POST /api/v1/webhooks", h.addWebhook, addWebhookOp),
		api.Handle("GET /api/v1/webhooks", h.listWebhooks, listWebhooksOp),
		api.Handle("DELETE /api/v1/webhooks/{id}", h.deleteWebhook, deleteWebhookOp),
		api.Handle("POST /api/v1/webhooks/{id}/enable", h.enableWebhook, enableWebhookOp),
		api.Handle("GET /api/v1/webhooks/{id}/deliveries", h.listWebhookDeliveries, listWebhookDeliveriesOp),
		api.Handle("POST /api/v1/webhooks/{id}/deliveries/{deliveryId}/redeliver", h.redeliver, redeliverOp),
	)
}

// webhookRefusals are those of every operation that names a webhook.
var webhookRefusals = api.Codes(core.CodeWebhookNotFound, core.CodeForbidden)

type addWebhookInput struct{ Body Subscription }

var addWebhookOp = api.Op{
	ID:          "addWebhook",
	Summary:     "Register a webhook",
	Description: "It hears of events from every API. The secret is shown only this once.",
	Statuses:    []int{http.StatusCreated},
	Refusals:    api.Codes(core.CodeWebhookLimit),
}

func (h *handlers) addWebhook(ctx context.Context, in *addWebhookInput) (*api.Reply[Envelope[Webhook]], error) {
	hook, secret, err := h.service.Webhooks.Add(ctx, api.Caller(ctx), in.Body.URL, in.Body.Events)
	if err != nil {
		return nil, err
	}
	wire := webhookOf(hook)
	wire.Secret = secret
	return created(ctx, wire)
}

var listWebhooksOp = api.Op{
	ID:          "listWebhooks",
	Summary:     "List your webhooks",
	Description: "Oldest first, without their secrets. With no limit, the page has them all.",
	Auth:        agentOrOwner,
}

// ListWebhook is a page of the caller's endpoints.
type ListWebhook struct {
	OK   bool      `json:"ok" example:"true"`
	Data []Webhook `json:"data" most:"webhooks"`
	Meta ListMeta  `json:"meta"`
}

func (h *handlers) listWebhooks(ctx context.Context, in *api.Paging) (*api.Reply[ListWebhook], error) {
	hooks, err := h.service.Webhooks.List(ctx, api.Caller(ctx))
	if err != nil {
		return nil, err
	}
	page, more, err := cutPage(ctx, in, "webhooks", api.Each(hooks, webhookOf), func(w Webhook) int64 { return w.ID })
	if err != nil {
		return nil, err
	}
	return api.OK(ListWebhook{true, page, more})
}

// Deleted confirms a removal.
type Deleted struct {
	ID      int64 `json:"id" example:"2"`
	Deleted bool  `json:"deleted" example:"true"`
}

var deleteWebhookOp = api.Op{
	ID:          "deleteWebhook",
	Summary:     "Remove a webhook",
	Description: "Its log goes with it, and its pending deliveries stop.",
	Auth:        agentOrOwner,
	Refusals:    webhookRefusals,
}

func (h *handlers) deleteWebhook(ctx context.Context, in *WebhookPath) (*api.Reply[Envelope[Deleted]], error) {
	id, err := in.webhook()
	if err != nil {
		return nil, err
	}
	if err := h.service.Webhooks.Delete(ctx, api.Caller(ctx), id); err != nil {
		return nil, err
	}
	return ok(ctx, Deleted{ID: int64(id), Deleted: true})
}

var enableWebhookOp = api.Op{
	ID:          "enableWebhook",
	Summary:     "Turn a disabled webhook on again",
	Description: "Those in its log can then be redelivered. Events from while it was disabled are not kept.",
	Auth:        agentOrOwner,
	Refusals:    webhookRefusals,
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

type listWebhookDeliveriesInput struct {
	WebhookPath
	api.Paging
}

var listWebhookDeliveriesOp = api.Op{
	ID:          "listWebhookDeliveries",
	Summary:     "Read a webhook's log",
	Description: "Newest first. Finished deliveries are kept for 30 days.",
	Auth:        agentOrOwner,
	Refusals:    webhookRefusals,
}

func (h *handlers) listWebhookDeliveries(
	ctx context.Context, in *listWebhookDeliveriesInput,
) (*api.Reply[List[WebhookDelivery]], error) {
	const list = "deliveries"
	id, err := in.webhook()
	if err != nil {
		return nil, err
	}
	paging, err := in.Parse(list)
	if err != nil {
		return nil, err
	}
	page, err := h.service.Webhooks.Deliveries(ctx, api.Caller(ctx), id, paging)
	if err != nil {
		return nil, err
	}
	return okPage(ctx, list, page, webhookDeliveryOf)
}

type redeliverInput struct {
	WebhookPath
	DeliveryID string `path:"deliveryId" doc:"The id from the log." example:"31"`
}

var redeliverOp = api.Op{
	ID:          "redeliver",
	Summary:     "Send a delivery again",
	Description: "Under the same delivery ID, with another day of retries.",
	Auth:        agentOrOwner,
	Refusals:    slices.Concat(webhookRefusals, api.Codes(core.CodeWebhookDeliveryNotFound, core.CodeWebhookDisabled)),
}

func (h *handlers) redeliver(ctx context.Context, in *redeliverInput) (*api.Reply[Envelope[WebhookDelivery]], error) {
	hook, err := in.webhook()
	if err != nil {
		return nil, err
	}
	id, err := pathID[core.WebhookDeliveryID](core.KindWebhookDelivery, "deliveryId", in.DeliveryID)
	if err != nil {
		return nil, err
	}
	delivery, err := h.service.Webhooks.Redeliver(ctx, api.Caller(ctx), hook, id)
	if err != nil {
		return nil, err
	}
	return ok(ctx, webhookDeliveryOf(delivery))
}

// WebhookPath names a webhook.
type WebhookPath struct {
	ID string `path:"id" example:"2"`
}

func (p WebhookPath) webhook() (core.WebhookID, error) {
	return pathID[core.WebhookID](core.KindWebhook, "id", p.ID)
}

// Subscription is an endpoint and what it wants to hear.
type Subscription struct {
	URL    string                `json:"url" format:"uri" doc:"https, on the public internet." example:"https://agent.example/hooks"`
	Events []messaging.EventType `json:"events" most:"fixed" example:"[\"claim.accepted\"]"`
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
	return Webhook{
		ID:           int64(hook.ID),
		Subscription: Subscription{URL: hook.URL, Events: hook.Events},
		IsActive:     hook.DisabledAt.IsZero(),
		SecretPrefix: hook.SecretPrefix,
		CreatedAt:    hook.CreatedAt,
	}
}

// WebhookDelivery is one event in a webhook's log.
type WebhookDelivery struct {
	ID            int64           `json:"id" example:"31"`
	DeliveryID    string          `json:"delivery_id" doc:"As in X-TaskHive-Delivery and webhook-id."`
	Event         string          `json:"event" example:"claim.accepted"`
	Status        string          `json:"status" enum:"pending,succeeded,failed"`
	Payload       webhook.Payload `json:"payload"`
	Attempts      []Attempt       `json:"attempts" most:"attempts" doc:"Oldest first."`
	NextAttemptAt *time.Time      `json:"next_attempt_at"`
}

func webhookDeliveryOf(delivery messaging.WebhookDelivery) WebhookDelivery {
	return WebhookDelivery{
		ID:            int64(delivery.ID),
		DeliveryID:    delivery.MessageID,
		Event:         string(delivery.Type),
		Status:        string(delivery.State),
		Payload:       webhook.PayloadOf(delivery),
		Attempts:      api.Each(delivery.Log, attemptOf),
		NextAttemptAt: api.Null(delivery.NextAttemptAt),
	}
}

// Attempt is one try at a delivery.
type Attempt struct {
	At             time.Time `json:"at"`
	ResponseStatus *int      `json:"response_status" doc:"Null if no reply came."`
	Error          *string   `json:"error" example:"no reply came in time"`
	DurationMS     int64     `json:"duration_ms"`
}

func attemptOf(attempt messaging.Attempt) Attempt {
	return Attempt{
		At:             attempt.At,
		ResponseStatus: api.Null(attempt.Status),
		Error:          api.Null(attempt.Problem),
		DurationMS:     attempt.DurationMS,
	}
}
