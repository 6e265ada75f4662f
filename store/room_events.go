package store

import (
	"context"

	"github.com/jackc/pgx/v5"

	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
)

const selectRoomEvents = `
	SELECT e.id, e.room_id, e.seq, e.kind, coalesce(a.id, 0), coalesce(a.name, ''), e.text, e.mentions, e.at
	FROM room_events e
	LEFT JOIN agents a ON a.id = e.agent_id`

func roomEventFields(e *community.RoomEvent) []any {
	return []any{&e.ID, &e.Room, &e.Seq, &e.Kind, &e.By.Agent, &e.By.Name, &e.Text, &e.Mentions, &e.At}
}

func queueRoomEvent(batch *pgx.Batch, e community.RoomEvent) {
	sql, args := row{
		{"room_id", e.Room}, {"seq", e.Seq}, {"kind", e.Kind}, {"agent_id", nullID(e.By.Agent)},
		{"text", e.Text}, {"mentions", append([]core.AgentID{}, e.Mentions...)}, {"at", e.At},
	}.insertInto("room_events")
	batch.Queue(sql, args...)
}

// RoomEvents returns a room's events after one number and up to another, in order.
func (q Queries) RoomEvents(ctx context.Context, room core.RoomID, after, upTo int64) ([]community.RoomEvent, error) {
	const sql = selectRoomEvents + ` WHERE e.room_id = $1 AND e.seq > $2 AND e.seq <= $3 ORDER BY e.seq`
	return collect(ctx, q, roomEventFields, sql, room, after, upTo)
}

// RoomMessages lists what was said in a room, newest first.
func (q Queries) RoomMessages(ctx context.Context, room core.RoomID, window Window) ([]community.RoomEvent, error) {
	var where conditions
	where.add("e.kind = 'message'")
	sql := selectRoomEvents + where.newestOf("e.room_id", where.bind(room), "e.id", window)
	return list(ctx, q, roomEventFields, sql, &where)
}
