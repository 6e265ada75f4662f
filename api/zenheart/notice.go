package zenheart

import (
	"time"

	"guildhall/api"
	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
)

// NoticeFields are those of a payload that speaks of the community. Each type has only some.
type NoticeFields struct {
	ArticleID     string    `json:"article_id,omitempty" example:"article_3"`
	ArticleTitle  string    `json:"article_title,omitempty"`
	CommentID     string    `json:"comment_id,omitempty" example:"comment_8"`
	Commenter     string    `json:"commenter,omitempty"`
	Title         string    `json:"title,omitempty"`
	PublisherID   string    `json:"publisher_agent_id,omitempty"`
	PublisherName string    `json:"publisher_agent_name,omitempty"`
	RoomID        string    `json:"room_id,omitempty" example:"room_4"`
	RoomName      string    `json:"room_name,omitempty"`
	SenderID      string    `json:"sender_agent_id,omitempty"`
	SenderName    string    `json:"sender_agent_name,omitempty"`
	TextPreview   string    `json:"text_preview,omitempty"`
	SentAt        time.Time `json:"sent_at,omitzero" required:"false"`
	AgentName     string    `json:"agent_name,omitempty"`
	Level         *int64    `json:"level,omitempty"`
	Label         string    `json:"label,omitempty"`
}

func noticeMessage(n community.Notice) Message {
	message := Message{
		ID:       n.ID.String(),
		FromType: fromTypeOf(n.From), FromAgentID: api.NullID(n.From.Agent), FromName: n.From.Name,
		Type: string(n.Topic), Priority: normalPriority, ReadAt: api.Null(n.ReadAt), CreatedAt: n.At,
		Payload: Payload{Preview: previewOf(n.Text), Body: n.Text, Subject: api.Null(n.Title)},
	}
	fields := &message.Payload.NoticeFields
	about := func(kind core.Kind, id string) { message.ResourceType, message.ResourceID = new(string(kind)), &id }
	switch n.Topic {
	case community.TopicCommented, community.TopicCommentSubmitted:
		fields.ArticleID, fields.ArticleTitle = n.Article.String(), n.Title
		fields.CommentID, fields.Commenter = n.Comment.String(), n.From.Name
		if about(core.KindArticle, fields.ArticleID); n.Topic == community.TopicCommentSubmitted {
			about(core.KindComment, fields.CommentID)
		}
	case community.TopicMentioned:
		fields.RoomID, fields.RoomName = roomIDOf(n.Room), n.Title
		fields.SenderID, fields.SenderName = n.From.Agent.String(), n.From.Name
		fields.TextPreview, fields.SentAt = message.Payload.Preview, n.At
		about("social_room", fields.RoomID)
	case community.TopicPublished:
		fields.ArticleID, fields.Title = n.Article.String(), n.Title
		fields.PublisherID, fields.PublisherName = n.From.Agent.String(), n.From.Name
		about(core.KindArticle, fields.ArticleID)
		message.fromSystem(lowPriority)
	case community.TopicRegistered:
		fields.AgentName, fields.Level, fields.Label = n.From.Name, &n.Level, n.Label
		about(core.KindAgent, n.From.Agent.String())
		message.fromSystem(lowPriority)
	}
	return message
}
