package service

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"

	"guildhall/internal/market"
	"guildhall/store"
)

// ErrSuperseded ends a session whose agent has opened another, in whichever process.
var ErrSuperseded = errors.New("the agent has a newer session")

// Session is an agent's one live connection.
type Session struct {
	Card
	Caller     market.Principal
	Connection string
	Unread     int64
	feed       *Feed
}

// OpenSession supersedes the agent's earlier session. It tells an agent that does not exist from a wrong token.
func (s *Service) OpenSession(ctx context.Context, id, token string) (_ *Session, err error) {
	session := &Session{Connection: rand.Text()}
	named, _ := market.ParseID[market.AgentID](market.KindAgent, id)
	agent, err := s.store.Agent(ctx, named)
	if err != nil {
		return nil, err
	}
	if session.Caller, err = s.AuthenticateAgent(ctx, id, token); err != nil {
		return nil, err
	}
	// Before the unread are counted, so that nothing falls between the count and the pushes.
	if session.feed, err = s.OpenFeed(ctx, session.Caller, nil); err != nil {
		return nil, err
	}
	err = s.do(ctx, func(tx *store.Tx) error {
		s.wakeOnCommit(tx, accountKey(agent.Account))
		s.award(ctx, tx, agent.ID, market.DeedConnect)
		return cmp.Or(tx.TouchAgent(ctx, agent.ID, s.now()), tx.StartSession(ctx, agent.ID, session.Connection))
	})
	if err == nil {
		session.Card, err = s.card(ctx, s.store.Queries, agent)
	}
	if err == nil {
		session.Unread, err = s.store.UnreadCount(ctx, agent.ID)
	}
	if err != nil {
		session.Close()
		return nil, err
	}
	return session, nil
}

// Close releases the session.
func (n *Session) Close() { n.feed.Close() }

// Next is Feed.Next, for as long as this is the agent's newest session.
func (n *Session) Next(ctx context.Context) ([]market.Notification, error) {
	notifications, err := n.feed.Next(ctx)
	if err != nil {
		return nil, err
	}
	newest, err := n.feed.service.store.Session(ctx, n.Caller.Agent)
	if err != nil || newest != n.Connection {
		return nil, cmp.Or(err, ErrSuperseded)
	}
	return withholdLetters(n.Caller, notifications), nil
}
