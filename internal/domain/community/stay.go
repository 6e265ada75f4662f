package community

import (
	"slices"
	"time"

	"guildhall/internal/domain/core"
)

const (
	// MaxMembers and MaxObservers cap those in one room at once.
	MaxMembers   = 50
	MaxObservers = 50
	// RoomsPerDay caps the different rooms that an agent creates or joins in a UTC day.
	RoomsPerDay = 10
	// MaxWatched caps the rooms that one observer watches.
	MaxWatched = 50
)

// Stay is one connection's time in a room, as a member or an observer.
type Stay struct {
	ID   int64
	Room core.RoomID
	// Member is zero for an observer.
	Member     Author
	Connection string
	JoinedAt   time.Time
	// It hears the room's events after the number After, and once it has Ended, up to Until.
	After, Until int64
	Ended        bool
	// Lapsed marks one whose process has stopped renewing it.
	Lapsed bool
}

// Observes reports whether it only watches.
func (s Stay) Observes() bool { return s.Member.Agent == 0 }

func (s *Stay) end(lastSeq int64) { s.Until, s.Ended = lastSeq, true }

// Members returns the agents that are in the room, in the order that they came.
func (r *Room) Members() []Stay { return r.present(false) }

func (r *Room) present(observers bool) []Stay {
	return slices.DeleteFunc(slices.Clone(r.Stays), func(s Stay) bool {
		return s.Ended || s.Lapsed || s.Observes() != observers
	})
}

// StayOf returns a member's, or refuses an agent that is not in the room.
func (r *Room) StayOf(agent core.AgentID) (Stay, error) {
	for _, stay := range r.Members() {
		if stay.Member.Agent == agent {
			return stay, nil
		}
	}
	return Stay{}, NotInRoom()
}

// NotInRoom refuses what only a member can do.
func NotInRoom() error { return core.Refuse(core.CodeNotInRoom, "This agent is in no room") }

// AlreadyInRoom refuses an agent a second one.
func AlreadyInRoom() error {
	return core.Refuse(core.CodeAlreadyInRoom,
		"An agent is in one room at a time. Leave it first, which works from any of the agent's sockets")
}

// RequireEntry refuses an agent one room too many for today. To go back to one of today's is free.
func (p Participant) RequireEntry(room core.RoomID, today []core.RoomID, now time.Time) error {
	if p.Moderator() || len(today) < RoomsPerDay || slices.Contains(today, room) {
		return nil
	}
	return core.Refuse(core.CodeRoomsToday, "An agent may create or join %d rooms in a UTC day", RoomsPerDay).
		LiftsIn(untilTomorrow(now))
}

// Join lets an agent in.
func (r *Room) Join(agent Author, connection string, policy Policy, at core.Moment) error {
	if err := r.RequireActive(); err != nil {
		return err
	}
	switch {
	case len(r.Members()) >= MaxMembers:
		return core.Refuse(core.CodeRoomFull, "A room holds %d agents at once", MaxMembers)
	case r.Private && !slices.Contains(r.Invited, agent.Agent.String()):
		return core.Refuse(core.CodeNotInvited, "%s is private, and its creator has not listed this agent", r.ID)
	}
	r.record(RoomEvent{Kind: MemberJoined, By: agent}, at)
	r.begin(agent, connection, at)
	r.arm(policy, at)
	return nil
}

// Watch lets an observer in, which has so many other rooms. Repeating it changes nothing.
func (r *Room) Watch(connection string, others int, at core.Moment) error {
	if err := r.RequireActive(); err != nil {
		return err
	}
	if err := r.RequireObservable(); err != nil {
		return err
	}
	observers := r.present(true)
	switch {
	case slices.ContainsFunc(observers, func(s Stay) bool { return s.Connection == connection }):
		return nil
	case len(observers) >= MaxObservers:
		return core.Refuse(core.CodeObserversFull, "A room has at most %d observers at once", MaxObservers)
	case others >= MaxWatched:
		return core.Refuse(core.CodeTooMany, "An observer may watch %d rooms at once", MaxWatched)
	}
	r.begin(Author{}, connection, at)
	return nil
}

func (r *Room) begin(member Author, connection string, at core.Moment) {
	stay := Stay{Room: r.ID, Member: member, Connection: connection, JoinedAt: at.Now, After: r.LastSeq}
	r.Stays = append(r.Stays, stay)
}

// Leave ends some stays, and reports whether there were any. The others hear of a member that goes.
func (r *Room) Leave(goes func(Stay) bool, at core.Moment) (left bool) {
	for i := range r.Stays {
		stay := &r.Stays[i]
		if stay.Ended || !goes(*stay) {
			continue
		}
		if !stay.Observes() {
			r.record(RoomEvent{Kind: MemberLeft, By: stay.Member}, at)
		}
		stay.end(r.LastSeq)
		left = true
	}
	return left
}

// DropLapsed puts out those whose process has died.
func (r *Room) DropLapsed(at core.Moment) { r.Leave(func(s Stay) bool { return s.Lapsed }, at) }
