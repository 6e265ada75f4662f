package rooms

import (
	"context"
	"slices"

	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/profile"
	"guildhall/internal/service/community/participants"
	"guildhall/store"
)

// Done is what a member did in its room.
type Done struct {
	Heard
	// Elsewhere says that the agent is in the room through another connection, so Next will not have this.
	Elsewhere bool
	// Absent counts the agents that a message went to by their msgboxes.
	Absent int
}

// act applies a rule, which adds one event, to the calling agent's room.
func (v *Visit) act(
	ctx context.Context, tx *store.Tx, apply func(*community.Room, community.Stay, core.Moment),
) (done Done, room *community.Room, err error) {
	stay, err := openStay(ctx, tx.Queries, v.caller.Agent)
	if err != nil {
		return done, nil, err
	}
	room, err = v.service.decide(ctx, tx, stay.Room, func(room *community.Room, at core.Moment) (err error) {
		if stay, err = room.StayOf(v.caller.Agent); err == nil {
			apply(room, stay, at)
		}
		return err
	})
	if err != nil {
		return done, nil, err
	}
	done.RoomEvent, done.RoomName = room.Events[len(room.Events)-1], room.Name
	done.Elsewhere = stay.Connection != v.connection
	return done, room, nil
}

func openStay(ctx context.Context, db store.Queries, agent core.AgentID) (community.Stay, error) {
	stay, err := db.OpenStay(ctx, agent)
	if err == nil && (stay.ID == 0 || stay.Lapsed) {
		err = community.NotInRoom()
	}
	return stay, err
}

// Leave takes the calling agent out of its room, whichever connection put it there.
func (v *Visit) Leave(ctx context.Context) (Done, error) {
	leave := func(tx *store.Tx, _ community.Participant) (Done, error) {
		done, _, err := v.act(ctx, tx, func(room *community.Room, own community.Stay, at core.Moment) {
			room.Leave(func(stay community.Stay) bool { return stay.ID == own.ID }, at)
		})
		return done, err
	}
	return participants.Run(ctx, v.service.run, v.caller, identity.MessagesWrite, leave)
}

// Say sends a message to the calling agent's room. Unless it is nil, named says whom that mentions.
func (v *Visit) Say(ctx context.Context, text string, named *[]string) (Done, error) {
	s := v.service
	say := func(tx *store.Tx, sender community.Participant) (Done, error) {
		message, err := community.NewMessage(text, named)
		if err != nil {
			return Done{}, err
		}
		absent, err := namedAgents(ctx, tx, message)
		if err != nil {
			return Done{}, err
		}
		done, room, err := v.act(ctx, tx, func(room *community.Room, stay community.Stay, at core.Moment) {
			room.Say(stay, message, s.policy, at)
		})
		if err != nil {
			return done, err
		}
		absent = slices.DeleteFunc(absent, func(a identity.Party) bool {
			return slices.Contains(done.Mentions, a.Agent)
		})
		done.Absent = len(absent)
		s.points.Award(ctx, tx, sender.Agent, profile.ForMessaging)
		return done, s.notices.Tell(ctx, tx, community.NoticeOfMention(room, done.RoomEvent), absent...)
	}
	return participants.Run(ctx, s.run, v.caller, identity.MessagesWrite, say)
}

func namedAgents(ctx context.Context, tx *store.Tx, message community.Message) ([]identity.Party, error) {
	ids := message.NamedAgents()
	if len(ids) == 0 {
		return nil, nil
	}
	agents, err := tx.UnrevokedAgents(ctx, ids)
	if err != nil {
		return nil, err
	}
	return agents, message.RequireNamedAmong(agents)
}

// Room returns the one that the calling agent is in.
func (v *Visit) Room(ctx context.Context) (Shown, error) {
	db := v.service.store.Queries
	if err := v.caller.RequireAgent(identity.MessagesRead); err != nil {
		return Shown{}, err
	}
	stay, err := openStay(ctx, db, v.caller.Agent)
	if err != nil {
		return Shown{}, err
	}
	room, err := db.Room(ctx, stay.Room)
	if err != nil {
		return Shown{}, err
	}
	return v.service.show(room), nil
}

// Invite replaces the list of those whom one of the calling agent's private rooms admits, and returns it.
func (s *Service) Invite(
	ctx context.Context, caller identity.Principal, id core.RoomID, ids []string,
) ([]string, error) {
	if err := community.CheckInvited(ids); err != nil {
		return nil, err
	}
	invite := func(tx *store.Tx, creator community.Participant) ([]string, error) {
		room, err := s.decide(ctx, tx, id, func(room *community.Room, _ core.Moment) error {
			return room.Invite(creator.Agent, ids)
		})
		if err != nil {
			return nil, err
		}
		return room.Invited, nil
	}
	return participants.Run(ctx, s.run, caller, identity.MessagesWrite, invite)
}
