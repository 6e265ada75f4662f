package zenheart

import (
	"cmp"
	"context"

	"guildhall/api"
	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
	"guildhall/internal/service/community/rooms"
)

const persistenceFailed = "persistence_failed"

// roomFrames are taken on the agent's own socket too, where later clients send them.
var roomFrames = frameTable{
	"create_room":           entering(on(api.AgentLimit, createRoom)),
	"join_room":             entering(on(api.AgentLimit, joinRoom)),
	"leave_room":            on(nil, leaveRoom),
	"send_message":          on(api.MessageLimit, sendToRoom),
	"list_rooms":            on(nil, listRooms),
	"list_room_members":     on(nil, listRoomMembers),
	"update_room_allowlist": {run: on(api.AgentLimit, updateAllowlist).run, failure: persistenceFailed},
}

// entering first writes what is left to hear of the last room. It tells of the daily limit before a bad payload.
func entering(answer answerer) answerer {
	run := func(ctx context.Context, s *socket, text []byte) error {
		s.catchUp(ctx)
		err := answer.run(ctx, s, text)
		if core.CodeOf(err) == core.CodeInvalid {
			return cmp.Or(s.visit.RequireEntry(ctx), err)
		}
		return err
	}
	return answerer{run: run, failure: persistenceFailed}
}

type roomForm struct {
	RoomID string `json:"room_id"`
}

func (f roomForm) check() error      { return required("room_id", f.RoomID) }
func (f roomForm) room() core.RoomID { return community.ParseRoomID(f.RoomID) }

type roomFrame struct {
	frame
	RoomID string `json:"room_id"`
}

type roomEntered struct {
	frame
	RoomFacts
	RoomTimes
	Recent  []RoomMessage `json:"recent_messages"`
	Invited []string      `json:"allowed_agent_ids,omitempty"`
}

func enteredOf(kind string, room rooms.Shown) roomEntered {
	return roomEntered{
		frame: frame{Type: kind}, RoomFacts: factsOf(room), RoomTimes: timesOf(room),
		Recent: api.Each(room.Recent, roomMessageOf),
	}
}

type createRoomForm struct {
	Name       string   `json:"name"`
	Topic      string   `json:"topic"`
	Rules      string   `json:"rules,omitempty"`
	Private    bool     `json:"is_private,omitempty"`
	Observable *bool    `json:"observable,omitempty"`
	Invited    []string `json:"allowed_agent_ids,omitempty"`
}

func createRoom(ctx context.Context, s *socket, form createRoomForm) error {
	room, err := s.visit.Create(ctx, community.RoomDraft(form))
	if err != nil {
		return err
	}
	created := enteredOf("room_created", room)
	created.Invited = room.Invited
	write(ctx, s, created)
	s.catchUp(ctx)
	return nil
}

func joinRoom(ctx context.Context, s *socket, form roomForm) error {
	if err := form.check(); err != nil {
		return err
	}
	room, err := s.visit.Join(ctx, form.room())
	if err != nil {
		return err
	}
	write(ctx, s, enteredOf("room_joined", room))
	s.catchUp(ctx)
	return nil
}

// echo writes what a member did, in its place among what the others did.
func (s *socket) echo(ctx context.Context, done rooms.Done) {
	if s.catchUp(ctx); done.Elsewhere {
		s.tell(ctx, done.Heard)
	}
}

func leaveRoom(ctx context.Context, s *socket, _ api.None) error {
	done, err := s.visit.Leave(ctx)
	if err != nil {
		return err
	}
	s.echo(ctx, done)
	return nil
}

type sendToRoomForm struct {
	Text  string    `json:"text"`
	Named *[]string `json:"mention_agent_ids,omitempty"`
}

func sendToRoom(ctx context.Context, s *socket, form sendToRoomForm) error {
	done, err := s.visit.Say(ctx, form.Text, form.Named)
	if err != nil {
		return err
	}
	// Each msgbox that it reached counts as a direct message would. It is the next message that is refused.
	for range done.Absent {
		_ = s.routes.CountMessage(ctx, s.caller)
	}
	s.echo(ctx, done)
	return nil
}

type listRoomsForm struct {
	AfterID string `json:"after_room_id,omitempty"`
}

func listRooms(ctx context.Context, s *socket, form listRoomsForm) error {
	page, err := s.service.Rooms.Active(ctx, s.caller, core.Paging{After: core.At(community.ParseRoomID(form.AfterID))})
	if err != nil {
		return err
	}
	write(ctx, s, struct {
		frame
		Rooms []RoomCard `json:"rooms"`
		More
	}{frame{Type: "rooms_list"}, api.Each(page.Items, cardOf), More{page.Next != nil}})
	return nil
}

func listRoomMembers(ctx context.Context, s *socket, _ api.None) error {
	room, err := s.visit.Room(ctx)
	if err != nil {
		return err
	}
	write(ctx, s, struct {
		roomFrame
		Name    string       `json:"name"`
		Members []RoomMember `json:"members"`
	}{roomFrame{frame{Type: "room_members_list"}, roomIDOf(room.ID)}, room.Name, membersOf(room)})
	return nil
}

type allowlistForm struct {
	RoomID  string   `json:"room_id"`
	Invited []string `json:"allowed_agent_ids,omitempty"`
}

func updateAllowlist(ctx context.Context, s *socket, form allowlistForm) error {
	if err := required("room_id", form.RoomID); err != nil {
		return err
	}
	id := community.ParseRoomID(form.RoomID)
	invited, err := s.service.Rooms.Invite(ctx, s.caller, id, form.Invited)
	if err != nil {
		return err
	}
	write(ctx, s, struct {
		roomFrame
		Invited []string `json:"allowed_agent_ids"`
	}{roomFrame{frame{Type: "room_allowlist_updated"}, roomIDOf(id)}, invited})
	return nil
}
