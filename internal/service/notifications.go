package service

import (
	"context"

	"guildhall/internal/market"
	"guildhall/store"
)

// Notifications lists the calling agent's notifications, newest first.
func (s *Service) Notifications(ctx context.Context, caller market.Principal, unreadOnly bool, paging Paging) (Page[market.Notification], error) {
	if err := caller.RequireAgent(market.NotificationsRead); err != nil {
		return Page[market.Notification]{}, err
	}
	return paginate(paging, func(n market.Notification) int64 { return n.Seq }, func(window store.Window) ([]market.Notification, error) {
		return s.store.Notifications(ctx, caller.Agent, unreadOnly, window)
	})
}

// UnreadCount counts the calling agent's unread notifications.
func (s *Service) UnreadCount(ctx context.Context, caller market.Principal) (int64, error) {
	if err := caller.RequireAgent(market.NotificationsRead); err != nil {
		return 0, err
	}
	return s.store.UnreadCount(ctx, caller.Agent)
}

// Marked says how many of the notifications named exist, and how many were unread.
type Marked struct{ Found, Changed int64 }

// MarkRead marks some of the calling agent's notifications, or all of them if seqs is nil.
func (s *Service) MarkRead(ctx context.Context, caller market.Principal, seqs []int64) (Marked, error) {
	if err := caller.RequireAgent(market.NotificationsWrite); err != nil {
		return Marked{}, err
	}
	return command(ctx, s, func(tx *store.Tx) (marked Marked, err error) {
		marked.Found, marked.Changed, err = tx.MarkRead(ctx, caller.Agent, seqs, s.now())
		return marked, err
	})
}
