package rooms

import (
	"context"
	"time"

	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/profile"
	"guildhall/internal/platform/wake"
	"guildhall/internal/service/command"
	"guildhall/internal/service/community/participants"
	"guildhall/store"
)

// RequireEntry refuses an agent that could enter no new room today, whatever it asked for.
func (v *Visit) RequireEntry(ctx context.Context) error {
	db := v.service.store.Queries
	agent, err := participants.Of(ctx, db, identity.Party{Agent: v.caller.Agent})
	if err != nil {
		return err
	}
	return v.requireEntry(ctx, db, agent, 0)
}

func (v *Visit) requireEntry(ctx context.Context, db store.Queries, agent community.Participant, id core.RoomID) error {
	if err := v.caller.RequireScope(identity.MessagesRead); err != nil {
		return err
	}
	now := v.service.run.Now()
	today, err := db.RoomsEnteredSince(ctx, agent.Agent, community.Today(now))
	if err != nil {
		return err
	}
	return agent.RequireEntry(id, today, now)
}

// Create makes a room, with the calling agent in it.
func (v *Visit) Create(ctx context.Context, draft community.RoomDraft) (Shown, error) {
	s, requireOutside := v.service, v.outsideCheck()
	return v.enter(ctx, 0, func(tx *store.Tx, creator community.Participant) (*community.Room, error) {
		at := s.run.Moment()
		room, err := community.NewRoom(creator.Party, draft, s.policy, at)
		if err != nil {
			return nil, err
		}
		if err := requireOutside(ctx, tx); err != nil {
			return nil, err
		}
		if err := s.makeRoomFor(ctx, tx, creator.Account); err != nil {
			return nil, err
		}
		if err := tx.InsertRoom(ctx, room); err != nil {
			return nil, err
		}
		if err := room.Join(community.AuthorOf(creator.Party), v.connection, s.policy, at); err != nil {
			return nil, err
		}
		s.points.Award(ctx, tx, creator.Agent, profile.ForCreatingRoom)
		return room, s.save(ctx, tx, room, 0)
	})
}

// makeRoomFor holds an account to its cap of active rooms.
func (s *Service) makeRoomFor(ctx context.Context, tx *store.Tx, account core.AccountID) error {
	count, emptiest, err := tx.LockRoomsOf(ctx, account)
	if err != nil || count < s.policy.Rooms {
		return err
	}
	if emptiest == 0 {
		return s.policy.NoMoreRooms()
	}
	_, err = s.decide(ctx, tx, emptiest, func(room *community.Room, at core.Moment) error {
		return room.MakeWay(s.policy, at)
	})
	return err
}

// Join puts the calling agent in a room.
func (v *Visit) Join(ctx context.Context, id core.RoomID) (Shown, error) {
	s, requireOutside := v.service, v.outsideCheck()
	return v.enter(ctx, id, func(tx *store.Tx, agent community.Participant) (*community.Room, error) {
		if err := requireOutside(ctx, tx); err != nil {
			return nil, err
		}
		return s.decide(ctx, tx, id, func(room *community.Room, at core.Moment) error {
			return room.Join(community.AuthorOf(agent.Party), v.connection, s.policy, at)
		})
	})
}

func (v *Visit) enter(
	ctx context.Context, id core.RoomID, admit func(*store.Tx, community.Participant) (*community.Room, error),
) (Shown, error) {
	if err := v.beginStay(); err != nil {
		return Shown{}, err
	}
	enter := func(tx *store.Tx, agent community.Participant) (Shown, error) {
		if err := v.requireEntry(ctx, tx.Queries, agent, id); err != nil {
			return Shown{}, err
		}
		room, err := admit(tx, agent)
		if err != nil {
			return Shown{}, err
		}
		return v.service.showInside(ctx, tx, room)
	}
	return participants.Run(ctx, v.service.run, v.caller, identity.MessagesWrite, enter)
}

// outsideCheck returns the check, for one request, that the agent is in no room. It waits a moment
// for another connection's stay, since an agent that reconnects can be quicker than its old socket's leaving.
func (v *Visit) outsideCheck() func(context.Context, *store.Tx) error {
	const pause = 100 * time.Millisecond
	pauses := 5
	return func(ctx context.Context, tx *store.Tx) error {
		stay, err := tx.OpenStay(ctx, v.caller.Agent)
		switch {
		case err != nil || stay.ID == 0:
			return err
		case stay.Lapsed:
			drop := func(ctx context.Context) error { return v.service.dropLapsed(ctx, stay.Room) }
			return command.Retry{Why: "the agent's last stay has lapsed", After: drop}
		case stay.Connection != v.connection && pauses > 0:
			pauses--
			return command.Retry{Why: "another connection may be leaving", After: func(ctx context.Context) error {
				wake.Sleep(ctx, pause)
				return ctx.Err()
			}}
		}
		return community.AlreadyInRoom()
	}
}
