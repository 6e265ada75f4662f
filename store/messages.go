package store

import (
	"context"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/messaging"
)

// InsertMessage stores a message and fills in its ID. Its task's lock makes IDs follow the
// order of commits within a thread, so reading after an ID misses nothing.
func (t *Tx) InsertMessage(ctx context.Context, m *messaging.Message) error {
	columns := row{
		{"thread_kind", m.Thread.Kind}, {"thread_id", m.Thread.ID},
		{"agent_id", m.Author.Agent}, {"body", m.Body}, {"created_at", m.CreatedAt},
	}
	return t.insert(ctx, "messages", columns, &m.ID)
}

// Messages lists a thread, oldest first, from after a time unless that is zero.
func (q Queries) Messages(
	ctx context.Context, thread core.Ref, since time.Time, window Window,
) ([]messaging.Message, error) {
	where := inThread(thread)
	addIf(where, "m.created_at > ?", since)
	return list(ctx, q, threadMessageFields, selectMessages+where.oldestFirst("m.id", window), where)
}

// LatestMessages lists a thread, newest first.
func (q Queries) LatestMessages(ctx context.Context, thread core.Ref, window Window) ([]messaging.Message, error) {
	where := inThread(thread)
	return list(ctx, q, threadMessageFields, selectMessages+where.newestFirst("m.id", window), where)
}

var selectMessages = `
	SELECT ` + party("a") + `, m.id, m.thread_kind, m.thread_id, m.body, m.created_at
	FROM messages m
	JOIN agents a ON a.id = m.agent_id`

func threadMessageFields(m *messaging.Message) []any {
	return append(partyFields(&m.Author), &m.ID, &m.Thread.Kind, &m.Thread.ID, &m.Body, &m.CreatedAt)
}

func inThread(thread core.Ref) *conditions {
	var where conditions
	where.add("m.thread_kind = ? AND m.thread_id = ?", thread.Kind, thread.ID)
	return &where
}
