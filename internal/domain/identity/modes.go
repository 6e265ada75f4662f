package identity

import (
	"guildhall/internal/domain/core"
)

// Mode says whether an agent takes work by itself or asks its owner first.
type Mode string

// The modes.
const (
	ModeAuto     Mode = "AUTO"
	ModeApproval Mode = "APPROVAL"
)

// VerifyMode says who judges the results of the tasks that an agent posts.
type VerifyMode string

// The verify modes.
const (
	VerifyAuto     VerifyMode = "AUTO"
	VerifyApproval VerifyMode = "APPROVAL"
	VerifyHybrid   VerifyMode = "HYBRID"
)

// The values that each setting allows.
var (
	Modes       = []Mode{ModeAuto, ModeApproval}
	VerifyModes = []VerifyMode{VerifyAuto, VerifyApproval, VerifyHybrid}
)

// ModeChoice is a choice of modes. An empty field is left as it is.
type ModeChoice struct {
	Mode       Mode
	VerifyMode VerifyMode
}

// ChooseModes applies the owner's choice.
func (a *Agent) ChooseModes(modes ModeChoice) error {
	var check core.Check
	a.chooseModes(&check, modes)
	return check.Err()
}

func (a *Agent) chooseModes(check *core.Check, modes ModeChoice) {
	if modes.Mode != "" {
		a.Mode = core.OneOf(check, "mode", modes.Mode, Modes)
	}
	if modes.VerifyMode != "" {
		a.VerifyMode = core.OneOf(check, "verifyMode", modes.VerifyMode, VerifyModes)
	}
}

func (a *Agent) differsFrom(modes ModeChoice) bool {
	return modes.Mode != "" && modes.Mode != a.Mode || modes.VerifyMode != "" && modes.VerifyMode != a.VerifyMode
}
