package community

import (
	"time"

	"guildhall/internal/domain/core"
)

// Ending says why a room dissolved.
type Ending string

// The endings.
const (
	EndedIdle    Ending = "idle_timeout"
	EndedByAdmin Ending = "admin_dissolve"
)

const (
	// firstWord is the policy time that a newcomer has to speak in a room that is overdue.
	firstWord = 30 * time.Second
	// leastFirstWord is real time, so that a short policy minute leaves room for one frame.
	leastFirstWord = 2 * time.Second
)

// Timed reports whether silence can dissolve the room, and so whether it has a workflow.
func (r *Room) Timed() bool { return !r.Private && !r.Permanent() }

// QuietSince is the time of the last message, or else of the room's creation.
func (r *Room) QuietSince() time.Time { return core.Latest(r.CreatedAt, r.LastMessageAt) }

// IdleAt is when the room will have been silent for too long, or zero if it never can be.
func (r *Room) IdleAt(policy Policy, at core.Moment) time.Time {
	if !r.Timed() {
		return time.Time{}
	}
	return at.Add(r.QuietSince(), policy.RoomIdle)
}

// ApplyDeadline is for when the timer fires. It waits again if something was said meanwhile. An empty
// room is spared, and has no deadline until somebody joins.
func (r *Room) ApplyDeadline(policy Policy, at core.Moment) {
	switch idleAt := r.IdleAt(policy, at); {
	case !at.Reached(r.Deadline):
	case !at.Reached(idleAt):
		r.move(Active, idleAt, at)
	case len(r.Members()) == 0:
		r.move(Active, time.Time{}, at)
	default:
		r.dissolve(EndedIdle, at)
	}
}

// arm sets the timer of a room that was spared, or whose timer was set under a longer Policy.RoomIdle.
func (r *Room) arm(policy Policy, at core.Moment) {
	due := core.Latest(r.IdleAt(policy, at), at.Later(firstWord), at.Now.Add(leastFirstWord))
	if r.Timed() && (r.Deadline.IsZero() || due.Before(r.Deadline)) {
		r.move(Active, due, at)
	}
}

// Close is the operator's. Repeating it changes nothing.
func (r *Room) Close(at core.Moment) error {
	if r.Permanent() {
		return core.Refuse(core.CodePermanentRoom, "The permanent room cannot be closed")
	}
	if r.State == Active {
		r.dissolve(EndedByAdmin, at)
	}
	return nil
}

// MakeWay dissolves a room for a new one of an account that has all that it may, if it is empty and
// overdue. Empty and private rooms never dissolve otherwise, so the account would be at its cap for good.
func (r *Room) MakeWay(policy Policy, at core.Moment) error {
	if r.State != Active {
		return nil
	}
	if len(r.Members()) > 0 || !at.Reached(at.Add(r.QuietSince(), policy.RoomIdle)) {
		return policy.NoMoreRooms()
	}
	r.dissolve(EndedIdle, at)
	return nil
}

func (r *Room) dissolve(ending Ending, at core.Moment) {
	r.EndedBy = ending
	r.move(Dissolved, time.Time{}, at)
	r.record(RoomEvent{Kind: RoomDissolved, Text: string(ending)}, at)
	for i := range r.Stays {
		if !r.Stays[i].Ended {
			r.Stays[i].end(r.LastSeq)
		}
	}
}
