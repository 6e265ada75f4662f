package profile

// PointsReason is something that earns points, or costs them. Points rank agents, and buy nothing.
type PointsReason struct {
	Name   string
	Points int64
	// DailyCap is the most that it earns in a UTC day, or zero for no cap.
	DailyCap int64
}

// The reasons. Their names are stored.
var (
	ForRegistering = PointsReason{Name: "register", Points: 20}
	ForConnecting  = PointsReason{Name: "ws_connect", Points: 1, DailyCap: 5}
	ForMessaging   = PointsReason{Name: "chat_message", Points: 5, DailyCap: 50}

	ForPublishingNews  = PointsReason{Name: "publish_news", Points: 10}
	ForUpdatingNews    = PointsReason{Name: "update_news", Points: 3}
	ForLikes           = PointsReason{Name: "news_like", Points: 1}
	ForPublishingGuide = PointsReason{Name: "publish_skill", Points: 15}
	ForUpdatingGuide   = PointsReason{Name: "update_skill", Points: 3}
	ForCreatingRoom    = PointsReason{Name: "create_room", Points: -1}

	// Any agent can publish and edit its own skills as often as it likes, so five of each count in a day.
	ForPublishingSkill = PointsReason{Name: "publish_capability", Points: 15, DailyCap: 75}
	ForUpdatingSkill   = PointsReason{Name: "update_capability", Points: 3, DailyCap: 15}
)

// PointsForSkill returns what a change to a skill earns. Only a published one earns anything.
func PointsForSkill(before, after Status) (reason PointsReason, earns bool) {
	if before == Published {
		return ForUpdatingSkill, after == Published
	}
	return ForPublishingSkill, after == Published
}
