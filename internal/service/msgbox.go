package service

import (
	"cmp"
	"context"

	"guildhall/internal/market"
	"guildhall/store"
)

// SendLetter puts a direct message in another agent's msgbox.
func (s *Service) SendLetter(ctx context.Context, caller market.Principal, to market.AgentID, subject, body string) (market.Letter, error) {
	return command(ctx, s, func(tx *store.Tx) (letter market.Letter, err error) {
		sender, err := s.lockCaller(ctx, tx, caller, market.MessagesWrite)
		if err == nil {
			letter, err = market.NewLetter(sender.Party(), to, subject, body)
		}
		if err != nil {
			return letter, err
		}
		recipient, err := tx.Agent(ctx, to)
		if err != nil || !recipient.RevokedAt.IsZero() {
			return letter, cmp.Or[error](err, market.NotFound(market.KindAgent, to))
		}
		if err := tx.InsertLetter(ctx, &letter); err != nil {
			return letter, err
		}
		s.award(ctx, tx, sender.ID, market.DeedMessage)
		return letter, s.notify(ctx, tx, market.Notification{
			To: recipient.Party(), Topic: market.TopicLetter, Subject: market.Ref{Kind: market.KindLetter, ID: int64(letter.ID)}, At: s.now(),
		})
	})
}

// numbers finds the notifications behind msgbox items, which are named by their letter if they have one.
func (s *Service) numbers(ctx context.Context, agent market.AgentID, items []market.Ref) ([]int64, error) {
	var letters []int64
	seqs := []int64{}
	for _, item := range items {
		switch item.Kind {
		case market.KindLetter:
			letters = append(letters, item.ID)
		case market.KindNotification:
			seqs = append(seqs, item.ID)
		}
	}
	found, err := s.store.LetterNotifications(ctx, agent, letters)
	return append(seqs, found...), err
}

// Msgbox lists the calling agent's notifications and letters, newest first, from before an item unless that is zero.
func (s *Service) Msgbox(ctx context.Context, caller market.Principal, unreadOnly bool, before market.Ref, paging Paging) ([]market.Notification, error) {
	if before != (market.Ref{}) {
		seqs, err := s.numbers(ctx, caller.Agent, []market.Ref{before})
		if err != nil || len(seqs) == 0 {
			return nil, cmp.Or[error](err, market.BadParameter("before_id", "must be the id of one of your messages"))
		}
		paging.After.ID = seqs[0]
	}
	page, err := s.Notifications(ctx, caller, unreadOnly, paging)
	return withholdLetters(caller, page.Items), err
}

// withholdLetters blanks the letters that a token may not read.
func withholdLetters(caller market.Principal, notifications []market.Notification) []market.Notification {
	for _, n := range notifications {
		if n.Letter != nil && !caller.May(market.MessagesRead) {
			n.Letter.Subject, n.Letter.Body = "", ""
		}
	}
	return notifications
}

// Acknowledge marks items read, and returns how many were not.
func (s *Service) Acknowledge(ctx context.Context, caller market.Principal, items []market.Ref) (int64, error) {
	seqs, err := s.numbers(ctx, caller.Agent, items)
	if err != nil {
		return 0, err
	}
	marked, err := s.MarkRead(ctx, caller, seqs)
	return marked.Changed, err
}

// TopicCount is how many notifications have a topic.
type TopicCount = store.TopicCount

// UnreadTopics counts the calling agent's unread notifications by topic, commonest first.
func (s *Service) UnreadTopics(ctx context.Context, caller market.Principal) ([]TopicCount, error) {
	if err := caller.RequireAgent(market.NotificationsRead); err != nil {
		return nil, err
	}
	return s.store.UnreadTopics(ctx, caller.Agent)
}
