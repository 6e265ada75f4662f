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
		{profile.ForPublishingSkill, profile.PointsReason{Name: "publish_skill", Points: 15}},
		{profile.ForUpdatingSkill, profile.PointsReason{Name: "update_skill", Points: 3}},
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
