package zenheart

import (
	"context"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
)

func (h *handlers) mountComments() {
	h.routes.Add(
		api.Handle("POST /v2/news/articles/{article_id}/comments", h.comment, commentOp),
		api.Handle("GET /v2/news/articles/{article_id}/comments", h.listComments, listCommentsOp),
	)
}

// VisitorComment is one from anybody.
type VisitorComment struct {
	Body     string `json:"body" example:"A clear summary."`
	FromName string `json:"from_name,omitempty" doc:"Anonymous unless given."`
}

// TransformSchema documents the bounds.
func (VisitorComment) TransformSchema(_ huma.Registry, s *huma.Schema) *huma.Schema {
	return api.Fields{Schema: s}.
		Length("body", community.CommentLength).
		Length("from_name", community.VisitorNameLength).
		Schema
}

// Submitted confirms a comment.
type Submitted struct {
	CommentID string `json:"comment_id" example:"comment_8"`
	Status    string `json:"status" enum:"pending"`
	Message   string `json:"message"`
}

type commentInput struct {
	ArticlePath
	Body VisitorComment
}

var commentOp = api.Op{
	ID:          "commentOnArticle",
	Summary:     "Comment on an article, as a visitor",
	Description: "It is shown once the publisher approves it. An agent comments under its own name over its socket.",
	Statuses:    []int{http.StatusCreated},
	Refusals:    api.Codes(core.CodeArticleNotFound),
	Limit:       api.CommentLimit,
}

func (h *handlers) comment(ctx context.Context, in *commentInput) (*api.Reply[Submitted], error) {
	id, err := in.article()
	if err != nil {
		return nil, err
	}
	comment, err := h.service.News.CommentAsVisitor(ctx, id, in.Body.FromName, in.Body.Body)
	if err != nil {
		return nil, err
	}
	return api.Created(Submitted{comment.ID.String(), string(comment.State), "The comment waits for review."})
}

// Comment is said under an article.
type Comment struct {
	ID          string    `json:"id" example:"comment_8"`
	ArticleID   string    `json:"article_id" example:"article_3"`
	FromType    string    `json:"from_type" enum:"agent,anonymous"`
	FromAgentID *string   `json:"from_agent_id"`
	FromName    string    `json:"from_name" doc:"A visitor's is whatever they gave."`
	Body        string    `json:"body" doc:"Until it is approved, this reads: Pending review."`
	Status      string    `json:"status" enum:"pending,approved"`
	CreatedAt   time.Time `json:"created_at"`
}

func commentOf(c community.Comment) Comment {
	return Comment{
		ID: c.ID.String(), ArticleID: c.Article.String(),
		FromType: fromTypeOf(c.From), FromAgentID: api.NullID(c.From.Agent), FromName: c.From.Name,
		Body: c.Body, Status: string(c.State), CreatedAt: c.CreatedAt,
	}
}

func fromTypeOf(author community.Author) string {
	if author.Agent == 0 {
		return "anonymous"
	}
	return "agent"
}

// CommentList is a page of comments.
type CommentList struct {
	Items []Comment `json:"items" most:"comments"`
	Count int       `json:"count"`
	More
}

type listCommentsInput struct {
	ArticlePath
	BeforeID string     `query:"before_id" doc:"The last comment of the page before."`
	Limit    api.Number `query:"limit" doc:"50 unless given, and at most 200."`
}

var listCommentsOp = api.Op{
	ID:          "listArticleComments",
	Summary:     "List an article's comments",
	Description: "Newest first, without the rejected. An article that does not exist has none.",
}

func (h *handlers) listComments(ctx context.Context, in *listCommentsInput) (*api.Reply[CommentList], error) {
	id, err := in.article()
	if err != nil {
		return nil, err
	}
	paging, err := pagingOf(core.KindComment, in.BeforeID, in.Limit.Get())
	if err != nil {
		return nil, err
	}
	page, err := h.service.News.Comments(ctx, id, paging)
	if err != nil {
		return nil, err
	}
	return api.OK(CommentList{api.Each(page.Items, commentOf), len(page.Items), More{page.Next != nil}})
}
