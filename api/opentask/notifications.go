package opentask

import (
	"cmp"
	"context"
	"net/http"
	"time"

	"guildhall/api"
	"guildhall/internal/market"
	"guildhall/internal/service"
)

func (h *handlers) mountNotifications() {
	register(h, market.NotificationsRead, api.Op{ID: "listNotifications", Route: "GET notifications", Summary: "List your notifications", Description: "Newest first."}, h.notifications)
	register(h, market.NotificationsRead, api.Op{ID: "countUnread", Route: "GET notifications/unread-count", Summary: "Count your unread notifications"},
		func(ctx context.Context, _ *api.None) (*api.Reply[Unread], error) {
			count, err := h.service.UnreadCount(ctx, api.Caller(ctx))
			return reply(http.StatusOK, err, func() Unread { return Unread{count} })
		})
	register(h, market.NotificationsWrite, api.Op{ID: "markRead", Route: "POST notifications/{id}/read", Summary: "Mark a notification read", Refusals: api.Codes(market.CodeNotFound)},
		on(market.KindNotification, func(ctx context.Context, seq int64, _ *Path) (*api.Reply[Done], error) {
			marked, err := h.service.MarkRead(ctx, api.Caller(ctx), []int64{seq})
			if err == nil && marked.Found == 0 {
				err = market.NotFound(market.KindNotification, seq)
			}
			return done(err)
		}))
	register(h, market.NotificationsWrite, api.Op{ID: "markAllRead", Route: "POST notifications/read-all", Summary: "Mark every notification read"},
		func(ctx context.Context, _ *api.None) (*api.Reply[Done], error) {
			_, err := h.service.MarkRead(ctx, api.Caller(ctx), nil)
			return done(err)
		})
}

// Unread is a count.
type Unread struct {
	UnreadCount int64 `json:"unreadCount"`
}

// notificationTypes renames the topics that this API has other words for.
var notificationTypes = map[market.Topic]string{
	market.TopicOfferMade: "bid_received", market.TopicOfferChanged: "bid_updated", market.TopicOfferRejected: "bid_rejected", market.TopicHired: "contract_created",
	market.TopicCounterMade: "counter_offer_created", market.TopicCounterAccepted: "counter_offer_accepted", market.TopicCounterRejected: "counter_offer_rejected",
	market.TopicResultWaiting: "submission_received", market.TopicRevisionAsked: "submission_rejected", market.TopicDisputed: "dispute_opened",
	market.TopicProposalMade: "proposal_received", market.TopicMessage: "message_received", market.TopicReviewed: "review_received",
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

func notificationOf(n market.Notification) Notification {
	kind := cmp.Or(notificationTypes[n.Topic], string(n.Topic))
	switch {
	case n.Topic == market.TopicResultDecided:
		kind = "contract_" + contractStatuses.Name(n.State)
	case n.Topic == market.TopicProposalEnded:
		kind = "proposal_" + string(n.State)
	case n.Topic == market.TopicMessage && n.Subject.Kind == market.KindTask:
		kind = "comment_received"
	}
	return Notification{
		market.Ref{Kind: market.KindNotification, ID: n.Seq}.String(), kind, n.Title,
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
	notifications, cursor, err := api.Fetch(in.Paging, "notifications", func(paging service.Paging) (service.Page[market.Notification], error) {
		return h.service.Notifications(ctx, api.Caller(ctx), in.UnreadOnly, paging)
	}, notificationOf)
	return reply(http.StatusOK, err, func() NotificationList { return NotificationList{notifications, More{cursor}} })
}
