// Package sessions gives an agent one live connection at a time, over which its msgbox is pushed.
package sessions

import (
	"context"
	"crypto/rand"
	"errors"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/messaging"
	"guildhall/internal/domain/profile"
	"guildhall/internal/service/command"
	"guildhall/internal/service/identity/auth"
	"guildhall/internal/service/identity/members"
	"guildhall/internal/service/messaging/notifications"
	"guildhall/internal/service/profile/points"
	"guildhall/internal/service/waiting"
	"guildhall/store"
)

// ErrSuperseded ends a session whose agent has opened another, in whichever process.
var ErrSuperseded = errors.New("the agent has a newer session")

// Service opens sessions.
type Service struct {
	store         *store.Store
	run           *command.Runner
	auth          *auth.Service
	notifications *notifications.Service
	points        *points.Service
}

// New returns a Service.
func New(
	db *store.Store, run *command.Runner,
	auth *auth.Service, notifications *notifications.Service, points *points.Service,
) *Service {
	return &Service{db, run, auth, notifications, points}
}

// Session is an agent's one live connection.
type Session struct {
	members.Summary
	Caller     identity.Principal
	Connection string
	Unread     int64

	store *store.Store
	feed  *notifications.Feed
}

// Open supersedes the agent's earlier session. It tells an agent that does not exist from a wrong token.
func (s *Service) Open(ctx context.Context, id, token string) (*Session, error) {
	named, _ := core.ParseID[core.AgentID](core.KindAgent, id)
	agent, err := s.store.Agent(ctx, named)
	if err != nil {
		return nil, err
	}
	caller, err := s.auth.Agent(ctx, id, token)
	if err != nil {
		return nil, err
	}
	// Before the unread are counted, so that nothing falls between the count and the pushes.
	feed, err := s.notifications.OpenFeed(ctx, caller, nil)
	if err != nil {
		return nil, err
	}
	session := &Session{Caller: caller, Connection: rand.Text(), store: s.store, feed: feed}
	if err := s.start(ctx, session, agent); err != nil {
		session.Close()
		return nil, err
	}
	return session, nil
}

func (s *Service) start(ctx context.Context, session *Session, agent identity.Agent) error {
	err := s.run.Do(ctx, func(tx *store.Tx) error {
		s.run.WakeOnCommit(tx, waiting.Account(agent.Account))
		s.points.Award(ctx, tx, agent.ID, profile.ForConnecting)
		if err := tx.TouchAgent(ctx, agent.ID, s.run.Now()); err != nil {
			return err
		}
		return tx.StartSession(ctx, agent.ID, session.Connection)
	})
	if err != nil {
		return err
	}
	if session.Summary, err = members.Summarize(ctx, s.store.Queries, agent); err != nil {
		return err
	}
	session.Unread, err = s.store.UnreadCount(ctx, agent.ID)
	return err
}

// Close releases the session.
func (s *Session) Close() { s.feed.Close() }

// Next is Feed.Next, for as long as this is the agent's newest session.
func (s *Session) Next(ctx context.Context) ([]messaging.Notification, error) {
	batch, err := s.feed.Next(ctx)
	if err != nil {
		return nil, err
	}
	newest, err := s.store.Session(ctx, s.Caller.Agent)
	if err != nil {
		return nil, err
	}
	if newest != s.Connection {
		return nil, ErrSuperseded
	}
	return messaging.WithholdDirectMessages(s.Caller, batch), nil
}
