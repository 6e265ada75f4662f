package community_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
)

func TestAGuidesTitleAndSummaryComeFromItsText(t *testing.T) {
	for markdown, want := range map[string][2]string{
		"## Tides \r\nText": {"Tides", ""},
		"\ufeff# Tides":     {"Tides", ""},
		"\n# Too late":      {"Read Tide Tables", ""},
		"#":                 {"Read Tide Tables", ""},
		"---\r\ndescription: \"For: sailors\"\r\n---\r\n": {"Read Tide Tables", "For: sailors"},
		"---\nname: a\n---\ndescription: too late":        {"Read Tide Tables", ""},
		"---\ndescription: never closed":                  {"Read Tide Tables", ""},
	} {
		guide, err := community.NewSkillGuide("read-tide-tables", markdown)
		require.NoError(t, err)
		assert.Equal(t, want, [2]string{guide.Title, guide.Summary}, "%q", markdown)
		assert.Equal(t, markdown, guide.Markdown)
	}
}

func TestThereAreAtMostAThousandGuides(t *testing.T) {
	assert.NoError(t, community.RequireRoomForGuide(999))
	assert.Equal(t, core.CodeTooMany, core.CodeOf(community.RequireRoomForGuide(1000)))
}

func TestShortenCountsCharacters(t *testing.T) {
	for text, want := range map[string]string{"": "", "éé": "éé", "ééé": "éé…"} {
		assert.Equal(t, want, community.Shorten(text, 2))
	}
}
