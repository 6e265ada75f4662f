package community_test

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/core/coretest"
)

func TestANewArticleNeedsItsFourTexts(t *testing.T) {
	_, err := community.NewArticle(owner.Party, community.ArticleChange{}, start)
	assert.Equal(t, []string{"title", "summary", "cover_image_url", "markdown"}, coretest.FaultyFields(err))
	assert.NoError(t, community.ArticleChange{}.Check(), "a change needs none")
}

func TestTheBoundsOfAnArticle(t *testing.T) {
	coretest.AssertLength(t, "title", 1, 200, func(s string) error {
		return community.ArticleChange{Title: &s}.Check()
	})
	coretest.AssertLength(t, "summary", 1, 2000, func(s string) error {
		return community.ArticleChange{Summary: &s}.Check()
	})
	for cover, sound := range map[string]bool{
		"https://example.com/a.png": true, "/media/a.png": true,
		"a.png": false, "//example.com/a.png": false, "data:image/png;base64,AA": false, "/media/a\nb": false,
	} {
		assert.Equal(t, sound, community.ArticleChange{CoverURL: &cover}.Check() == nil, cover)
	}
	assert.NoError(t, community.ArticleChange{CoverURL: new(" /media/a.png ")}.Check())
	tags := append(slices.Repeat([]string{coretest.Text(200)}, 100), " ")
	assert.NoError(t, community.ArticleChange{Tags: &tags}.Check())
	faulty := community.ArticleChange{Tags: new(append(tags, "one more")), Keywords: &[]string{coretest.Text(201)}}
	assert.Equal(t, []string{"tags", "keywords.0"}, coretest.FaultyFields(faulty.Check()))
}

func TestOnlyThePublisherAndAModeratorEdit(t *testing.T) {
	article := community.Article{Publisher: owner.Party}
	assert.NoError(t, article.RequireEditor(owner))
	assert.NoError(t, article.RequireEditor(moderator))
	assert.Equal(t, core.CodeForbidden, core.CodeOf(article.RequireEditor(stranger)))
	assert.Equal(t, core.CodeForbidden, core.CodeOf(article.RequireEditor(community.Participant{})))
}

func TestEveryTenthLikeEarnsAPointUpToTen(t *testing.T) {
	var article community.Article
	var earned []int64
	for range 130 {
		if article.Like() {
			earned = append(earned, article.Likes)
		}
	}
	assert.Equal(t, []int64{10, 20, 30, 40, 50, 60, 70, 80, 90, 100}, earned)
}

func TestTheDailyLimitOfArticlesLiftsAtMidnight(t *testing.T) {
	evening := start.Add(23 * time.Hour)
	require.NoError(t, community.RequireRoomToPublish(4, evening))
	var refusal *core.Error
	require.ErrorAs(t, community.RequireRoomToPublish(5, evening), &refusal)
	assert.Equal(t, time.Hour, refusal.RetryAfter)
}
