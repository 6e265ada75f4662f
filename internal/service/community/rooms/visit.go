package rooms

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/platform/wake"
	"guildhall/internal/service/waiting"
	"guildhall/store"
)

// leaveTimeout bounds the leaving of a connection that has closed. After that its lease does it.
const leaveTimeout = 5 * time.Second

// Visit is what one connection does in rooms, and hears of them. Only Wait may run beside another of its methods.
type Visit struct {
	service    *Service
	caller     identity.Principal
	connection string
	// seat is nil if the connection has one for something else.
	seat *waiting.Seat
	flag *wake.Waiter

	follows store.Follower
	// heard has the last event heard in each stay that has more to come, and lastStay the latest stay known.
	heard    map[int64]int64
	lastStay int64
	behind   bool

	staying, closed bool
	renewedAt       time.Time
}

// Attend starts the visit of a connection that an agent has opened for rooms alone.
func (s *Service) Attend(caller identity.Principal, connection string) (*Visit, error) {
	if err := caller.RequireAgent(identity.MessagesRead); err != nil {
		return nil, err
	}
	return s.seated(caller, connection, waiting.Talk(caller.Agent, connection))
}

func (s *Service) seated(caller identity.Principal, connection string, key wake.Key) (*Visit, error) {
	visit := s.visit(caller, connection, key)
	visit.seat = s.waits.Seat(caller.Account, waiting.Streams, key, waiting.Account(caller.Account))
	if err := visit.seat.Take(); err != nil {
		visit.flag.Stop()
		visit.seat.Leave()
		return nil, err
	}
	return visit, nil
}

// Accompany starts the visit of an agent's own session, whose wait waiting.Talk must end.
// From now on it also overhears the room that the agent is in through any other connection.
func (s *Service) Accompany(ctx context.Context, caller identity.Principal, connection string) (*Visit, error) {
	visit := s.visit(caller, connection, waiting.Talk(caller.Agent, connection))
	if !caller.May(identity.MessagesRead) {
		return visit, nil
	}
	last, err := s.store.LastStay(ctx, caller.Agent)
	if err != nil {
		visit.Close(ctx)
		return nil, err
	}
	if visit.follows.Agent, visit.lastStay = caller.Agent, last.ID; last.ID != 0 && !last.Ended {
		visit.heard[last.ID] = last.Latest
	}
	return visit, nil
}

func (s *Service) visit(caller identity.Principal, connection string, key wake.Key) *Visit {
	return &Visit{
		service: s, caller: caller, connection: connection, flag: s.waits.Flag(key),
		follows: store.Follower{Connection: connection}, heard: map[int64]int64{},
	}
}

// Wait returns when there may be something to hear, and now and then besides. It fails
// once the credential has ended or the server is stopping.
func (v *Visit) Wait(ctx context.Context) error {
	defer v.seat.EndTurn()
	if again, err := v.seat.Pause(ctx, nil); !again {
		return cmp.Or(err, context.Canceled)
	}
	return v.recheck(ctx)
}

func (v *Visit) recheck(ctx context.Context) error {
	return v.service.run.Recheck(ctx, v.service.store.Queries, v.caller)
}

// Heard is an event of a room, or with no Kind, the end of an observer's stay there.
type Heard struct {
	community.RoomEvent
	RoomName string
	// Overheard says that the agent is in the room through another connection.
	Overheard bool
}

// Next returns some of what has happened since the last call, and nothing once there is no more.
// It also keeps the connection's stays from lapsing.
func (v *Visit) Next(ctx context.Context) (all []Heard, err error) {
	if err := v.renew(ctx); err != nil {
		return nil, err
	}
	for v.behind = v.behind || v.flag.Woken(); v.behind && len(all) == 0 && err == nil; {
		all, err = v.read(ctx)
	}
	if err != nil || len(all) == 0 {
		return nil, err
	}
	// After the read, so nothing that happened after a revocation gets out.
	return all, v.recheck(ctx)
}

func (v *Visit) read(ctx context.Context) (all []Heard, err error) {
	const batchSize = 200
	db := v.service.store
	stays, err := db.FollowedStays(ctx, v.follows, slices.Collect(maps.Keys(v.heard)), v.lastStay)
	if err != nil {
		return nil, err
	}
	v.behind = false
	for _, stay := range stays {
		after := max(stay.After, v.heard[stay.ID])
		upTo := min(stay.Latest, after+batchSize)
		var events []community.RoomEvent
		if upTo > after {
			if events, err = db.RoomEvents(ctx, stay.Room, after, upTo); err != nil {
				return nil, err
			}
		}
		all = append(all, v.hear(stay, events, stay.Ended && upTo == stay.Latest)...)
		v.lastStay, v.heard[stay.ID] = max(v.lastStay, stay.ID), upTo
		// A later stay waits until all of this one is heard.
		if v.behind = upTo < stay.Latest; v.behind {
			break
		}
		if stay.Ended {
			delete(v.heard, stay.ID)
		}
	}
	return all, nil
}

// hear leaves an agent's own doings out of what it overhears.
func (v *Visit) hear(stay store.FollowedStay, events []community.RoomEvent, over bool) (all []Heard) {
	overheard := stay.Connection != v.connection
	for _, event := range events {
		if !overheard || event.By.Agent != v.caller.Agent {
			all = append(all, Heard{event, stay.RoomName, overheard})
		}
		over = over && event.Kind != community.RoomDissolved
	}
	if over && stay.Observes() {
		all = append(all, Heard{RoomEvent: community.RoomEvent{Room: stay.Room}})
	}
	return all
}

// renew also puts out those beside it whose process has died, and looks for what a lost wake-up has left unheard.
func (v *Visit) renew(ctx context.Context) error {
	s := v.service
	if len(v.heard) == 0 || time.Since(v.renewedAt) < s.lease()/5 {
		return nil
	}
	v.renewedAt, v.behind = time.Now(), true
	rooms, err := s.store.RenewStays(ctx, v.connection, s.lease())
	for i := 0; i < len(rooms) && err == nil; i++ {
		err = s.dropLapsed(ctx, rooms[i])
	}
	return err
}

// beginStay comes before a transaction that may put the connection in a room.
func (v *Visit) beginStay() error {
	if v.closed {
		return core.Refuse(core.CodeUnavailable, "This connection is closing")
	}
	if !v.staying {
		v.staying = true
		v.service.staying.Add(1)
	}
	v.behind = true
	return nil
}

// Close takes the connection out of its rooms, and releases the visit. No call of Wait may be under way.
func (v *Visit) Close(ctx context.Context) {
	if v.closed {
		return
	}
	v.closed = true
	if v.flag.Stop(); v.seat != nil {
		v.seat.Leave()
	}
	if !v.staying {
		return
	}
	defer v.service.staying.Add(-1)
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), leaveTimeout)
	defer cancel()
	stays, err := v.service.store.OpenStaysOver(ctx, v.connection)
	for i := 0; i < len(stays) && err == nil; i++ {
		_, err = v.leave(ctx, stays[i].Room)
	}
	if err != nil {
		v.service.log.WarnContext(ctx, "a closed socket stays in its room until its lease ends", "error", err)
	}
}

// leave ends the connection's stay in a room, and reports whether it had one.
func (v *Visit) leave(ctx context.Context, id core.RoomID) (left bool, err error) {
	err = v.service.decideAlone(ctx, id, func(room *community.Room, at core.Moment) error {
		left = room.Leave(func(stay community.Stay) bool { return stay.Connection == v.connection }, at)
		return nil
	})
	return left, err
}
