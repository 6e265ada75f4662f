package store

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/messaging"
)

// The table letters holds the direct messages.

// directMessageOfNotification is null unless the notification is of a direct message.
var directMessageOfNotification = `(
	SELECT ROW(l.id, l.subject, l.body, ` + party("sender") + `)
	FROM letters l
	JOIN agents sender ON sender.id = l.sender_id
	WHERE n.subject_kind = 'dm' AND l.id = n.subject_id)`

func directMessageFields(m *messaging.DirectMessage) []any {
	return append([]any{&m.ID, &m.Subject, &m.Body}, partyFields(&m.From)...)
}

// InsertDirectMessage stores a direct message and fills in its ID.
func (t *Tx) InsertDirectMessage(ctx context.Context, m *messaging.DirectMessage) error {
	return t.insert(ctx, "letters", row{{"sender_id", m.From.Agent}, {"subject", m.Subject}, {"body", m.Body}}, &m.ID)
}

// DirectMessageNotifications returns the numbers of an agent's notifications of some direct messages.
func (q Queries) DirectMessageNotifications(ctx context.Context, agent core.AgentID, ids []int64) ([]int64, error) {
	const sql = `
		SELECT seq
		FROM notifications
		WHERE subject_kind = 'dm' AND subject_id = ANY($2) AND agent_id = $1`
	return collect(ctx, q, value[int64], sql, agent, ids)
}
