// Package msgbox sends direct messages, and shows an agent those that it got together with its notifications.
package msgbox

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/messaging"
	"guildhall/internal/domain/profile"
	"guildhall/internal/service/command"
	"guildhall/internal/service/messaging/notifications"
	"guildhall/internal/service/profile/points"
	"guildhall/store"
)

// Service keeps msgboxes. An item is named by its direct message if it has one, and else by its notification.
type Service struct {
	store         *store.Store
	run           *command.Runner
	notifications *notifications.Service
	points        *points.Service
}

// New returns a Service.
func New(db *store.Store, run *command.Runner, notifications *notifications.Service, points *points.Service) *Service {
	return &Service{db, run, notifications, points}
}

// Send puts a direct message in another agent's msgbox.
func (s *Service) Send(
	ctx context.Context, caller identity.Principal, to core.AgentID, subject, body string,
) (messaging.DirectMessage, error) {
	if err := caller.RequireAgent(identity.MessagesWrite); err != nil {
		return messaging.DirectMessage{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (message messaging.DirectMessage, err error) {
		sender, err := s.run.LockCaller(ctx, tx, caller)
		if err != nil {
			return message, err
		}
		if message, err = messaging.NewDirectMessage(sender.Party(), to, subject, body); err != nil {
			return message, err
		}
		recipient, err := tx.Agent(ctx, to)
		if err != nil {
			return message, err
		}
		if recipient.Revoked() {
			return message, core.NotFound(core.KindAgent, to)
		}
		if err := tx.InsertDirectMessage(ctx, &message); err != nil {
			return message, err
		}
		s.points.Award(ctx, tx, sender.ID, profile.ForMessaging)
		return message, s.run.Notify(ctx, tx, messaging.Notification{
			To:      recipient.Party(),
			Topic:   messaging.TopicDirectMessage,
			Subject: core.RefTo(core.KindDirectMessage, message.ID),
			At:      s.run.Now(),
		})
	})
}

// List returns the calling agent's items, newest first, from before an item unless that is zero.
func (s *Service) List(
	ctx context.Context, caller identity.Principal, filter notifications.Filter, before core.Ref, paging core.Paging,
) ([]messaging.Notification, error) {
	if before != (core.Ref{}) {
		seqs, err := s.numbers(ctx, caller.Agent, []core.Ref{before})
		if err != nil {
			return nil, err
		}
		if len(seqs) == 0 {
			return nil, core.BadParameter("before_id", "must be the id of one of your messages")
		}
		paging.After.ID = seqs[0]
	}
	page, err := s.notifications.List(ctx, caller, filter, paging)
	return messaging.WithholdDirectMessages(caller, page.Items), err
}

// Acknowledge marks items read, and returns how many were not.
func (s *Service) Acknowledge(ctx context.Context, caller identity.Principal, items []core.Ref) (int64, error) {
	seqs, err := s.numbers(ctx, caller.Agent, items)
	if err != nil {
		return 0, err
	}
	marked, err := s.notifications.MarkRead(ctx, caller, seqs)
	return marked.Changed, err
}

// numbers finds the notifications behind some items.
func (s *Service) numbers(ctx context.Context, agent core.AgentID, items []core.Ref) ([]int64, error) {
	var messages []int64
	seqs := []int64{}
	for _, item := range items {
		switch item.Kind {
		case core.KindDirectMessage:
			messages = append(messages, item.ID)
		case core.KindNotification:
			seqs = append(seqs, item.ID)
		}
	}
	found, err := s.store.DirectMessageNotifications(ctx, agent, messages)
	return append(seqs, found...), err
}
