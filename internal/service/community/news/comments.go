package news

import (
	"context"

	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/service/command"
	"guildhall/internal/service/community/participants"
	"guildhall/store"
)

// Comments returns those of an article as anyone may read them, newest first. An unknown article has none.
func (s *Service) Comments(
	ctx context.Context, article core.ArticleID, paging core.Paging,
) (core.Page[community.Comment], error) {
	position := func(comment community.Comment) core.Position { return core.At(comment.ID) }
	read := func(window core.Window) ([]community.Comment, error) { return s.store.Comments(ctx, article, window) }
	page, err := core.PaginateBy(community.CommentPage, paging, position, read)
	for i, comment := range page.Items {
		page.Items[i] = comment.Public()
	}
	return page, err
}

// Comment adds the calling agent's, which waits for review.
func (s *Service) Comment(
	ctx context.Context, caller identity.Principal, article core.ArticleID, body string,
) (community.Comment, error) {
	comment := func(tx *store.Tx, agent community.Participant) (community.Comment, error) {
		return s.comment(ctx, tx, article, community.AuthorOf(agent.Party), body)
	}
	return participants.Run(ctx, s.run, caller, scope, comment)
}

// CommentAsVisitor is Comment for anyone, under a name of their choice.
func (s *Service) CommentAsVisitor(
	ctx context.Context, article core.ArticleID, name, body string,
) (community.Comment, error) {
	return command.Run(ctx, s.run, func(tx *store.Tx) (community.Comment, error) {
		return s.comment(ctx, tx, article, community.Author{Name: name}, body)
	})
}

func (s *Service) comment(
	ctx context.Context, tx *store.Tx, id core.ArticleID, from community.Author, body string,
) (community.Comment, error) {
	comment, err := community.NewComment(id, from, body, s.run.Now())
	if err != nil {
		return comment, err
	}
	article, err := tx.LockListedArticle(ctx, id)
	if err != nil {
		return comment, err
	}
	pending, err := tx.PendingComments(ctx, id)
	if err != nil {
		return comment, err
	}
	if err := community.RequireRoomToComment(pending); err != nil {
		return comment, err
	}
	if err := tx.SaveComment(ctx, &comment); err != nil {
		return comment, err
	}
	notice := community.NoticeOfComment(community.TopicCommented, article, comment)
	if err := s.notices.Tell(ctx, tx, notice, article.Publisher); err != nil {
		return comment, err
	}
	notice.Topic = community.TopicCommentSubmitted
	return comment, s.notices.Share(ctx, tx, notice)
}

// Moderate gives a comment its verdict, community.Approved or community.Rejected.
func (s *Service) Moderate(
	ctx context.Context, caller identity.Principal, id core.CommentID, verdict core.State,
) (community.Comment, error) {
	moderate := func(tx *store.Tx, editor community.Participant) (community.Comment, error) {
		comment, err := tx.Comment(ctx, id)
		if err != nil {
			return comment, err
		}
		// An article that went meanwhile took its comments along, which the second read finds.
		article, err := tx.LockListedArticle(ctx, comment.Article)
		if err == nil || core.CodeOf(err) == core.CodeArticleNotFound {
			comment, err = tx.Comment(ctx, id)
		}
		if err != nil {
			return comment, err
		}
		if err := comment.Moderate(article, editor, verdict); err != nil {
			return comment, err
		}
		return comment, tx.SaveComment(ctx, &comment)
	}
	return participants.Run(ctx, s.run, caller, scope, moderate)
}
