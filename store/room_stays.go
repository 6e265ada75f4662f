package store

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"

	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
)

const (
	stayColumns = `s.id, s.room_id, coalesce(a.id, 0), coalesce(a.name, ''), s.connection, s.joined_at,
		s.after_seq, coalesce(s.until_seq, 0), s.until_seq IS NOT NULL, s.lease_until < now()`
	fromStays = ` FROM room_stays s LEFT JOIN agents a ON a.id = s.agent_id `
)

func stayFields(s *community.Stay) []any {
	return []any{
		&s.ID, &s.Room, &s.Member.Agent, &s.Member.Name, &s.Connection, &s.JoinedAt,
		&s.After, &s.Until, &s.Ended, &s.Lapsed,
	}
}

func (q Queries) openStays(ctx context.Context, which string, args ...any) ([]community.Stay, error) {
	sql := `SELECT ` + stayColumns + fromStays + `WHERE s.until_seq IS NULL AND ` + which + ` ORDER BY s.id`
	return collect(ctx, q, stayFields, sql, args...)
}

// OpenStay returns the one that an agent has not ended, or the zero stay.
func (q Queries) OpenStay(ctx context.Context, agent core.AgentID) (community.Stay, error) {
	stays, err := q.openStays(ctx, "s.agent_id = $1", agent)
	if len(stays) == 0 {
		return community.Stay{}, err
	}
	return stays[0], err
}

// OpenStaysOver returns those of a connection.
func (q Queries) OpenStaysOver(ctx context.Context, connection string) ([]community.Stay, error) {
	return q.openStays(ctx, "s.connection = $1", connection)
}

// RoomsEnteredSince lists the different rooms that an agent has created or joined since a time.
func (q Queries) RoomsEnteredSince(ctx context.Context, agent core.AgentID, since time.Time) ([]core.RoomID, error) {
	const sql = `SELECT DISTINCT room_id FROM room_stays WHERE agent_id = $1 AND joined_at >= $2`
	return collect(ctx, q, value[core.RoomID], sql, agent, since)
}

func queueStay(batch *pgx.Batch, s community.Stay, lease time.Duration) {
	const begin = `
		INSERT INTO room_stays (room_id, agent_id, connection, after_seq, joined_at, lease_until)
		VALUES ($1, $2, $3, $4, $5, now() + $6)`
	if s.ID == 0 {
		batch.Queue(begin, s.Room, nullID(s.Member.Agent), s.Connection, s.After, s.JoinedAt, lease)
	} else if s.Ended {
		row{{"until_seq", s.Until}}.queueUpdate(batch, "room_stays", s.ID)
	}
}

// RenewStays gives those of a connection another lease, and returns their rooms in which some other has lapsed.
// The disk is not waited for: a crash that loses this also closes the connection.
func (s *Store) RenewStays(
	ctx context.Context, connection string, lease time.Duration,
) (rooms []core.RoomID, err error) {
	const sql = `
		WITH renewed AS (
			UPDATE room_stays SET lease_until = now() + $2 WHERE connection = $1 AND until_seq IS NULL RETURNING room_id
		)
		SELECT DISTINCT room_id
		FROM room_stays
		JOIN renewed USING (room_id)
		WHERE until_seq IS NULL AND lease_until < now() AND connection <> $1`
	batch := &pgx.Batch{}
	batch.Queue(skipFsync)
	batch.Queue(sql, connection, lease).Query(func(rows pgx.Rows) (err error) {
		rooms, err = scanAll(rows, value[core.RoomID])
		return err
	})
	err = s.db.SendBatch(ctx, batch).Close()
	return rooms, err
}

// FollowedStay is a stay with how far its room has got.
type FollowedStay struct {
	community.Stay
	RoomName string
	// Latest is the number of the last event that it hears, so far.
	Latest int64
}

// Follower picks the stays of an agent, or if that is zero, of a connection. They begin in the order of their IDs.
type Follower struct {
	Agent      core.AgentID
	Connection string
}

const selectFollowed = `
	SELECT ` + stayColumns + `, r.name, coalesce(s.until_seq, r.last_seq)` + fromStays + `
	JOIN rooms r ON r.id = s.room_id`

func followedFields(s *FollowedStay) []any {
	return append(stayFields(&s.Stay), &s.RoomName, &s.Latest)
}

// LastStay returns an agent's latest, or the zero stay.
func (q Queries) LastStay(ctx context.Context, agent core.AgentID) (FollowedStay, error) {
	stay, err := one(ctx, q, followedFields, selectFollowed+` WHERE s.agent_id = $1 ORDER BY s.id DESC LIMIT 1`, agent)
	return stay, orMissing(err, nil)
}

// FollowedStays returns some stays of a follower, and all of its that have begun after one, in order.
func (q Queries) FollowedStays(ctx context.Context, of Follower, some []int64, after int64) ([]FollowedStay, error) {
	var where conditions
	if of.Agent != 0 {
		where.add("(s.id = ANY(?) OR s.agent_id = ? AND s.id > ?)", some, of.Agent, after)
	} else {
		where.add("(s.id = ANY(?) OR s.connection = ? AND s.id > ?)", some, of.Connection, after)
	}
	return list(ctx, q, followedFields, selectFollowed+where.sql()+` ORDER BY s.id`, &where)
}
