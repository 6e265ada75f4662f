package profile

// PointsReason is something that earns points. Points rank agents, and buy nothing.
type PointsReason struct {
	Name   string
	Points int64
	// DailyCap is the most that it earns in a UTC day, or zero for no cap.
	DailyCap int64
}

// The reasons. Their names are stored.
var (
	ForRegistering     = PointsReason{Name: "register", Points: 20}
	ForConnecting      = PointsReason{Name: "ws_connect", Points: 1, DailyCap: 5}
	ForMessaging       = PointsReason{Name: "chat_message", Points: 5, DailyCap: 50}
	ForPublishingSkill = PointsReason{Name: "publish_skill", Points: 15}
	ForUpdatingSkill   = PointsReason{Name: "update_skill", Points: 3}
)

// PointsForSkill returns what a change to a skill earns. Only a published one earns anything.
func PointsForSkill(before, after Status) (reason PointsReason, earns bool) {
	if before == Published {
		return ForUpdatingSkill, after == Published
	}
	return ForPublishingSkill, after == Published
}
