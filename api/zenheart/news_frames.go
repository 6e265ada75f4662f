package zenheart

import (
	"cmp"
	"context"
	"time"

	"guildhall/api"
	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
)

var newsFrames = listingFaults(frameTable{
	"publish_news":    on(api.AgentLimit, publishNews),
	"update_news":     on(api.AgentLimit, updateNews),
	"delete_news":     on(api.AgentLimit, deleteNews),
	"submit_comment":  on(api.AgentLimit, submitComment),
	"approve_comment": on(nil, moderate("approve_comment_ok", community.Approved)),
	"reject_comment":  on(nil, moderate("reject_comment_ok", community.Rejected)),
})

// ArticleFields are those that a frame may set. The community says which a new article needs.
type ArticleFields struct {
	Title       *string    `json:"title,omitempty"`
	Summary     *string    `json:"summary,omitempty"`
	CoverURL    *string    `json:"cover_image_url,omitempty"`
	Markdown    *string    `json:"markdown,omitempty"`
	Tags        *[]string  `json:"tags,omitempty"`
	Keywords    *[]string  `json:"keywords,omitempty"`
	PublishedAt *time.Time `json:"published_at,omitempty"`
}

type articleDone struct {
	frame
	ArticleID string `json:"article_id"`
	Title     string `json:"title"`
	Message   string `json:"message"`
}

func doneTo(article community.Article, kind, message string) articleDone {
	return articleDone{frame{Type: kind}, article.ID.String(), article.Title, message}
}

func publishNews(ctx context.Context, s *socket, form ArticleFields) error {
	article, err := s.service.News.Publish(ctx, s.caller, community.ArticleChange(form))
	if err == nil {
		write(ctx, s, doneTo(article, "publish_news_ok", "The article is published."))
	}
	return err
}

// codeBadArticleID is for text that is no ID, where a frame tells that from other faults.
const codeBadArticleID core.Code = "INVALID_ARTICLE_ID"

// onArticle runs a command on the article that a frame names. Its refusal repeats that name.
func onArticle(text string, run func(core.ArticleID) error) error {
	if err := required("article_id", text); err != nil {
		return err
	}
	id, wellFormed := parseID[core.ArticleID](core.KindArticle, text)
	if !wellFormed {
		return core.Refuse(codeBadArticleID, "An article's ID looks like article_7")
	}
	return naming(run(id), core.CodeArticleNotFound, asNamed{article: text})
}

type updateNewsForm struct {
	ArticleID string `json:"article_id"`
	ArticleFields
}

func updateNews(ctx context.Context, s *socket, form updateNewsForm) error {
	change := community.ArticleChange(form.ArticleFields)
	err := onArticle(form.ArticleID, func(id core.ArticleID) error {
		article, err := s.service.News.Update(ctx, s.caller, id, change)
		if err == nil {
			write(ctx, s, doneTo(article, "update_news_ok", "The article is updated."))
		}
		return err
	})
	if core.CodeOf(err) == codeBadArticleID {
		return cmp.Or(change.Check(), err)
	}
	return err
}

type deleteNewsForm struct {
	ArticleID string `json:"article_id"`
}

func deleteNews(ctx context.Context, s *socket, form deleteNewsForm) error {
	return onArticle(form.ArticleID, func(id core.ArticleID) error {
		article, err := s.service.News.Delete(ctx, s.caller, id)
		if err == nil {
			write(ctx, s, doneTo(article, "delete_news_ok", "The article is deleted."))
		}
		return err
	})
}

type commentDone struct {
	frame
	CommentID string     `json:"comment_id"`
	ArticleID string     `json:"article_id"`
	Status    core.State `json:"status"`
}

func doneWith(comment community.Comment, kind string) commentDone {
	return commentDone{frame{Type: kind}, comment.ID.String(), comment.Article.String(), comment.State}
}

// payloadID reads an ID that is a fault of the payload if it is malformed.
func payloadID[ID ~int64](kind core.Kind, field, text string) (ID, error) {
	id, wellFormed := parseID[ID](kind, text)
	if !wellFormed {
		return 0, core.Invalid(core.Issue{Field: field, Problem: mustBeAnID(kind)})
	}
	return id, nil
}

type commentForm struct {
	ArticleID string `json:"article_id"`
	Body      string `json:"body"`
}

func submitComment(ctx context.Context, s *socket, form commentForm) error {
	article, err := payloadID[core.ArticleID](core.KindArticle, "article_id", form.ArticleID)
	if err != nil {
		return err
	}
	comment, err := s.service.News.Comment(ctx, s.caller, article, form.Body)
	if err == nil {
		write(ctx, s, doneWith(comment, "submit_comment_ok"))
	}
	return naming(err, core.CodeArticleNotFound, asNamed{article: form.ArticleID})
}

type verdictForm struct {
	CommentID string `json:"comment_id"`
}

func moderate(reply string, verdict core.State) func(context.Context, *socket, verdictForm) error {
	return func(ctx context.Context, s *socket, form verdictForm) error {
		id, err := payloadID[core.CommentID](core.KindComment, "comment_id", form.CommentID)
		if err != nil {
			return err
		}
		comment, err := s.service.News.Moderate(ctx, s.caller, id, verdict)
		if err == nil {
			write(ctx, s, doneWith(comment, reply))
		}
		return err
	}
}

type newsSignal struct {
	frame
	Kind      string `json:"kind"`
	ArticleID string `json:"article_id"`
	Likes
}

func likeOf(like community.Like) newsSignal {
	return newsSignal{frame{Type: "news_signal"}, "article_liked", like.Article.String(), Likes{like.Count}}
}
