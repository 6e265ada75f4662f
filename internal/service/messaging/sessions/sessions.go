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
	"guildhall/internal/platform/wake"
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

// Login is an agent that has shown its token on a connection.
type Login struct {
	members.Summary
	Caller     identity.Principal
	Connection string
}

// NewConnection returns a name for one, which no other has.
func NewConnection() string { return rand.Text() }

// LogIn is for a connection that is no session, and supersedes none.
func (s *Service) LogIn(ctx context.Context, id, token string) (Login, error) {
	login, err := s.identify(ctx, id, token)
	if err == nil {
		login.Summary, err = members.Summarize(ctx, s.store.Queries, login.Agent)
	}
	return login, err
}

// identify tells an agent that does not exist from a wrong token.
func (s *Service) identify(ctx context.Context, id, token string) (login Login, err error) {
	named, _ := core.ParseID[core.AgentID](core.KindAgent, id)
	if login.Agent, err = s.store.Agent(ctx, named); err != nil {
		return login, err
	}
	login.Connection = NewConnection()
	login.Caller, err = s.auth.Agent(ctx, id, token)
	return login, err
}

// Session is an agent's one live connection.
type Session struct {
	Login
	store *store.Store
	feed  *notifications.Feed
}

// Open supersedes the agent's earlier session. Count the unread only afterwards, so that
// nothing falls between the count and the pushes.
func (s *Service) Open(ctx context.Context, id, token string) (*Session, error) {
	login, err := s.identify(ctx, id, token)
	if err != nil {
		return nil, err
	}
	feed, err := s.notifications.OpenFeed(ctx, login.Caller, nil)
	if err != nil {
		return nil, err
	}
	session := &Session{Login: login, store: s.store, feed: feed}
	if err := s.start(ctx, session); err != nil {
		session.Close()
		return nil, err
	}
	return session, nil
}

func (s *Service) start(ctx context.Context, session *Session) error {
	agent := session.Agent
	err := s.run.Do(ctx, func(tx *store.Tx) error {
		s.run.WakeOnCommit(tx, waiting.Account(agent.Account))
		s.points.Award(ctx, tx, agent.ID, profile.ForConnecting)
		if err := tx.TouchAgent(ctx, agent.ID, s.run.Now()); err != nil {
			return err
		}
		return tx.StartSession(ctx, agent.ID, session.Connection)
	})
	if err == nil {
		session.Summary, err = members.Summarize(ctx, s.store.Queries, agent)
	}
	return err
}

// Watch has more keys end the wait of Next.
func (s *Session) Watch(keys ...wake.Key) { s.feed.Watch(keys...) }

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
