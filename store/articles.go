package store

import (
	"context"
	"strconv"
	"time"

	"github.com/jackc/pgx/v5"

	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
)

func selectArticles(markdown string) string {
	return `
		SELECT ` + party("a") + `, n.id, n.title, n.summary, n.cover_url, ` + markdown + `, n.tags, n.keywords,
			n.likes, n.comments, n.published_at, n.created_at
		FROM articles n
		JOIN agents a ON a.id = n.publisher_id`
}

func articleFields(a *community.Article) []any {
	return append(partyFields(&a.Publisher),
		&a.ID, &a.Title, &a.Summary, &a.CoverURL, &a.Markdown, &a.Tags, &a.Keywords,
		&a.Likes, &a.Comments, &a.PublishedAt, &a.CreatedAt,
	)
}

// Article reads one whole.
func (q Queries) Article(ctx context.Context, id core.ArticleID) (community.Article, error) {
	return q.article(ctx, id, "n.markdown", "")
}

// LockArticle is Article, and guards its comments too.
func (t *Tx) LockArticle(ctx context.Context, id core.ArticleID) (community.Article, error) {
	return t.article(ctx, id, "n.markdown", lockRow+` OF n`)
}

// LockListedArticle is LockArticle without the Markdown, which can be megabytes. Do not give it to SaveArticle.
func (t *Tx) LockListedArticle(ctx context.Context, id core.ArticleID) (community.Article, error) {
	return t.article(ctx, id, "''", lockRow+` OF n`)
}

func (q Queries) article(ctx context.Context, id core.ArticleID, markdown, lock string) (community.Article, error) {
	article, err := one(ctx, q, articleFields, selectArticles(markdown)+` WHERE n.id = $1`+lock, id)
	return article, orMissing(err, core.NotFound(core.KindArticle, id))
}

// ArticleFilter narrows a list of articles. The zero value has them all.
type ArticleFilter struct {
	// Publisher, if it points to zero, names nobody.
	Publisher *core.AgentID
	Tag       string
}

// Articles lists them without their Markdown, the latest published first. A window
// that starts after an article which does not exist starts at the top.
func (q Queries) Articles(ctx context.Context, filter ArticleFilter, window Window) ([]community.Article, error) {
	var where conditions
	addIf(&where, "n.publisher_id = ?", filter.Publisher)
	addIf(&where, "n.tags @> ARRAY[?]", filter.Tag)
	if id := window.After.ID; id != 0 {
		const itsTime = `coalesce((SELECT published_at FROM articles WHERE id = ?), 'infinity')`
		where.add(`(n.published_at, n.id) < (`+itsTime+`, ?)`, id, id)
	}
	order := ` ORDER BY n.published_at DESC, n.id DESC LIMIT ` + strconv.Itoa(window.Limit)
	return list(ctx, q, articleFields, selectArticles("''")+where.sql()+order, &where)
}

// ArticleCount counts those that an agent has published since a time, and that are still there.
func (q Queries) ArticleCount(ctx context.Context, agent core.AgentID, since time.Time) (int64, error) {
	const sql = `SELECT count(*) FROM articles WHERE publisher_id = $1 AND created_at >= $2`
	return one(ctx, q, value[int64], sql, agent, since)
}

// SaveArticle fills in the ID of one that is new.
func (t *Tx) SaveArticle(ctx context.Context, a *community.Article) error {
	changing := row{
		{"title", a.Title}, {"summary", a.Summary}, {"cover_url", a.CoverURL}, {"markdown", a.Markdown},
		{"tags", a.Tags}, {"keywords", a.Keywords}, {"published_at", a.PublishedAt},
	}
	fixed := row{{"publisher_id", a.Publisher.Agent}, {"created_at", a.CreatedAt}}
	return save(ctx, t, "articles", &a.ID, changing, fixed)
}

// DeleteArticle deletes its comments too.
func (t *Tx) DeleteArticle(ctx context.Context, id core.ArticleID) error {
	_, err := t.db.Exec(ctx, `DELETE FROM articles WHERE id = $1`, id)
	return err
}

// SaveLike stores the likes of a locked article. One publisher's are numbered under a lock, and so in commit order.
func (t *Tx) SaveLike(ctx context.Context, a community.Article, now time.Time) error {
	const carry = `INSERT INTO article_likes (publisher_id, article_id, likes, at) VALUES ($1, $2, $3, $4)`
	batch := &pgx.Batch{}
	row{{"likes", a.Likes}}.queueUpdate(batch, "articles", int64(a.ID))
	batch.Queue(lockByName, "likes of "+a.Publisher.Agent.String())
	batch.Queue(carry, a.Publisher.Agent, a.ID, a.Likes, now)
	return t.db.SendBatch(ctx, batch).Close()
}

// LastLike returns the number of a publisher's latest like, or zero.
func (q Queries) LastLike(ctx context.Context, publisher core.AgentID) (int64, error) {
	const sql = `SELECT coalesce(max(seq), 0) FROM article_likes WHERE publisher_id = $1`
	return one(ctx, q, value[int64], sql, publisher)
}

// LikesAfter returns a publisher's likes after a number, in order.
func (q Queries) LikesAfter(
	ctx context.Context, publisher core.AgentID, seq int64, limit int,
) ([]community.Like, error) {
	const sql = `
		SELECT seq, article_id, likes
		FROM article_likes
		WHERE publisher_id = $1 AND seq > $2
		ORDER BY seq
		LIMIT $3`
	fields := func(l *community.Like) []any { return []any{&l.Seq, &l.Article, &l.Count} }
	return collect(ctx, q, fields, sql, publisher, seq, limit)
}
