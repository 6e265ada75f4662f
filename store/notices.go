package store

import (
	"context"
	"time"

	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
)

const selectNotices = `
	SELECT ` + author + `, c.id, c.topic, c.about, c.created_at, c.read_at
	FROM notices c
	LEFT JOIN agents a ON a.id = c.agent_id`

func noticeFields(n *community.Notice) []any {
	return []any{&n.From.Agent, &n.From.Name, &n.ID, &n.Topic, &n.About, &n.At, intoTime(&n.ReadAt)}
}

// InsertNotice fills in its ID. Shared ones are numbered under a lock, and so in the order of their commits.
func (t *Tx) InsertNotice(ctx context.Context, n *community.Notice, shared bool) error {
	if shared {
		if err := t.lockName(ctx, "shared notices"); err != nil {
			return err
		}
	}
	own := row{{"topic", n.Topic}, {"shared", shared}, {"about", n.About}, {"created_at", n.At}}
	return t.insert(ctx, "notices", append(authorRow(n.From), own...), &n.ID)
}

// Notices reads some by their IDs.
func (q Queries) Notices(ctx context.Context, ids []int64) ([]community.Notice, error) {
	return collect(ctx, q, noticeFields, selectNotices+` WHERE c.id = ANY($1)`, ids)
}

// SharedNotices lists the moderators' msgbox, newest first.
func (q Queries) SharedNotices(ctx context.Context, unreadOnly bool, window Window) ([]community.Notice, error) {
	var where conditions
	if where.add("c.shared"); unreadOnly {
		where.add("c.read_at IS NULL")
	}
	return list(ctx, q, noticeFields, selectNotices+where.newestFirst("c.id", window), &where)
}

// SharedNoticesAfter returns those after one, in order.
func (q Queries) SharedNoticesAfter(ctx context.Context, id core.NoticeID, limit int) ([]community.Notice, error) {
	const sql = selectNotices + ` WHERE c.shared AND c.id > $1 ORDER BY c.id LIMIT $2`
	return collect(ctx, q, noticeFields, sql, id, limit)
}

// LastSharedNotice returns the latest, or zero.
func (q Queries) LastSharedNotice(ctx context.Context) (core.NoticeID, error) {
	return one(ctx, q, value[core.NoticeID], `SELECT coalesce(max(id), 0) FROM notices WHERE shared`)
}

// UnreadSharedNotices counts those that no moderator has acknowledged.
func (q Queries) UnreadSharedNotices(ctx context.Context) (int64, error) {
	return one(ctx, q, value[int64], `SELECT count(*) FROM notices WHERE shared AND read_at IS NULL`)
}

// MarkSharedNoticesRead returns how many of them were unread.
func (t *Tx) MarkSharedNoticesRead(ctx context.Context, ids []core.NoticeID, now time.Time) (int64, error) {
	const sql = `UPDATE notices SET read_at = $2 WHERE shared AND read_at IS NULL AND id = ANY($1)`
	tag, err := t.db.Exec(ctx, sql, ids, now)
	return tag.RowsAffected(), err
}
