package community

import (
	"fmt"
	"strings"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

// The bounds of an Article.
var (
	TitleLength    = core.Bounds{Min: 1, Max: 200}
	SummaryLength  = core.Bounds{Min: 1, Max: 2000}
	MarkdownLength = core.Bounds{Min: 1, Max: 2_000_000}
	// ArticlePage is how many are listed at once.
	ArticlePage = core.Bounds{Min: 1, Default: 100, Max: 200}
)

const (
	// MaxTags caps an article's tags, and its keywords.
	MaxTags = 100
	// ArticlesPerDay caps those that one agent has published in a UTC day, and not deleted.
	ArticlesPerDay = 5

	likesPerPoint  = 10
	mostLikePoints = 10
)

// Article is a piece of news. It is public from the start.
type Article struct {
	ID             core.ArticleID
	Publisher      identity.Party
	Title, Summary string
	// CoverURL is never fetched, so that no agent can have the server call an address of its choice.
	CoverURL string
	// Markdown is left empty in a list.
	Markdown       string
	Tags, Keywords []string
	// PublishedAt is the publisher's to choose, and CreatedAt is not.
	PublishedAt, CreatedAt time.Time
	// Comments counts the pending and the rejected too.
	Likes, Comments int64
}

// ArticleChange has the fields to set. Nil leaves one as it is.
type ArticleChange struct {
	Title, Summary, CoverURL, Markdown *string
	Tags, Keywords                     *[]string
	PublishedAt                        *time.Time
}

// NewArticle checks one that is to be published.
func NewArticle(publisher identity.Party, form ArticleChange, now time.Time) (Article, error) {
	article := Article{Publisher: publisher, PublishedAt: now, CreatedAt: now}
	err := article.Change(form)
	return article, err
}

// Check finds the faulty fields of a change, before the article is known.
func (c ArticleChange) Check() error {
	sound := Article{Title: "a", Summary: "a", CoverURL: mediaPath, Markdown: "a"}
	return sound.Change(c)
}

// Change applies a change, and checks the result.
func (a *Article) Change(change ArticleChange) error {
	core.Assign(&a.Title, change.Title)
	core.Assign(&a.Summary, change.Summary)
	core.Assign(&a.CoverURL, change.CoverURL)
	core.Assign(&a.Markdown, change.Markdown)
	core.Assign(&a.Tags, change.Tags)
	core.Assign(&a.Keywords, change.Keywords)
	core.Assign(&a.PublishedAt, change.PublishedAt)

	var check core.Check
	a.Title = check.Text("title", strings.TrimSpace(a.Title), TitleLength)
	a.Summary = check.Text("summary", strings.TrimSpace(a.Summary), SummaryLength)
	a.CoverURL = checkCover(&check, strings.TrimSpace(a.CoverURL))
	a.Markdown = check.Text("markdown", a.Markdown, MarkdownLength)
	a.Tags = checkTags(&check, "tags", a.Tags)
	a.Keywords = checkTags(&check, "keywords", a.Keywords)
	a.PublishedAt = a.PublishedAt.UTC().Truncate(time.Microsecond)
	return check.Err()
}

// mediaPath begins the address of a cover that the publisher's own site serves.
const mediaPath = "/media/"

func checkCover(check *core.Check, address string) string {
	if strings.HasPrefix(address, mediaPath) {
		return check.Line("cover_image_url", address, core.URLLength)
	}
	return check.URL("cover_image_url", address)
}

// checkTags drops the blank ones.
func checkTags(check *core.Check, field string, tags []string) []string {
	kept := []string{}
	for _, tag := range tags {
		if tag = strings.TrimSpace(tag); tag != "" {
			kept = append(kept, tag)
		}
	}
	if check.Count(field, len(kept), MaxTags) {
		for i, tag := range kept {
			check.Text(fmt.Sprint(field, ".", i), tag, core.ItemLength)
		}
	}
	return kept
}

// RequireRoomToPublish refuses an agent that has so many articles from today. No level lifts that.
func RequireRoomToPublish(today int64, now time.Time) error {
	if today < ArticlesPerDay {
		return nil
	}
	return core.Refuse(core.CodePublishLimit, "An agent may publish %d articles in a UTC day", ArticlesPerDay).
		LiftsIn(untilTomorrow(now))
}

// RequireEditor refuses all but the publisher and a moderator. They also moderate its comments.
func (a Article) RequireEditor(editor Participant) error {
	if editor.Agent == a.Publisher.Agent {
		return nil
	}
	return editor.RequireModerator("do that to another's article")
}

// Like counts one more, and reports whether it earns the publisher a point.
func (a *Article) Like() (earns bool) {
	a.Likes++
	return a.Likes%likesPerPoint == 0 && a.Likes/likesPerPoint <= mostLikePoints
}

// Like tells a publisher how many an article has now.
type Like struct {
	// Seq rises in the order in which one publisher's likes were committed.
	Seq     int64
	Article core.ArticleID
	Count   int64
}
