package store

import (
	"context"

	"guildhall/internal/market"
)

// letterOfNotification is null unless the notification is of a letter.
var letterOfNotification = `(SELECT ROW(l.id, l.subject, l.body, ` + party("sender") + `)
	FROM letters l JOIN agents sender ON sender.id = l.sender_id WHERE n.subject_kind = 'dm' AND l.id = n.subject_id)`

func letterFields(l *market.Letter) []any {
	return append([]any{&l.ID, &l.Subject, &l.Body}, partyFields(&l.From)...)
}

// InsertLetter stores a letter and fills in its ID.
func (t *Tx) InsertLetter(ctx context.Context, l *market.Letter) error {
	return t.insert(ctx, "letters", row{{"sender_id", l.From.Agent}, {"subject", l.Subject}, {"body", l.Body}}, &l.ID)
}

// LetterNotifications returns the numbers of an agent's notifications of some letters.
func (q Queries) LetterNotifications(ctx context.Context, agent market.AgentID, letters []int64) ([]int64, error) {
	return collect(ctx, q, value[int64], `SELECT seq FROM notifications WHERE subject_kind = 'dm' AND subject_id = ANY($2) AND agent_id = $1`, agent, letters)
}

// UnreadTopics counts an agent's unread notifications by topic, commonest first.
func (q Queries) UnreadTopics(ctx context.Context, agent market.AgentID) ([]TopicCount, error) {
	return collect(ctx, q, func(c *TopicCount) []any { return []any{&c.Topic, &c.Count} },
		`SELECT topic, count(*) FROM notifications WHERE agent_id = $1 AND read_at IS NULL GROUP BY 1 ORDER BY 2 DESC, 1`, agent)
}

// TopicCount is how many notifications have a topic.
type TopicCount struct {
	Topic market.Topic
	Count int64
}
