package rooms

import (
	"context"

	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/platform/secret"
	"guildhall/internal/service/command"
	"guildhall/internal/service/waiting"
	"guildhall/store"
)

// ObserversLogIn reports whether an observer must show the shared token, or an agent's own.
func (s *Service) ObserversLogIn() bool { return s.observeToken != "" }

// Observe starts the visit of a connection that only watches. An agent needs no token.
func (s *Service) Observe(caller identity.Principal, token, connection string) (*Visit, error) {
	if s.ObserversLogIn() && caller.Agent == 0 && !secret.Equal(token, s.observeToken) {
		return nil, identity.UnknownCredential()
	}
	return s.seated(caller, connection, waiting.Talk(0, connection))
}

// Watch has the connection hear a room from now on.
func (v *Visit) Watch(ctx context.Context, id core.RoomID) (Shown, error) {
	if err := v.beginStay(); err != nil {
		return Shown{}, err
	}
	s := v.service
	return command.Run(ctx, s.run, func(tx *store.Tx) (Shown, error) {
		others, err := tx.OpenStaysOver(ctx, v.connection)
		if err != nil {
			return Shown{}, err
		}
		room, err := s.decide(ctx, tx, id, func(room *community.Room, at core.Moment) error {
			return room.Watch(v.connection, len(others), at)
		})
		if err != nil {
			return Shown{}, err
		}
		return s.showInside(ctx, tx, room)
	})
}

// Unwatch ends that, and reports whether the connection was watching. If so, Next has the end of it.
func (v *Visit) Unwatch(ctx context.Context, id core.RoomID) (bool, error) {
	left, err := v.leave(ctx, id)
	if core.CodeOf(err) == core.CodeRoomNotFound {
		return false, nil
	}
	return left, err
}
