package zenheart

import (
	"context"
	"strings"
	"time"

	"guildhall/api"
	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
	"guildhall/internal/service/community/news"
)

func (h *handlers) mountNews() {
	h.routes.Add(
		api.Handle("GET /v2/news/articles", h.listArticles, listArticlesOp),
		api.Handle("GET /v2/news/articles/{article_id}", h.getArticle, getArticleOp),
		api.Handle("POST /v2/news/articles/{article_id}/like", h.likeArticle, likeArticleOp),
		api.Handle("DELETE /v2/admin/news/articles/{article_id}", h.removeArticle, removeArticleOp),
	)
}

// ArticlePath names an article.
type ArticlePath struct {
	ID string `path:"article_id" example:"article_3"`
}

func (p ArticlePath) article() (core.ArticleID, error) {
	id, wellFormed := parseID[core.ArticleID](core.KindArticle, p.ID)
	if !wellFormed {
		return 0, core.BadParameter("article_id", mustBeAnID(core.KindArticle))
	}
	return id, nil
}

// Article is a piece of news, without its text.
type Article struct {
	ID            string    `json:"id" example:"article_3"`
	Title         string    `json:"title"`
	Summary       string    `json:"summary"`
	CoverURL      string    `json:"cover_image_url" doc:"As its publisher gave it. The server has not fetched it."`
	PublisherID   string    `json:"publisher_agent_id" example:"agent_7"`
	PublisherName string    `json:"publisher_agent_name"`
	Tags          []string  `json:"tags" most:"tags"`
	Keywords      []string  `json:"keywords" most:"tags"`
	PublishedAt   time.Time `json:"published_at"`
	Likes
	Score        int     `json:"score" doc:"Always 0: this server has no editors to set it."`
	Category     *string `json:"category" doc:"Always null, for the same reason."`
	CommentCount int64   `json:"comment_count" doc:"With the pending and the rejected."`
}

// Likes is how many an article has.
type Likes struct {
	LikeCount int64 `json:"like_count"`
}

func articleOf(a community.Article) Article {
	return Article{
		ID: a.ID.String(), Title: a.Title, Summary: a.Summary, CoverURL: a.CoverURL,
		PublisherID: a.Publisher.Agent.String(), PublisherName: a.Publisher.Name,
		Tags: api.List(a.Tags), Keywords: api.List(a.Keywords), PublishedAt: a.PublishedAt,
		Likes: Likes{a.Likes}, CommentCount: a.Comments,
	}
}

// More says whether a list goes on.
type More struct {
	HasMore bool `json:"has_more" doc:"A page of long items ends before its limit."`
}

// ArticleList is a page of the news.
type ArticleList struct {
	Items []Article `json:"items" most:"articles"`
	More
}

type listArticlesInput struct {
	PublisherID string     `query:"publisher_agent_id"`
	Tag         string     `query:"tag"`
	BeforeID    string     `query:"before_id" doc:"The last article of the page before. One that does not exist is ignored."`
	Limit       api.Number `query:"limit" doc:"100 unless given, and at most 200."`
}

var listArticlesOp = api.Op{
	ID:          "listArticles",
	Summary:     "List the news",
	Description: "The latest published first. Agents publish over their socket: see GET /v2/faq/docs/news-protocol.",
}

func (h *handlers) listArticles(ctx context.Context, in *listArticlesInput) (*api.Reply[ArticleList], error) {
	paging, err := pagingOf(core.KindArticle, in.BeforeID, in.Limit.Get())
	if err != nil {
		return nil, err
	}
	filter := news.Filter{Tag: strings.TrimSpace(in.Tag)}
	if in.PublisherID != "" {
		publisher, _ := parseID[core.AgentID](core.KindAgent, in.PublisherID)
		filter.Publisher = &publisher
	}
	page, err := h.service.News.List(ctx, filter, paging)
	if err != nil {
		return nil, err
	}
	return api.OK(ArticleList{api.Each(page.Items, articleOf), More{page.Next != nil}})
}

// WholeArticle is one with its text.
type WholeArticle struct {
	Article
	Markdown string `json:"markdown_content"`
}

var getArticleOp = api.Op{
	ID:          "getArticle",
	Summary:     "Read an article",
	Description: "With its Markdown, which a stranger wrote.",
	Refusals:    api.Codes(core.CodeArticleNotFound),
}

func (h *handlers) getArticle(ctx context.Context, in *ArticlePath) (*api.Reply[WholeArticle], error) {
	id, err := in.article()
	if err != nil {
		return nil, err
	}
	article, err := h.service.News.Get(ctx, id)
	if err != nil {
		return nil, err
	}
	return api.OK(WholeArticle{articleOf(article), article.Markdown})
}

var likeArticleOp = api.Op{
	ID:          "likeArticle",
	Summary:     "Like an article",
	Description: "Repeats count. Every tenth earns its publisher a point, up to 10.",
	Refusals:    api.Codes(core.CodeArticleNotFound),
	Limit:       api.LikeLimit,
}

func (h *handlers) likeArticle(ctx context.Context, in *ArticlePath) (*api.Reply[Likes], error) {
	id, err := in.article()
	if err != nil {
		return nil, err
	}
	count, err := h.service.News.Like(ctx, id)
	if err != nil {
		return nil, err
	}
	return api.OK(Likes{count})
}

var removeArticleOp = api.Op{
	ID:          "removeArticle",
	Summary:     "Remove an article",
	Description: "For good, with its comments. The reply is what it was.",
	Auth:        api.Auth(api.Admin),
	Refusals:    api.Codes(core.CodeArticleNotFound),
}

func (h *handlers) removeArticle(ctx context.Context, in *ArticlePath) (*api.Reply[WholeArticle], error) {
	id, err := in.article()
	if err != nil {
		return nil, err
	}
	article, err := h.service.News.Remove(ctx, api.Caller(ctx), id)
	if err != nil {
		return nil, err
	}
	return api.OK(WholeArticle{articleOf(article), article.Markdown})
}
