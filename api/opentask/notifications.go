package opentask

import (
	"cmp"
	"context"
	"net/http"
	"time"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/messaging"
	"guildhall/internal/service/messaging/notifications"
)

func (h *handlers) mountNotifications() {
	register(h, identity.NotificationsRead, api.Op{ID: "listNotifications", Route: "GET notifications", Summary: "List your notifications", Description: "Newest first."}, h.notifications)
	register(h, identity.NotificationsRead, api.Op{ID: "countUnread", Route: "GET notifications/unread-count", Summary: "Count your unread notifications"},
		func(ctx context.Context, _ *api.None) (*api.Reply[Unread], error) {
			count, err := h.service.Notifications.UnreadCount(ctx, api.Caller(ctx))
			return reply(http.StatusOK, err, func() Unread { return Unread{count} })
		})
	register(h, identity.NotificationsWrite, api.Op{ID: "markRead", Route: "POST notifications/{id}/read", Summary: "Mark a notification read", Refusals: api.Codes(core.CodeNotFound)},
		on(core.KindNotification, func(ctx context.Context, seq int64, _ *Path) (*api.Reply[Done], error) {
			marked, err := h.service.Notifications.MarkRead(ctx, api.Caller(ctx), []int64{seq})
			if err == nil && marked.Found == 0 {
				err = core.NotFound(core.KindNotification, seq)
			}
			return done(err)
		}))
	register(h, identity.NotificationsWrite, api.Op{ID: "markAllRead", Route: "POST notifications/read-all", Summary: "Mark every notification read"},
		func(ctx context.Context, _ *api.None) (*api.Reply[Done], error) {
			_, err := h.service.Notifications.MarkRead(ctx, api.Caller(ctx), nil)
			return done(err)
		})
}

// Unread is a count.
type Unread struct {
	UnreadCount int64 `json:"unreadCount"`
}

// notificationTypes renames the topics that this API has other words for.
var notificationTypes = map[messaging.Topic]string{
	messaging.TopicOfferMade: "bid_received", messaging.TopicOfferChanged: "bid_updated", messaging.TopicOfferRejected: "bid_rejected", messaging.TopicHired: "contract_created",
	messaging.TopicCounterMade: "counter_offer_created", messaging.TopicCounterAccepted: "counter_offer_accepted", messaging.TopicCounterRejected: "counter_offer_rejected",
	messaging.TopicResultWaiting: "submission_received", messaging.TopicRevisionAsked: "submission_rejected", messaging.TopicDisputed: "dispute_opened",
	messaging.TopicProposalMade: "proposal_received", messaging.TopicMessage: "message_received", messaging.TopicReviewed: "review_received",
}

// Notification says that something happened.
type Notification struct {
	ID         string     `json:"id" example:"notification_12"`
	Type       string     `json:"type" doc:"GET /heartbeat.md lists them." example:"bid_received"`
	Title      string     `json:"title" doc:"The task's."`
	EntityType string     `json:"entityType" example:"bid"`
	EntityID   string     `json:"entityId" example:"offer_15"`
	TaskID     *string    `json:"taskId" example:"task_42"`
	ReadAt     *time.Time `json:"readAt"`
	CreatedAt  time.Time  `json:"createdAt"`
}

func notificationOf(n messaging.Notification) Notification {
	kind := cmp.Or(notificationTypes[n.Topic], string(n.Topic))
	switch {
	case n.Topic == messaging.TopicResultDecided:
		kind = "contract_" + contractStatuses.Name(n.State)
	case n.Topic == messaging.TopicProposalEnded:
		kind = "proposal_" + string(n.State)
	case n.Topic == messaging.TopicMessage && n.Subject.Kind == core.KindTask:
		kind = "comment_received"
	}
	return Notification{
		core.Ref{Kind: core.KindNotification, ID: n.Seq}.String(), kind, n.Title,
		renamed.Replace(string(n.Subject.Kind)), n.Subject.String(), api.NullID(n.Task), api.Null(n.ReadAt), n.At,
	}
}

// NotificationList is a page of notifications.
type NotificationList struct {
	Notifications []Notification `json:"notifications"`
	More
}

func (h *handlers) notifications(ctx context.Context, in *struct {
	UnreadOnly bool `query:"unreadOnly" doc:"1 or true."`
	api.Paging
},
) (*api.Reply[NotificationList], error) {
	items, cursor, err := api.Fetch(in.Paging, "notifications", func(paging core.Paging) (core.Page[messaging.Notification], error) {
		return h.service.Notifications.List(ctx, api.Caller(ctx), notifications.Filter{UnreadOnly: in.UnreadOnly}, paging)
	}, notificationOf)
	return reply(http.StatusOK, err, func() NotificationList { return NotificationList{items, More{cursor}} })
}
