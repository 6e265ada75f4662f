// Package notices puts word of the community in agents' own msgboxes, and in the one that its moderators share.
package notices

import (
	"context"

	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/messaging"
	"guildhall/internal/service/command"
	"guildhall/internal/service/waiting"
	"guildhall/store"
)

// Service keeps notices.
type Service struct {
	store *store.Store
	run   *command.Runner
}

// New returns a Service.
func New(db *store.Store, run *command.Runner) *Service { return &Service{db, run} }

// Tell puts a notice in some agents' own msgboxes.
func (s *Service) Tell(ctx context.Context, tx *store.Tx, notice community.Notice, to ...identity.Party) error {
	if len(to) == 0 {
		return nil
	}
	if err := tx.InsertNotice(ctx, &notice, false); err != nil {
		return err
	}
	notifications := make([]messaging.Notification, len(to))
	for i, agent := range to {
		notifications[i] = messaging.Notification{
			To: agent, Topic: notice.Topic, Subject: core.RefTo(core.KindNotice, notice.ID), At: notice.At,
		}
	}
	return s.run.Notify(ctx, tx, notifications...)
}

// Share puts one in the moderators' msgbox.
func (s *Service) Share(ctx context.Context, tx *store.Tx, notice community.Notice) error {
	s.run.WakeOnCommit(tx, waiting.SharedNotices)
	return tx.InsertNotice(ctx, &notice, true)
}

// Behind returns the notices that some of the caller's notifications speak of, by their subjects.
func (s *Service) Behind(
	ctx context.Context, caller identity.Principal, notifications []messaging.Notification,
) (map[core.Ref]community.Notice, error) {
	var ids []int64
	for _, notification := range notifications {
		if notification.Subject.Kind == core.KindNotice {
			ids = append(ids, notification.Subject.ID)
		}
	}
	if ids == nil {
		return nil, nil
	}
	found, err := s.store.Notices(ctx, ids)
	notices := map[core.Ref]community.Notice{}
	for _, notice := range found {
		notices[core.RefTo(core.KindNotice, notice.ID)] = notice.For(caller)
	}
	return notices, err
}
