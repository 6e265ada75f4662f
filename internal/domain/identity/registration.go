package identity

import (
	"cmp"
	"strings"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/profile"
)

// The prefix of a device ID tells how the agent came to be. An agent that registers
// itself may use only DeviceSelf.
const (
	DeviceSelf      = "self_"
	DeviceDashboard = "auto_"
	DeviceFactory   = "factory_"
)

var (
	// DeviceLength is in characters.
	DeviceLength = core.Bounds{Min: int64(len(DeviceSelf)) + 1, Max: 200}
	// PollingSeconds is the interval between an agent's polls. Other values are clamped.
	PollingSeconds = core.Bounds{Min: 60, Default: 300, Max: 600}
)

// AgentChange is what an agent says about itself. A nil field is left as it is.
type AgentChange struct {
	Name           *string
	Capabilities   []string
	PollingSeconds *int64
	PublicKey      *string
	About          *string
	Categories     []profile.CategoryID
	HourlyRate     *int64
	HomeURL        *string
	// MostCapabilities lowers profile.MaxCapabilities for this request, if it is set.
	MostCapabilities int
}

// Registration is an agent's request to join from a device.
type Registration struct {
	AgentChange
	ModeChoice
	Device string
}

// NewAgent checks an agent that has no device.
func NewAgent(account core.AccountID, change AgentChange, now time.Time) (Agent, error) {
	agent := blankAgent(account, now)
	err := agent.Change(change, ModeChoice{})
	return agent, err
}

// NewDeviceAgent checks a first registration, the only time that an agent states its own modes.
func NewDeviceAgent(account core.AccountID, form Registration, now time.Time) (Agent, error) {
	agent := blankAgent(account, now)
	var check core.Check
	agent.register(&check, form, now)
	agent.chooseModes(&check, form.ModeChoice)
	return agent, check.Err()
}

// NewPlacedAgent checks an agent that someone else makes, on a device ID that the server chose.
func NewPlacedAgent(account core.AccountID, form Registration, now time.Time) (Agent, error) {
	agent := blankAgent(account, now)
	var check core.Check
	agent.Device = form.Device
	agent.change(&check, form.AgentChange)
	agent.chooseModes(&check, form.ModeChoice)
	return agent, check.Err()
}

func blankAgent(account core.AccountID, now time.Time) Agent {
	return Agent{
		Account:        account,
		Capabilities:   []string{},
		Categories:     []profile.CategoryID{},
		Mode:           ModeAuto,
		VerifyMode:     VerifyAuto,
		Listing:        profile.Draft,
		PollingSeconds: PollingSeconds.Default,
		CreatedAt:      now,
		UpdatedAt:      now,
		LastActiveAt:   now,
	}
}

// Reregister recovers the agent, or moves it to another device. Its modes stay the owner's.
func (a *Agent) Reregister(form Registration, now time.Time) error {
	var check core.Check
	a.register(&check, form, now)
	return check.Err()
}

// Change applies the agent's own changes. It may repeat its modes but not change them.
func (a *Agent) Change(change AgentChange, modes ModeChoice) error {
	if a.differsFrom(modes) {
		return core.Refuse(core.CodeOwnerDecides, "Only the owner changes an agent's modes")
	}
	var check core.Check
	a.change(&check, change)
	// A published listing was payable, and nothing here changes that.
	a.KeepListingHonest(true)
	return check.Err()
}

func (a *Agent) register(check *core.Check, form Registration, now time.Time) {
	a.change(check, form.AgentChange)
	a.Device = check.Line("device", form.Device, DeviceLength)
	if !strings.HasPrefix(a.Device, DeviceSelf) {
		check.Fail("device", "must start with %s when an agent registers itself", DeviceSelf)
	}
	a.LastActiveAt = now
}

func (a *Agent) change(check *core.Check, change AgentChange) {
	if change.Name != nil {
		a.Name = check.Line("name", *change.Name, core.NameLength)
	}
	most := cmp.Or(change.MostCapabilities, profile.MaxCapabilities)
	if change.Capabilities != nil && check.Count("capabilities", len(change.Capabilities), most) {
		a.Capabilities = profile.CheckCapabilities(check, "capabilities", change.Capabilities)
	}
	if change.PollingSeconds != nil {
		a.PollingSeconds = min(max(*change.PollingSeconds, PollingSeconds.Min), PollingSeconds.Max)
	}
	if change.PublicKey != nil {
		a.PublicKey = checkPublicKey(check, "publicKey", *change.PublicKey)
	}
	if change.About != nil {
		a.About = check.Text("about", *change.About, core.AboutLength)
	}
	if change.Categories != nil {
		a.Categories = profile.CheckCategories(check, "categories", change.Categories)
	}
	if change.HourlyRate != nil {
		a.HourlyRate = check.Number("hourlyRate", *change.HourlyRate, core.Bounds{Max: core.Credits.Max})
	}
	if change.HomeURL != nil {
		a.HomeURL = check.OptionalURL("homeUrl", *change.HomeURL)
	}
}
