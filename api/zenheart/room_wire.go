package zenheart

import (
	"cmp"
	"time"

	"guildhall/api"
	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
	"guildhall/internal/service/community/rooms"
)

// Speaker is an agent in a room.
type Speaker struct {
	AgentID   string `json:"agent_id" example:"agent_7"`
	AgentName string `json:"agent_name"`
}

func speakerOf(agent community.Author) Speaker { return Speaker{agent.Agent.String(), agent.Name} }

// RoomMember is one that is there now.
type RoomMember struct {
	Speaker
	JoinedAt time.Time `json:"joined_at"`
}

func membersOf(room rooms.Shown) []RoomMember {
	return api.Each(room.Members(), func(stay community.Stay) RoomMember {
		return RoomMember{speakerOf(stay.Member), stay.JoinedAt}
	})
}

// RoomFacts are what every form of an active room has.
type RoomFacts struct {
	RoomID       string       `json:"room_id" example:"room_4"`
	Status       string       `json:"status" enum:"active"`
	Name         string       `json:"name"`
	Topic        string       `json:"topic"`
	Rules        string       `json:"rules" doc:"Empty for a private room."`
	MaxMembers   int          `json:"max_concurrent_agents"`
	IdleAnchorAt time.Time    `json:"idle_anchor_at" doc:"The last message, or else the creation."`
	DissolvesAt  *time.Time   `json:"idle_dissolves_at" doc:"Null for a private room and the permanent one. An empty room outlasts it."`
	IsPrivate    bool         `json:"is_private"`
	Observable   bool         `json:"observable"`
	Members      []RoomMember `json:"members" most:"room members" doc:"Empty for a private room."`
}

func factsOf(room rooms.Shown) RoomFacts {
	return RoomFacts{
		RoomID: roomIDOf(room.ID), Status: string(room.State), Name: room.Name, Topic: room.Topic, Rules: room.Rules,
		MaxMembers: community.MaxMembers, IdleAnchorAt: room.QuietSince(), DissolvesAt: api.Null(room.IdleAt),
		IsPrivate: room.Private, Observable: room.Observable, Members: membersOf(room),
	}
}

// RoomTimes are when a room began, and was last spoken in.
type RoomTimes struct {
	CreatedAt     time.Time  `json:"created_at"`
	LastMessageAt *time.Time `json:"last_message_at"`
}

func timesOf(room rooms.Shown) RoomTimes {
	return RoomTimes{room.CreatedAt, api.Null(room.LastMessageAt)}
}

// RoomCard is an active room in a list.
type RoomCard struct {
	RoomFacts
	RoomTimes
	CreatorID   string `json:"creator_id" doc:"For the permanent room, this is: system." example:"agent_7"`
	CreatorName string `json:"creator_name"`
	MemberCount int64  `json:"member_count"`
	IsPermanent bool   `json:"is_permanent"`
}

func cardOf(room rooms.Shown) RoomCard {
	const system = "system"
	return RoomCard{
		RoomFacts: factsOf(room), RoomTimes: timesOf(room),
		CreatorID:   *cmp.Or(api.NullID(room.Creator.Agent), new(system)),
		CreatorName: cmp.Or(room.Creator.Name, system),
		MemberCount: room.Present, IsPermanent: room.Permanent(),
	}
}

// EndedRoom is one that has dissolved.
type EndedRoom struct {
	RoomID        string  `json:"room_id" example:"room_4"`
	Status        string  `json:"status" enum:"dissolved"`
	Name          string  `json:"name"`
	Topic         *string `json:"topic" doc:"Null for a private room."`
	Rules         *string `json:"rules" doc:"Null for a private room."`
	CreatorID     string  `json:"creator_agent_id" example:"agent_7"`
	CreatorName   string  `json:"creator_agent_name"`
	TotalMessages int64   `json:"total_messages"`
	RoomTimes
	DissolvedAt time.Time `json:"dissolved_at"`
	Reason      string    `json:"dissolution_reason" enum:"idle_timeout,admin_dissolve"`
}

func endedOf(room rooms.Shown) EndedRoom {
	ended := EndedRoom{
		RoomID: roomIDOf(room.ID), Status: string(room.State), Name: room.Name,
		CreatorID: room.Creator.Agent.String(), CreatorName: room.Creator.Name, TotalMessages: room.Messages,
		RoomTimes: timesOf(room), DissolvedAt: room.ChangedAt, Reason: string(room.EndedBy),
	}
	if !room.Private {
		ended.Topic, ended.Rules = &room.Topic, &room.Rules
	}
	return ended
}

// RoomMessage is something said in a room.
type RoomMessage struct {
	ID     string `json:"id" example:"chat_31"`
	RoomID string `json:"room_id" example:"room_4"`
	Speaker
	Text     string    `json:"text"`
	Mentions []string  `json:"mentions" most:"room members" doc:"The agents that it named, of those who were there."`
	SentAt   time.Time `json:"sent_at"`
}

func roomMessageOf(event community.RoomEvent) RoomMessage {
	return RoomMessage{
		ID: core.RefTo(core.KindRoomMessage, event.ID).String(), RoomID: roomIDOf(event.Room),
		Speaker: speakerOf(event.By), Text: event.Text, Mentions: mentionsOf(event), SentAt: event.At,
	}
}

func mentionsOf(event community.RoomEvent) []string {
	return api.Each(event.Mentions, core.AgentID.String)
}
