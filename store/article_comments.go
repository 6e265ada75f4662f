package store

import (
	"context"

	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
)

// author is the columns of a community.Author, in a table c that is joined to its agent a.
const author = `coalesce(a.id, 0), coalesce(a.name, c.visitor_name)`

// authorRow keeps only a visitor's name. An agent's is looked up, since it can change.
func authorRow(from community.Author) row {
	if from.Agent != 0 {
		from.Name = ""
	}
	return row{{"agent_id", nullID(from.Agent)}, {"visitor_name", from.Name}}
}

const selectComments = `
	SELECT ` + author + `, c.id, c.article_id, c.body, c.state, c.created_at
	FROM article_comments c
	LEFT JOIN agents a ON a.id = c.agent_id`

func commentFields(c *community.Comment) []any {
	return []any{&c.From.Agent, &c.From.Name, &c.ID, &c.Article, &c.Body, &c.State, &c.CreatedAt}
}

// Comment reads one.
func (q Queries) Comment(ctx context.Context, id core.CommentID) (community.Comment, error) {
	comment, err := one(ctx, q, commentFields, selectComments+` WHERE c.id = $1`, id)
	return comment, orMissing(err, core.NotFound(core.KindComment, id))
}

// Comments lists those of an article that were not rejected, newest first.
func (q Queries) Comments(ctx context.Context, article core.ArticleID, window Window) ([]community.Comment, error) {
	var where conditions
	where.add("c.state <> 'rejected'")
	sql := selectComments + where.newestOf("c.article_id", where.bind(article), "c.id", window)
	return list(ctx, q, commentFields, sql, &where)
}

// PendingComments counts those that wait on an article.
func (q Queries) PendingComments(ctx context.Context, article core.ArticleID) (int64, error) {
	const sql = `SELECT count(*) FROM article_comments WHERE article_id = $1 AND state = 'pending'`
	return one(ctx, q, value[int64], sql, article)
}

// SaveComment stores one on a locked article, and fills in the ID of one that is new.
func (t *Tx) SaveComment(ctx context.Context, c *community.Comment) error {
	if c.ID == 0 {
		const count = `UPDATE articles SET comments = comments + 1 WHERE id = $1`
		if _, err := t.db.Exec(ctx, count, c.Article); err != nil {
			return err
		}
	}
	fixed := append(authorRow(c.From), row{{"article_id", c.Article}, {"body", c.Body}, {"created_at", c.CreatedAt}}...)
	return save(ctx, t, "article_comments", &c.ID, row{{"state", c.State}}, fixed)
}
