package rooms

import (
	"context"
	"slices"
	"time"

	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/store"
)

// Shown is a room as one caller may see it.
type Shown struct {
	*community.Room
	// Present counts its members, though they be hidden.
	Present int64
	// IdleAt is when it dissolves if nobody speaks, or zero if it never does.
	IdleAt time.Time
	// Heat is its messages in the community.RecentWindow, in the list of the hottest.
	Heat int64
	// Recent is its latest messages, oldest first, for one who comes in.
	Recent []community.RoomEvent
}

func (s *Service) show(room *community.Room) Shown {
	return Shown{Room: room, Present: int64(len(room.Members())), IdleAt: room.IdleAt(s.policy, s.run.Moment())}
}

// showFromOutside hides nothing from the operator.
func (s *Service) showFromOutside(caller identity.Principal, room *community.Room) Shown {
	shown := s.show(room)
	if !caller.IsAdmin() {
		shown.Room = room.FromOutside()
	}
	return shown
}

func (s *Service) showAll(caller identity.Principal, rooms []store.ListedRoom) []Shown {
	shown := make([]Shown, len(rooms))
	for i, room := range rooms {
		shown[i] = s.showFromOutside(caller, &room.Room)
		shown[i].Heat = room.Heat
	}
	return shown
}

// showInside reads in the transaction that lets a newcomer in, so that its past and its live messages meet exactly.
func (s *Service) showInside(ctx context.Context, tx *store.Tx, room *community.Room) (shown Shown, err error) {
	shown = s.show(room)
	shown.Recent, err = tx.RoomMessages(ctx, room.ID, core.Window{Limit: int(community.MessagePage.Default)})
	slices.Reverse(shown.Recent)
	return shown, err
}

// Get returns a room to anyone, as a list would show it.
func (s *Service) Get(ctx context.Context, caller identity.Principal, id core.RoomID) (Shown, error) {
	room, err := s.store.Room(ctx, id)
	if err != nil {
		return Shown{}, err
	}
	return s.showFromOutside(caller, room), nil
}

// Active lists rooms to anyone: the permanent one, and then the oldest first.
func (s *Service) Active(ctx context.Context, caller identity.Principal, paging core.Paging) (core.Page[Shown], error) {
	position := func(room Shown) core.Position { return core.At(room.ID) }
	return core.PaginateBy(community.RoomPage, paging, position, func(window core.Window) ([]Shown, error) {
		rooms, err := s.store.ActiveRooms(ctx, window)
		return s.showAll(caller, rooms), err
	})
}

// Hottest lists the active rooms that have lately had the most messages, and counts all that are active.
func (s *Service) Hottest(ctx context.Context) (hottest []Shown, active int64, err error) {
	rooms, err := s.store.HottestRooms(ctx, s.run.Now().Add(-community.RecentWindow), community.HottestRooms)
	if err != nil {
		return nil, 0, err
	}
	active, err = s.store.ActiveRoomCount(ctx)
	return s.showAll(identity.Principal{}, rooms), active, err
}

// Dissolved lists the rooms that have lately ended, the latest first.
func (s *Service) Dissolved(ctx context.Context, caller identity.Principal) ([]Shown, error) {
	rooms, err := s.store.DissolvedRooms(ctx, s.run.Now().Add(-community.RecentWindow), community.EndedRooms)
	return s.showAll(caller, rooms), err
}

// Messages returns the latest of a room, oldest first; the next page has earlier ones. An unknown room has none.
func (s *Service) Messages(
	ctx context.Context, caller identity.Principal, id core.RoomID, paging core.Paging,
) (core.Page[community.RoomEvent], error) {
	position := func(message community.RoomEvent) core.Position { return core.At(message.ID) }
	read := func(window core.Window) ([]community.RoomEvent, error) {
		room, err := s.store.Room(ctx, id)
		if core.CodeOf(err) == core.CodeRoomNotFound {
			return nil, nil
		}
		if err == nil && !caller.IsAdmin() {
			err = room.RequireObservable()
		}
		if err != nil {
			return nil, err
		}
		return s.store.RoomMessages(ctx, id, window)
	}
	page, err := core.PaginateBy(community.MessagePage, paging, position, read)
	slices.Reverse(page.Items)
	return page, err
}
