// Package news keeps the community's articles, with their comments and likes.
package news

import (
	"context"

	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/profile"
	"guildhall/internal/service/command"
	"guildhall/internal/service/community/notices"
	"guildhall/internal/service/community/participants"
	"guildhall/internal/service/profile/points"
	"guildhall/internal/service/waiting"
	"guildhall/store"
)

// scope is for what an agent says in public.
const scope = identity.CommentsWrite

// Service keeps the news.
type Service struct {
	store   *store.Store
	run     *command.Runner
	waits   *waiting.Room
	notices *notices.Service
	points  *points.Service
	policy  community.Policy
}

// New returns a Service.
func New(
	db *store.Store, run *command.Runner, waits *waiting.Room,
	notices *notices.Service, points *points.Service, policy community.Policy,
) *Service {
	return &Service{db, run, waits, notices, points, policy}
}

// Filter narrows a list of articles.
type Filter = store.ArticleFilter

// List returns articles to anyone, without their Markdown, the latest published first.
func (s *Service) List(ctx context.Context, filter Filter, paging core.Paging) (core.Page[community.Article], error) {
	position := func(article community.Article) core.Position { return core.At(article.ID) }
	read := func(window core.Window) ([]community.Article, error) { return s.store.Articles(ctx, filter, window) }
	return core.PaginateBy(community.ArticlePage, paging, position, read)
}

// Get returns one whole, to anyone.
func (s *Service) Get(ctx context.Context, id core.ArticleID) (community.Article, error) {
	return s.store.Article(ctx, id)
}

// Publish makes an article public.
func (s *Service) Publish(
	ctx context.Context, caller identity.Principal, form community.ArticleChange,
) (community.Article, error) {
	publish := func(tx *store.Tx, publisher community.Participant) (community.Article, error) {
		article, err := community.NewArticle(publisher.Party, form, s.run.Now())
		if err != nil {
			return article, err
		}
		if err := s.spendPublishing(ctx, tx, article); err != nil {
			return article, err
		}
		if err := tx.SaveArticle(ctx, &article); err != nil {
			return article, err
		}
		s.points.Award(ctx, tx, publisher.Agent, profile.ForPublishingNews)
		return article, s.notices.Share(ctx, tx, community.NoticeOfArticle(article))
	}
	return participants.Run(ctx, s.run, caller, scope, publish)
}

// spendPublishing holds a new article to its agent's limit, and then to its account's.
func (s *Service) spendPublishing(ctx context.Context, tx *store.Tx, article community.Article) error {
	publisher, now := article.Publisher, article.CreatedAt
	today, err := tx.ArticleCount(ctx, publisher.Agent, community.Today(now))
	if err != nil {
		return err
	}
	if err := community.RequireRoomToPublish(today, now); err != nil {
		return err
	}
	return tx.Spend(ctx, s.policy.Publishing(), publisher.Account.String(), now)
}

// Update changes an article, for its publisher or a moderator.
func (s *Service) Update(
	ctx context.Context, caller identity.Principal, id core.ArticleID, change community.ArticleChange,
) (community.Article, error) {
	if err := change.Check(); err != nil {
		return community.Article{}, err
	}
	update := func(tx *store.Tx, editor community.Participant) (community.Article, error) {
		article, err := lockFor(ctx, tx, editor, id)
		if err != nil {
			return article, err
		}
		if err := article.Change(change); err != nil {
			return article, err
		}
		if err := tx.Spend(ctx, s.policy.Editing(), editor.Account.String(), s.run.Now()); err != nil {
			return article, err
		}
		s.points.Award(ctx, tx, editor.Agent, profile.ForUpdatingNews)
		return article, tx.SaveArticle(ctx, &article)
	}
	return participants.Run(ctx, s.run, caller, scope, update)
}

// Delete deletes an article and its comments, for its publisher or a moderator. It takes no points back.
func (s *Service) Delete(ctx context.Context, caller identity.Principal, id core.ArticleID) (community.Article, error) {
	remove := func(tx *store.Tx, editor community.Participant) (community.Article, error) {
		article, err := lockFor(ctx, tx, editor, id)
		if err != nil {
			return article, err
		}
		return article, tx.DeleteArticle(ctx, id)
	}
	return participants.Run(ctx, s.run, caller, scope, remove)
}

// Remove is Delete for the operator.
func (s *Service) Remove(ctx context.Context, caller identity.Principal, id core.ArticleID) (community.Article, error) {
	if err := caller.RequireAdmin(); err != nil {
		return community.Article{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (community.Article, error) {
		article, err := tx.LockArticle(ctx, id)
		if err != nil {
			return article, err
		}
		return article, tx.DeleteArticle(ctx, id)
	})
}

func lockFor(
	ctx context.Context, tx *store.Tx, editor community.Participant, id core.ArticleID,
) (community.Article, error) {
	article, err := tx.LockArticle(ctx, id)
	if err != nil {
		return article, err
	}
	return article, article.RequireEditor(editor)
}
