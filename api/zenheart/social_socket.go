package zenheart

import (
	"context"
)

func serveMember(ctx context.Context, s *socket) {
	var connection string
	open := func(id, token string) error {
		login, err := s.service.Sessions.LogIn(ctx, id, token)
		if err != nil {
			return err
		}
		connection = login.Connection
		if s.visit, err = s.service.Rooms.Attend(login.Caller, connection); err != nil {
			return err
		}
		if err = s.welcome(ctx, login); err != nil {
			s.visit.Close(ctx)
		}
		return err
	}
	if s.logIn(ctx, s.firstFrame(ctx), open) {
		s.attend(ctx, connection, roomFrames)
	}
}

// attend serves a socket whose visit has begun.
func (s *socket) attend(ctx context.Context, connection string, frames frameTable) {
	go s.push(ctx, func(ctx context.Context) error {
		if err := s.visit.Wait(ctx); err != nil {
			return err
		}
		s.turn.Lock()
		defer s.turn.Unlock()
		return s.hear(ctx)
	})
	s.demandPongs(ctx)
	s.listen(ctx, func() error { return s.routes.CountFrameOn(ctx, connection, s.caller) }, pingFrames, frames)
}
