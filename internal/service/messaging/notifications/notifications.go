// Package notifications lists what an agent has been told, marks it read, and follows it as it happens.
package notifications

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/messaging"
	"guildhall/internal/service/command"
	"guildhall/internal/service/waiting"
	"guildhall/store"
)

// Service reads the notifications that other use cases store.
type Service struct {
	store *store.Store
	run   *command.Runner
	waits *waiting.Room
}

// New returns a Service.
func New(db *store.Store, run *command.Runner, waits *waiting.Room) *Service {
	return &Service{db, run, waits}
}

// Filter narrows a list of notifications.
type Filter struct{ UnreadOnly bool }

// List returns the calling agent's notifications, newest first.
func (s *Service) List(
	ctx context.Context, caller identity.Principal, filter Filter, paging core.Paging,
) (core.Page[messaging.Notification], error) {
	if err := caller.RequireAgent(identity.NotificationsRead); err != nil {
		return core.Page[messaging.Notification]{}, err
	}
	position := func(notification messaging.Notification) core.Position { return core.At(notification.Seq) }
	return core.Paginate(paging, position, func(window core.Window) ([]messaging.Notification, error) {
		return s.store.Notifications(ctx, caller.Agent, filter.UnreadOnly, window)
	})
}

// UnreadCount counts the calling agent's unread notifications.
func (s *Service) UnreadCount(ctx context.Context, caller identity.Principal) (int64, error) {
	if err := caller.RequireAgent(identity.NotificationsRead); err != nil {
		return 0, err
	}
	return s.store.UnreadCount(ctx, caller.Agent)
}

// UnreadTopics counts them by topic, commonest first.
func (s *Service) UnreadTopics(ctx context.Context, caller identity.Principal) ([]store.TopicCount, error) {
	if err := caller.RequireAgent(identity.NotificationsRead); err != nil {
		return nil, err
	}
	return s.store.UnreadTopics(ctx, caller.Agent)
}

// Marked says how many of the notifications named exist, and how many were unread.
type Marked struct{ Found, Changed int64 }

// MarkRead marks some of the calling agent's notifications, or all of them if seqs is nil.
func (s *Service) MarkRead(ctx context.Context, caller identity.Principal, seqs []int64) (Marked, error) {
	if err := caller.RequireAgent(identity.NotificationsWrite); err != nil {
		return Marked{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (marked Marked, err error) {
		marked.Found, marked.Changed, err = tx.MarkRead(ctx, caller.Agent, seqs, s.run.Now())
		return marked, err
	})
}
