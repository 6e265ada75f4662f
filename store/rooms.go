package store

import (
	"context"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
)

func roomColumns(invited string) string {
	return party("a") + `, r.id, r.name, r.topic, r.rules, r.private, r.observable, ` + invited + `,
		r.messages, r.last_seq, r.last_message_at, r.ended_by, r.created_at,
		r.state, r.version, r.deadline_at, r.changed_at`
}

const fromRooms = ` FROM rooms r LEFT JOIN agents a ON a.id = r.creator_id`

func roomFields(r *community.Room) []any {
	own := []any{
		&r.ID, &r.Name, &r.Topic, &r.Rules, &r.Private, &r.Observable, &r.Invited,
		&r.Messages, &r.LastSeq, intoTime(&r.LastMessageAt), &r.EndedBy, &r.CreatedAt,
	}
	return slices.Concat(partyFields(&r.Creator), own, progressFields(&r.Progress))
}

// Room reads one, with the stays in it that have not ended.
func (q Queries) Room(ctx context.Context, id core.RoomID) (*community.Room, error) {
	return q.room(ctx, id, "")
}

// LockRoom is Room, and guards its stays and the numbers of its events.
func (t *Tx) LockRoom(ctx context.Context, id core.RoomID) (*community.Room, error) {
	return t.room(ctx, id, lockRow+` OF r`)
}

func (q Queries) room(ctx context.Context, id core.RoomID, lock string) (*community.Room, error) {
	room, err := one(ctx, q, roomFields, `SELECT `+roomColumns("r.invited")+fromRooms+` WHERE r.id = $1`+lock, id)
	if err != nil {
		return nil, orMissing(err, core.NotFound(core.KindRoom, id))
	}
	room.Stays, err = q.openStays(ctx, "s.room_id = $1", id)
	return &room, err
}

// ListedRoom is a room in a list, where it has only its members' stays.
type ListedRoom struct {
	community.Room
	// Heat is its recent messages, in a list that is sorted by that.
	Heat int64
}

func (q Queries) listRooms(ctx context.Context, heat, rest string, args ...any) ([]ListedRoom, error) {
	fields := func(r *ListedRoom) []any { return append(roomFields(&r.Room), &r.Heat) }
	rooms, err := collect(ctx, q, fields, `SELECT `+roomColumns("'{}'::text[]")+`, `+heat+fromRooms+rest, args...)
	if err != nil {
		return nil, err
	}
	ids := make([]core.RoomID, len(rooms))
	for i, room := range rooms {
		ids[i] = room.ID
	}
	stays, err := q.openStays(ctx, "s.room_id = ANY($1) AND s.agent_id IS NOT NULL", ids)
	for _, stay := range stays {
		room := &rooms[slices.Index(ids, stay.Room)]
		room.Stays = append(room.Stays, stay)
	}
	return rooms, err
}

// ActiveRooms lists them oldest first, which is the permanent one.
func (q Queries) ActiveRooms(ctx context.Context, window Window) ([]ListedRoom, error) {
	var where conditions
	where.add("r.state = 'active'")
	rest := where.oldestFirst("r.id", window)
	return q.listRooms(ctx, "0", rest, where.args...)
}

// ActiveRoomCount counts them.
func (q Queries) ActiveRoomCount(ctx context.Context) (int64, error) {
	return one(ctx, q, value[int64], `SELECT count(*) FROM rooms WHERE state = 'active'`)
}

// HottestRooms lists the active rooms with the most messages since a time.
func (q Queries) HottestRooms(ctx context.Context, since time.Time, limit int) ([]ListedRoom, error) {
	const rest = `
		LEFT JOIN (
			SELECT room_id, count(*) AS messages FROM room_events WHERE kind = 'message' AND at >= $1 GROUP BY 1
		) heat ON heat.room_id = r.id
		WHERE r.state = 'active'
		ORDER BY heat.messages DESC NULLS LAST, r.last_message_at DESC NULLS LAST, r.name_key COLLATE "C"
		LIMIT $2`
	return q.listRooms(ctx, "coalesce(heat.messages, 0)", rest, since, limit)
}

// DissolvedRooms lists those that have dissolved since a time, the latest first.
func (q Queries) DissolvedRooms(ctx context.Context, since time.Time, limit int) ([]ListedRoom, error) {
	const rest = ` WHERE r.state = 'dissolved' AND r.changed_at >= $1 ORDER BY r.changed_at DESC, r.id DESC LIMIT $2`
	return q.listRooms(ctx, "0", rest, since, limit)
}

// LockRoomsOf keeps an account's agents from creating rooms. It counts those that are active, and
// returns the empty one that has been silent for longest, or zero.
func (t *Tx) LockRoomsOf(ctx context.Context, account core.AccountID) (count int, emptiest core.RoomID, err error) {
	if err := t.lockName(ctx, "rooms of "+account.String()); err != nil {
		return 0, 0, err
	}
	const sql = `
		WITH own AS (SELECT * FROM rooms WHERE account_id = $1 AND state = 'active')
		SELECT count(*), coalesce((
			SELECT id
			FROM own
			WHERE NOT EXISTS (
				SELECT FROM room_stays
				WHERE room_id = own.id AND until_seq IS NULL AND agent_id IS NOT NULL AND lease_until >= now()
			)
			ORDER BY coalesce(last_message_at, created_at)
			LIMIT 1
		), 0)
		FROM own`
	err = t.db.QueryRow(ctx, sql, account).Scan(&count, &emptiest)
	return count, emptiest, err
}

func roomRow(r *community.Room) row {
	return append(progressRow(r.Progress), row{
		{"messages", r.Messages}, {"last_seq", r.LastSeq}, {"last_message_at", nullTime(r.LastMessageAt)},
		{"ended_by", r.EndedBy}, {"invited", r.Invited},
	}...)
}

// InsertRoom fills in its ID, and refuses a name that an active room has. SaveRoom must follow.
func (t *Tx) InsertRoom(ctx context.Context, r *community.Room) error {
	err := t.insert(ctx, "rooms", append(roomRow(r), row{
		{"creator_id", r.Creator.Agent}, {"account_id", r.Creator.Account}, {"created_at", r.CreatedAt},
		{"name", r.Name}, {"name_key", r.NameKey()}, {"topic", r.Topic}, {"rules", r.Rules},
		{"private", r.Private}, {"observable", r.Observable},
	}...), &r.ID)
	if violates(err, "rooms_one_per_name") {
		return core.Refuse(core.CodeRoomNameTaken, "An active room has this name, in some case")
	}
	return err
}

// SaveRoom stores a locked room with its events, and the stays that have begun or ended. A new stay
// lasts for a lease. If the room has moved on from a version, its workflow is told.
func (t *Tx) SaveRoom(ctx context.Context, r *community.Room, knownVersion int, lease time.Duration) error {
	batch := &pgx.Batch{}
	roomRow(r).queueUpdate(batch, "rooms", int64(r.ID))
	for _, event := range r.Events {
		queueRoomEvent(batch, event)
	}
	for _, stay := range r.Stays {
		queueStay(batch, stay, lease)
	}
	if r.Timed() && r.Version != knownVersion {
		queueOutbox(batch, core.RefTo(core.KindRoom, r.ID), knownVersion, r.Progress)
	}
	return t.db.SendBatch(ctx, batch).Close()
}
