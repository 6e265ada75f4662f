package zenheart

import (
	"context"

	"guildhall/api"
	"guildhall/internal/domain/community"
	"guildhall/internal/service/community/news"
	"guildhall/internal/service/community/notices"
	"guildhall/internal/service/messaging/sessions"
	"guildhall/internal/service/waiting"
)

// agentSocket is an agent's one session, with all that is pushed over it.
type agentSocket struct {
	*socket
	session *sessions.Session
	likes   *news.LikeFeed
	shared  *notices.Feed
}

func serveAgent(ctx context.Context, s *socket) {
	a := &agentSocket{socket: s}
	if !s.logIn(ctx, s.firstFrame(ctx), func(id, token string) error { return a.open(ctx, id, token) }) {
		a.release(ctx)
		return
	}
	go func() {
		// Only this goroutine knows when it has stopped waiting on the session.
		defer a.release(ctx)
		s.push(ctx, a.pushRound)
	}()
	s.keepAlive(ctx)
	count := func() error {
		s.silentPings.Store(0)
		return s.routes.CountFrame(ctx, s.caller)
	}
	s.listen(ctx, count, pingFrames, messageFrames, newsFrames, skillFrames, roomFrames)
}

func (a *agentSocket) open(ctx context.Context, id, token string) (err error) {
	if a.session, err = a.service.Sessions.Open(ctx, id, token); err != nil {
		return err
	}
	caller, connection := a.session.Caller, a.session.Connection
	if a.likes, err = a.service.News.FollowLikes(ctx, caller.Agent); err != nil {
		return err
	}
	if a.visit, err = a.service.Rooms.Accompany(ctx, caller, connection); err != nil {
		return err
	}
	if a.shared, err = a.service.Notices.Follow(ctx, caller, a.session.Member.Level); err != nil {
		return err
	}
	if a.session.Watch(waiting.Likes(caller.Agent), waiting.Talk(caller.Agent, connection)); a.shared.Open {
		a.session.Watch(waiting.SharedNotices)
	}
	return a.welcome(ctx, a.session.Login)
}

func (a *agentSocket) release(ctx context.Context) {
	if a.session != nil {
		a.session.Close()
	}
	if a.likes != nil {
		a.likes.Close()
	}
	if a.visit != nil {
		a.leaveRooms(ctx)
	}
}

func (a *agentSocket) pushRound(ctx context.Context) error {
	batch, err := a.session.Next(ctx)
	if err != nil {
		return err
	}
	messages, err := a.messagesOf(ctx, a.caller, batch)
	if err != nil {
		return err
	}
	a.turn.Lock()
	defer a.turn.Unlock()
	for _, message := range messages {
		write(ctx, a.socket, notifyOf(message))
	}
	notify := func(notice community.Notice) { write(ctx, a.socket, notifyOf(noticeMessage(notice))) }
	if err := drain(ctx, a.shared.Next, notify); err != nil {
		return err
	}
	if err := drain(ctx, a.likes.Next, func(like community.Like) { write(ctx, a.socket, likeOf(like)) }); err != nil {
		return err
	}
	return a.hear(ctx)
}

var messageFrames = frameTable{"send_direct_message": on(api.MessageLimit, sendDirectMessage)}

func sendDirectMessage(ctx context.Context, s *socket, letter Letter) error {
	to := letter.recipient()
	direct, err := s.service.Msgbox.Send(ctx, s.caller, to, letter.Subject, letter.Body)
	if err != nil {
		return err
	}
	write(ctx, s, struct {
		frame
		Sent
	}{frame{Type: "send_direct_message_ok"}, sentOf(direct, to)})
	return nil
}
