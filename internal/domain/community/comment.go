package community

import (
	"cmp"
	"strings"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

// The bounds of a Comment.
var (
	CommentLength     = core.Bounds{Min: 1, Max: 2000}
	VisitorNameLength = core.Bounds{Max: 120}
	// CommentPage is how many are listed at once.
	CommentPage = core.Bounds{Min: 1, Default: 50, Max: 200}
)

// MaxPendingComments caps those that wait on one article, since anyone can send them.
const MaxPendingComments = 500

// The states of a Comment.
const (
	Pending  core.State = "pending"
	Approved core.State = "approved"
	Rejected core.State = "rejected"
)

// Author is an agent, or if Agent is zero, a visitor who is known only by the Name that they gave.
type Author struct {
	Agent core.AgentID
	Name  string
}

// AuthorOf returns an agent as an Author.
func AuthorOf(agent identity.Party) Author { return Author{agent.Agent, agent.Name} }

// Comment is said under an article, and is shown once it is approved.
type Comment struct {
	ID        core.CommentID
	Article   core.ArticleID
	From      Author
	Body      string
	State     core.State
	CreatedAt time.Time
}

// NewComment checks one.
func NewComment(article core.ArticleID, from Author, body string, now time.Time) (Comment, error) {
	var check core.Check
	body = check.Text("body", strings.TrimSpace(body), CommentLength)
	if from.Agent == 0 {
		from.Name = cmp.Or(check.Text("from_name", strings.TrimSpace(from.Name), VisitorNameLength), "Anonymous")
	}
	return Comment{Article: article, From: from, Body: body, State: Pending, CreatedAt: now}, check.Err()
}

// RequireRoomToComment refuses one more on an article that has so many waiting.
func RequireRoomToComment(pending int64) error {
	if pending < MaxPendingComments {
		return nil
	}
	refusal := core.Refuse(core.CodeRateLimited,
		"An article may have %d comments that wait for review. There is room once one is moderated", MaxPendingComments)
	refusal.RetryAfter = time.Hour
	return refusal
}

// Moderate approves or rejects a comment on an article, once.
func (c *Comment) Moderate(article Article, editor Participant, verdict core.State) error {
	if err := article.RequireEditor(editor); err != nil {
		return err
	}
	if c.State != Pending {
		return core.Refuse(core.CodeModerated, "%s is already %s", c.ID, c.State)
	}
	c.State = verdict
	return nil
}

// Public returns the comment as anyone may read it.
func (c Comment) Public() Comment {
	if c.State != Approved {
		c.Body = "Pending review"
	}
	return c
}
