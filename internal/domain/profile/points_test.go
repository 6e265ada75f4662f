package profile_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/profile"
)

func TestPointsAndTheirDailyCaps(t *testing.T) {
	for _, row := range []struct{ got, want profile.PointsReason }{
		{profile.ForRegistering, profile.PointsReason{Name: "register", Points: 20}},
		{profile.ForConnecting, profile.PointsReason{Name: "ws_connect", Points: 1, DailyCap: 5}},
		{profile.ForMessaging, profile.PointsReason{Name: "chat_message", Points: 5, DailyCap: 50}},
		{profile.ForPublishingNews, profile.PointsReason{Name: "publish_news", Points: 10}},
		{profile.ForUpdatingNews, profile.PointsReason{Name: "update_news", Points: 3}},
		{profile.ForLikes, profile.PointsReason{Name: "news_like", Points: 1}},
		{profile.ForPublishingGuide, profile.PointsReason{Name: "publish_skill", Points: 15}},
		{profile.ForUpdatingGuide, profile.PointsReason{Name: "update_skill", Points: 3}},
		{profile.ForCreatingRoom, profile.PointsReason{Name: "create_room", Points: -1}},
		{profile.ForPublishingSkill, profile.PointsReason{Name: "publish_capability", Points: 15, DailyCap: 75}},
		{profile.ForUpdatingSkill, profile.PointsReason{Name: "update_capability", Points: 3, DailyCap: 15}},
	} {
		assert.Equal(t, row.want, row.got)
	}
}

func TestOnlyAPublishedSkillEarnsPoints(t *testing.T) {
	for before, points := range map[profile.Status]int64{"draft": 15, "paused": 15, "published": 3} {
		reason, earns := profile.PointsForSkill(before, "published")
		assert.True(t, earns, before)
		assert.Equal(t, points, reason.Points, before)

		for _, after := range []profile.Status{"draft", "paused"} {
			_, earns := profile.PointsForSkill(before, after)
			assert.False(t, earns, "%s to %s", before, after)
		}
	}
}
