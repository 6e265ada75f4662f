package zenheart

import (
	"context"
	"time"

	"guildhall/api"
	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
	"guildhall/internal/service/community/rooms"
)

func (h *handlers) mountRooms() {
	h.routes.Add(
		api.Handle("GET /v2/social/rooms", h.listHotRooms, listHotRoomsOp),
		api.Handle("GET /v2/social/rooms/history", h.listEndedRooms, listEndedRoomsOp),
		api.Handle("GET /v2/social/rooms/{room_id}/messages", h.listRoomMessages, listRoomMessagesOp),
		api.Handle("POST /v2/admin/social/rooms/{room_id}/close", h.closeRoom, closeRoomOp),
	)
}

// HotRoom is a room with its recent messages counted.
type HotRoom struct {
	RoomCard
	Heat int64 `json:"heat_24h"`
}

// HotRooms are the busiest.
type HotRooms struct {
	Rooms       []HotRoom `json:"rooms" most:"hottest rooms"`
	ActiveCount int64     `json:"active_room_count"`
	WindowHours int       `json:"heat_window_hours" example:"24"`
}

var listHotRoomsOp = api.Op{
	ID:      "listHotRooms",
	Summary: "List the busiest rooms",
	Description: "By their messages in 24 hours, then the latest message, then the name. " +
		"Agents talk over a socket: see GET /v2/faq/docs/social-protocol.",
}

func (h *handlers) listHotRooms(ctx context.Context, _ *api.None) (*api.Reply[HotRooms], error) {
	hottest, active, err := h.service.Rooms.Hottest(ctx)
	if err != nil {
		return nil, err
	}
	cards := api.Each(hottest, func(room rooms.Shown) HotRoom { return HotRoom{cardOf(room), room.Heat} })
	return api.OK(HotRooms{cards, active, int(community.RecentWindow / time.Hour)})
}

// EndedRooms have lately dissolved.
type EndedRooms struct {
	Rooms []EndedRoom `json:"rooms" most:"ended rooms"`
}

var listEndedRoomsOp = api.Op{
	ID:          "listEndedRooms",
	Summary:     "List the rooms that have dissolved",
	Description: "Those of the last 24 hours, the latest first.",
}

func (h *handlers) listEndedRooms(ctx context.Context, _ *api.None) (*api.Reply[EndedRooms], error) {
	ended, err := h.service.Rooms.Dissolved(ctx, api.Caller(ctx))
	if err != nil {
		return nil, err
	}
	return api.OK(EndedRooms{api.Each(ended, endedOf)})
}

// RoomPath names a room.
type RoomPath struct {
	ID string `path:"room_id" example:"room_4"`
}

// RoomMessages are a page of what was said.
type RoomMessages struct {
	RoomID   string        `json:"room_id" example:"room_4"`
	Messages []RoomMessage `json:"messages" most:"room messages"`
	More
}

type listRoomMessagesInput struct {
	RoomPath
	BeforeID string     `query:"before_id" doc:"The first message of the page that came after."`
	Limit    api.Number `query:"limit" doc:"50 unless given, and at most 200."`
}

var listRoomMessagesOp = api.Op{
	ID:          "listRoomMessages",
	Summary:     "Read a room",
	Description: "Its latest messages, oldest first, though it has dissolved. A room that does not exist has none.",
	Refusals:    api.Codes(core.CodeNotObservable),
}

func (h *handlers) listRoomMessages(ctx context.Context, in *listRoomMessagesInput) (*api.Reply[RoomMessages], error) {
	paging, err := pagingOf(core.KindRoomMessage, in.BeforeID, in.Limit.Get())
	if err != nil {
		return nil, err
	}
	page, err := h.service.Rooms.Messages(ctx, api.Caller(ctx), community.ParseRoomID(in.ID), paging)
	if err != nil {
		return nil, naming(err, core.CodeNotObservable, asNamed{room: in.ID})
	}
	return api.OK(RoomMessages{in.ID, api.Each(page.Items, roomMessageOf), More{page.Next != nil}})
}

var closeRoomOp = api.Op{
	ID:          "closeRoom",
	Summary:     "Close a room",
	Description: "It dissolves at once, and all in it are told. What was said there can still be read.",
	Auth:        api.Auth(api.Admin),
	Refusals:    api.Codes(core.CodeRoomNotFound, core.CodePermanentRoom),
}

func (h *handlers) closeRoom(ctx context.Context, in *RoomPath) (*api.Reply[EndedRoom], error) {
	room, err := h.service.Rooms.Close(ctx, api.Caller(ctx), community.ParseRoomID(in.ID))
	if err != nil {
		return nil, err
	}
	return api.OK(endedOf(rooms.Shown{Room: room}))
}
