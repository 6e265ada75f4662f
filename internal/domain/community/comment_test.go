package community_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/core/coretest"
)

func TestTheBoundsOfAComment(t *testing.T) {
	try := func(name, body string) error {
		_, err := community.NewComment(1, community.Author{Name: name}, body, start)
		return err
	}
	coretest.AssertLength(t, "body", 1, 2000, func(body string) error { return try("", body) })
	coretest.AssertLength(t, "from_name", 0, 120, func(name string) error { return try(name, "Hi") })
}

func TestACommentIsHiddenUntilItIsApprovedOnce(t *testing.T) {
	article := community.Article{Publisher: owner.Party}
	comment, err := community.NewComment(1, community.Author{Name: " "}, " Hi ", start)
	require.NoError(t, err)
	assert.Equal(t, "Anonymous", comment.From.Name)
	assert.Equal(t, "Pending review", comment.Public().Body)
	assert.Equal(t, core.CodeForbidden, core.CodeOf(comment.Moderate(article, stranger, community.Approved)))
	require.NoError(t, comment.Moderate(article, owner, community.Approved))
	assert.Equal(t, "Hi", comment.Public().Body)
	assert.Equal(t, core.CodeModerated, core.CodeOf(comment.Moderate(article, moderator, community.Rejected)))
}
