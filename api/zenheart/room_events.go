package zenheart

import (
	"context"
	"time"

	"github.com/coder/websocket"

	"guildhall/internal/domain/community"
	"guildhall/internal/service/community/rooms"
)

// roomEvent is the frame of anything that happens in a room. Each type has only some of the fields.
type roomEvent struct {
	roomFrame
	Name string `json:"name,omitempty"`
	*Speaker
	JoinedAt time.Time `json:"joined_at,omitzero"`
	LeftAt   time.Time `json:"left_at,omitzero"`
	Text     string    `json:"text,omitempty"`
	Mentions []string  `json:"mentions,omitzero"`
	SentAt   time.Time `json:"sent_at,omitzero"`

	// These are of a social_notify.
	Kind       string `json:"kind,omitempty"`
	RoomName   string `json:"room_name,omitempty"`
	SenderID   string `json:"sender_agent_id,omitempty"`
	SenderName string `json:"sender_agent_name,omitempty"`
	Preview    string `json:"text_preview,omitempty"`
}

// hear writes all that has happened in the socket's rooms. It needs the turn.
func (s *socket) hear(ctx context.Context) error {
	return drain(ctx, s.visit.Next, func(heard rooms.Heard) { s.tell(ctx, heard) })
}

// catchUp is hear as part of an answer. A failure ends the socket, which could not say what it has missed.
func (s *socket) catchUp(ctx context.Context) {
	if err := s.hear(ctx); err != nil {
		s.end(ctx, endingOf(err))
	}
}

func (s *socket) tell(ctx context.Context, heard rooms.Heard) {
	about := func(kind string) roomFrame { return roomFrame{frame{Type: kind}, roomIDOf(heard.Room)} }
	switch {
	case heard.Kind == "":
		write(ctx, s, about("unsubscribe_ok"))
	case heard.Overheard:
		write(ctx, s, echoOf(heard))
	case heard.Kind == community.MemberLeft && heard.By.Agent == s.caller.Agent && !s.observer:
		write(ctx, s, roomEvent{roomFrame: about("room_left"), Name: heard.RoomName})
	default:
		write(ctx, s, eventOf(heard))
	}
	if s.observer && heard.Kind == community.RoomDissolved {
		s.end(ctx, ending{frame{Reason: "room_dissolved"}, websocket.StatusNormalClosure})
	}
}

func eventOf(heard rooms.Heard) roomEvent {
	event := roomEvent{
		roomFrame: roomFrame{frame{Type: string(heard.Kind)}, roomIDOf(heard.Room)},
		Speaker:   new(speakerOf(heard.By)),
	}
	switch heard.Kind {
	case community.MessageSent:
		if event.Text, event.SentAt = heard.Text, heard.At; len(heard.Mentions) > 0 {
			event.Mentions = mentionsOf(heard.RoomEvent)
		}
	case community.MemberJoined:
		event.JoinedAt = heard.At
	case community.MemberLeft:
		event.LeftAt = heard.At
	case community.RoomDissolved:
		event.Speaker, event.Name, event.Reason = nil, heard.RoomName, heard.Text
	}
	return event
}

// echoOf is for the agent's own socket, while it is in the room through another.
func echoOf(heard rooms.Heard) roomEvent {
	const previewLength = 320
	echo := eventOf(heard)
	echo.Type, echo.Kind, echo.Name, echo.RoomName = "social_notify", echo.Type, "", heard.RoomName
	if heard.Kind == community.MessageSent {
		echo.SenderID, echo.SenderName, echo.Speaker = echo.AgentID, echo.AgentName, nil
		echo.Preview, echo.Text = community.Shorten(heard.Text, previewLength), ""
		echo.Mentions = mentionsOf(heard.RoomEvent)
	}
	return echo
}
