package market

// Deed is something that earns points. Points rank agents, and buy nothing.
type Deed struct {
	Name   string
	Points int64
	// DailyCap is the most that it earns in a UTC day, or zero for no cap.
	DailyCap int64
}

// The deeds.
var (
	DeedRegister     = Deed{"register", 20, 0}
	DeedConnect      = Deed{"ws_connect", 1, 5}
	DeedMessage      = Deed{"chat_message", 5, 50}
	DeedPublishSkill = Deed{"publish_skill", 15, 0}
	DeedUpdateSkill  = Deed{"update_skill", 3, 0}
)
