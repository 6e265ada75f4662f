package news

import (
	"context"

	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/profile"
	"guildhall/internal/platform/wake"
	"guildhall/internal/service/command"
	"guildhall/internal/service/waiting"
	"guildhall/store"
)

// Like counts anyone's, however often, and returns how many the article has.
func (s *Service) Like(ctx context.Context, id core.ArticleID) (int64, error) {
	return command.Run(ctx, s.run, func(tx *store.Tx) (int64, error) {
		article, err := tx.LockListedArticle(ctx, id)
		if err != nil {
			return 0, err
		}
		if earns := article.Like(); earns {
			s.points.Award(ctx, tx, article.Publisher.Agent, profile.ForLikes)
		}
		s.run.WakeOnCommit(tx, waiting.Likes(article.Publisher.Agent))
		return article.Likes, tx.SaveLike(ctx, article, s.run.Now())
	})
}

// LikeFeed follows the likes of one publisher, for a wait that waiting.Likes ends.
type LikeFeed struct {
	store     *store.Store
	publisher core.AgentID
	flag      *wake.Waiter
	last      int64
	behind    bool
}

// FollowLikes starts at the present.
func (s *Service) FollowLikes(ctx context.Context, publisher core.AgentID) (feed *LikeFeed, err error) {
	feed = &LikeFeed{store: s.store, publisher: publisher, flag: s.waits.Flag(waiting.Likes(publisher))}
	if feed.last, err = s.store.LastLike(ctx, publisher); err != nil {
		feed.Close()
		return nil, err
	}
	return feed, nil
}

// Close releases the feed.
func (f *LikeFeed) Close() { f.flag.Stop() }

// Next returns some of those that have come since the last call, and none once there are no more.
// It reads only after a wake-up, so that an idle socket costs nothing more.
func (f *LikeFeed) Next(ctx context.Context) ([]community.Like, error) {
	const batchSize = 200
	if !f.flag.Woken() && !f.behind {
		return nil, nil
	}
	batch, err := f.store.LikesAfter(ctx, f.publisher, f.last, batchSize)
	if f.behind = len(batch) == batchSize; len(batch) > 0 {
		f.last = batch[len(batch)-1].Seq
	}
	return batch, err
}
