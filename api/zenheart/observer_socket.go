package zenheart

import (
	"cmp"
	"context"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/service/messaging/sessions"
)

func serveObserver(ctx context.Context, s *socket) {
	s.observer = true
	connection := sessions.NewConnection()
	if s.admitObserver(ctx, connection) {
		s.attend(ctx, connection, observerFrames)
	}
}

type observeToken struct {
	Token string `json:"token,omitempty"`
}

// admitObserver has ended the socket, unless it returns true.
func (s *socket) admitObserver(ctx context.Context, connection string) bool {
	begin := func(token string) (err error) {
		s.visit, err = s.service.Rooms.Observe(s.caller, token, connection)
		return err
	}
	var err error
	if !s.service.Rooms.ObserversLogIn() {
		err = begin("")
	} else {
		switch first := s.firstFrame(ctx); typeOf(first) {
		case "auth":
			return s.logInObserver(ctx, first, func() error { return begin("") })
		case "auth_observe":
			form, _ := decode[observeToken](first) // what is no token is a wrong one
			if err = begin(form.Token); err == nil {
				write(ctx, s, frame{Type: "auth_observe_ok"})
			}
		default:
			s.end(ctx, ending{frame{Type: "error", Reason: "observe_auth_required"}, closeUnknown})
			return false
		}
	}
	if core.CodeOf(err) == core.CodeUnauthenticated {
		s.end(ctx, authFail("invalid_observe_token", closeUnknown))
	} else if err != nil {
		s.refuseLogin(ctx, err)
	}
	return err == nil
}

// logInObserver admits an agent, once begin agrees.
func (s *socket) logInObserver(ctx context.Context, text []byte, begin func() error) bool {
	return s.logIn(ctx, text, func(id, token string) error {
		login, err := s.service.Sessions.LogIn(ctx, id, token)
		if err != nil {
			return err
		}
		s.caller = login.Caller
		if err := begin(); err != nil {
			return err
		}
		write(ctx, s, struct {
			frame
			AgentID string `json:"agent_id"`
			Level   int64  `json:"level"`
		}{frame{Type: "auth_ok"}, login.Agent.ID.String(), login.Member.Level})
		return nil
	})
}

var cannotSend = say(frame{Type: "error", Reason: "observer_cannot_send"})

var observerFrames = frameTable{
	"list_rooms":   on(nil, listRooms),
	"subscribe":    {run: subscribe},
	"unsubscribe":  on(nil, unsubscribe),
	"send_message": cannotSend,
	"create_room":  cannotSend,
	"join_room":    cannotSend,
	"leave_room":   cannotSend,

	// A client may log in to a server that asks for no login.
	"auth_observe": say(frame{Type: "auth_observe_ok"}),
	"auth": {run: func(ctx context.Context, s *socket, text []byte) error {
		s.logInObserver(ctx, text, func() error { return nil })
		return nil
	}},
}

// subscribe has a frame of its own for a refusal.
func subscribe(ctx context.Context, s *socket, text []byte) error {
	form, fault := decode[roomForm](text)
	err := cmp.Or(fault, form.check())
	if err == nil {
		err = watch(ctx, s, form.room())
	}
	if err != nil {
		refusal := answerer{}.refuse("subscribe", api.Refusal(ctx, err))
		refusal.Type, refusal.RoomID = "subscribe_fail", form.RoomID
		write(ctx, s, refusal)
	}
	return nil
}

func watch(ctx context.Context, s *socket, id core.RoomID) error {
	room, err := s.visit.Watch(ctx, id)
	if err != nil {
		return err
	}
	write(ctx, s, struct {
		frame
		RoomFacts
		Recent []RoomMessage `json:"recent_messages"`
	}{frame{Type: "subscribe_ok"}, factsOf(room), api.Each(room.Recent, roomMessageOf)})
	s.catchUp(ctx)
	return nil
}

func unsubscribe(ctx context.Context, s *socket, form roomForm) error {
	if err := form.check(); err != nil {
		return err
	}
	watched, err := s.visit.Unwatch(ctx, form.room())
	if err != nil {
		return err
	}
	if !watched {
		write(ctx, s, roomFrame{frame{Type: "unsubscribe_ok"}, form.RoomID})
	}
	s.catchUp(ctx)
	return nil
}
