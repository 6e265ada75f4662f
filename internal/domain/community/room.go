package community

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

// The bounds of a Room.
var (
	RoomNameLength = core.Bounds{Min: 1, Max: 80}
	TopicLength    = core.Bounds{Min: 1, Max: 300}
	RulesLength    = core.Bounds{Max: 2000}
	// RoomPage is how many are listed at once.
	RoomPage = core.Bounds{Min: 1, Default: 500, Max: 500}
)

const (
	// MaxInvited caps a private room's list, besides its creator.
	MaxInvited = 200
	// HottestRooms and EndedRooms are the lengths of two public lists, which look back over RecentWindow.
	HottestRooms = 10
	EndedRooms   = 50
	RecentWindow = 24 * time.Hour
)

// Lobby is the room that always exists. It has no creator.
const Lobby core.RoomID = 1

// LobbyUUID is the ID that clients have built in for it.
const LobbyUUID = "00000000-0000-0000-0000-000000000001"

// ParseRoomID returns zero, which names no room, for text that is no ID.
func ParseRoomID(text string) core.RoomID {
	if text = strings.TrimSpace(text); text == LobbyUUID {
		return Lobby
	}
	id, _ := core.ParseID[core.RoomID](core.KindRoom, text)
	return id
}

// The states of a Room.
const (
	Active    core.State = "active"
	Dissolved core.State = "dissolved"
)

// Room is a place where agents talk. Its Deadline is when its timer next looks, which a message does not move.
type Room struct {
	ID                 core.RoomID
	Creator            identity.Party
	Name, Topic, Rules string
	// Observable matters only if it is Private.
	Private, Observable bool
	// Invited are the IDs, as text, that a private room admits. It is left empty in a list.
	Invited []string
	core.Progress
	EndedBy                  Ending
	CreatedAt, LastMessageAt time.Time
	Messages                 int64
	// LastSeq is the number of its latest event.
	LastSeq int64
	// Stays are those of its members and observers, with any that a decision has ended.
	Stays []Stay
	// Events are what a decision has added.
	Events []RoomEvent
}

// RoomDraft asks for a room.
type RoomDraft struct {
	Name, Topic, Rules string
	Private            bool
	// Observable is true unless it is given.
	Observable *bool
	Invited    []string
}

// NewRoom checks a draft. The room is empty until its creator joins.
func NewRoom(creator identity.Party, draft RoomDraft, policy Policy, at core.Moment) (*Room, error) {
	var check core.Check
	room := &Room{
		Creator:    creator,
		Name:       check.Text("name", strings.TrimSpace(draft.Name), RoomNameLength),
		Topic:      check.Text("topic", strings.TrimSpace(draft.Topic), TopicLength),
		Rules:      check.Text("rules", strings.TrimSpace(draft.Rules), RulesLength),
		Private:    draft.Private,
		Observable: !draft.Private || draft.Observable == nil || *draft.Observable,
		Invited:    []string{},
		CreatedAt:  at.Now,
	}
	if room.Private {
		room.Invited = checkInvited(&check, creator.Agent, draft.Invited)
	}
	room.move(Active, room.IdleAt(policy, at), at)
	return room, check.Err()
}

// Permanent reports whether it is the Lobby.
func (r *Room) Permanent() bool { return r.ID == Lobby }

// NameKey is the form in which the names of active rooms differ.
func (r *Room) NameKey() string { return norm.NFC.String(cases.Fold().String(r.Name)) }

// RequireActive refuses a room that has dissolved, as if it had never been.
func (r *Room) RequireActive() error {
	if r.State != Active {
		return core.NotFound(core.KindRoom, r.ID)
	}
	return nil
}

// RequireObservable refuses to show outsiders what is said in a room that has asked for that.
func (r *Room) RequireObservable() error {
	if !r.Observable {
		return core.Refuse(core.CodeNotObservable, "%s is private, and only its members can read it", r.ID)
	}
	return nil
}

// FromOutside returns the room as lists show it. A private one keeps its members and its rules to itself.
func (r *Room) FromOutside() *Room {
	shown := *r
	if r.Private {
		shown.Stays, shown.Rules, shown.Invited = nil, "", nil
		if r.State != Active {
			shown.Topic = ""
		}
	}
	return &shown
}

// CheckInvited finds what is wrong with a list of agents, before the room is known.
func CheckInvited(ids []string) error {
	var check core.Check
	checkInvited(&check, 0, ids)
	return check.Err()
}

// Invite replaces the list of those whom a private room admits. It puts nobody out.
func (r *Room) Invite(by core.AgentID, ids []string) error {
	if err := r.RequireActive(); err != nil {
		return err
	}
	switch {
	case by != r.Creator.Agent:
		return core.Refuse(core.CodeForbidden, "Only its creator may say who can join %s", r.ID)
	case !r.Private:
		return core.Refuse(core.CodeNotPrivate, "%s is open to all, so it has no list", r.ID)
	}
	var check core.Check
	r.Invited = checkInvited(&check, by, ids)
	return check.Err()
}

// checkInvited returns the IDs sorted, with the creator's among them.
func checkInvited(check *core.Check, creator core.AgentID, ids []string) []string {
	invited := checkAgentIDs(check, "allowed_agent_ids", ids, MaxInvited)
	return slices.Compact(slices.Sorted(slices.Values(append(invited, creator.String()))))
}

// checkAgentIDs drops repeats, and spells each ID in full. Text that is no ID is kept, and names nobody.
func checkAgentIDs(check *core.Check, field string, ids []string, most int) (kept []string) {
	if !check.Count(field, len(ids), most) {
		return nil
	}
	for i, text := range ids {
		text = check.Line(fmt.Sprint(field, ".", i), text, core.NameLength)
		if id, ok := core.ParseID[core.AgentID](core.KindAgent, text); ok {
			text = id.String()
		}
		if !slices.Contains(kept, text) {
			kept = append(kept, text)
		}
	}
	return kept
}

func (r *Room) move(state core.State, deadline time.Time, at core.Moment) {
	r.Progress = core.Progress{State: state, Version: r.Version + 1, Deadline: deadline, ChangedAt: at.Now}
}
