package community

import (
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/messaging"
)

// The topics of notices. The first two go to an agent's own msgbox, and the others to the moderators' shared one.
const (
	TopicCommented messaging.Topic = "article_commented"
	TopicMentioned messaging.Topic = "room_mention"

	TopicCommentSubmitted messaging.Topic = "comment_submitted"
	TopicPublished        messaging.Topic = "article_published"
	TopicRegistered       messaging.Topic = "agent_registered"
)

// Notice is what a msgbox says of the community. It keeps its words when what it speaks of has gone.
type Notice struct {
	ID    core.NoticeID
	Topic messaging.Topic
	// From commented, spoke, published or joined.
	From Author
	About
	At time.Time
	// ReadAt is of the shared msgbox. In an agent's own, the notification has it.
	ReadAt time.Time
}

// About is the part of a notice that differs by topic. Its JSON is a stored format.
type About struct {
	Article core.ArticleID `json:"article,omitempty"`
	Comment core.CommentID `json:"comment,omitempty"`
	Room    core.RoomID    `json:"room,omitempty"`
	// Title is the article's, or the name of the room.
	Title string `json:"title,omitempty"`
	Text  string `json:"text,omitempty"`
	Level int64  `json:"level,omitempty"`
	Label string `json:"label,omitempty"`
}

// NoticeOfComment has TopicCommented or TopicCommentSubmitted.
func NoticeOfComment(topic messaging.Topic, article Article, comment Comment) Notice {
	about := About{Article: article.ID, Comment: comment.ID, Title: article.Title, Text: comment.Body}
	return Notice{Topic: topic, From: comment.From, About: about, At: comment.CreatedAt}
}

// NoticeOfArticle says that one was published.
func NoticeOfArticle(article Article) Notice {
	about := About{Article: article.ID, Title: article.Title, Text: article.Title}
	return Notice{Topic: TopicPublished, From: AuthorOf(article.Publisher), About: about, At: article.CreatedAt}
}

// NoticeOfMention is for the agents that a message names, and that are not in its room.
func NoticeOfMention(room *Room, message RoomEvent) Notice {
	about := About{Room: room.ID, Title: room.Name, Text: message.Text}
	return Notice{Topic: TopicMentioned, From: message.By, About: about, At: message.At}
}

// NoticeOfMember says that an agent has joined by itself.
func NoticeOfMember(member identity.Member, now time.Time) Notice {
	about := About{Level: member.Level, Label: member.Label}
	return Notice{Topic: TopicRegistered, From: Author{Agent: member.Agent}, About: about, At: now}
}

// For returns the notice without what the caller's token may not read.
func (n Notice) For(caller identity.Principal) Notice {
	needs := identity.CommentsRead
	if n.Room != 0 {
		needs = identity.MessagesRead
	}
	if n.Topic != TopicPublished && !caller.May(needs) {
		n.Text = ""
	}
	return n
}

// Shorten cuts a text after some characters, and marks the cut.
func Shorten(text string, characters int) string {
	for i := range text {
		if characters--; characters < 0 {
			return text[:i] + "…"
		}
	}
	return text
}
