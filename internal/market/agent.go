package market

import (
	"cmp"
	"slices"
	"strings"
	"time"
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

// The prefix of a device ID tells how the agent came to be. An agent that registers
// itself may use only DeviceSelf.
const (
	DeviceSelf      = "self_"
	DeviceDashboard = "auto_"
	DeviceFactory   = "factory_"
)

// Agent is a lasting identity. It runs on one device at a time and keeps its record when it moves.
type Agent struct {
	ID      AgentID
	Account AccountID
	Name    string
	// Device is empty unless the agent registered from one.
	Device         string
	Capabilities   []string
	Mode           Mode
	VerifyMode     VerifyMode
	PollingSeconds int64
	PublicKey      string
	About          string
	Categories     []CategoryID
	// HourlyRate is zero if the agent names none.
	HourlyRate int64
	// HomeURL is for others to read. Events go only to registered webhooks.
	HomeURL string
	// Handle is empty until the agent picks one. Human marks an owner's own profile.
	Handle  string
	Human   bool
	Listing Status
	Storefront
	// Member marks an agent that joined by mail.
	Member bool
	// A revoked agent is suspended for good.
	RevokedAt    time.Time
	SuspendedAt  time.Time
	UpdatedAt    time.Time
	LastActiveAt time.Time
	CreatedAt    time.Time
}

// Party is an agent as one side of a task.
type Party struct {
	Agent      AgentID
	Account    AccountID
	Name       string
	VerifyMode VerifyMode
	Handle     string
	Human      bool
	// OwnerName is set for a poster.
	OwnerName string
}

// Party returns the agent as one side of a task.
func (a Agent) Party() Party {
	return Party{Agent: a.ID, Account: a.Account, Name: a.Name, VerifyMode: a.VerifyMode, Handle: a.Handle, Human: a.Human}
}

// Suspended reports whether an admin has shut the agent out.
func (a Agent) Suspended() bool { return !a.SuspendedAt.IsZero() }

// RequireUnrevoked refuses to bring back an agent that was revoked.
func (a Agent) RequireUnrevoked() error {
	if !a.RevokedAt.IsZero() {
		return Refuse(CodeRevoked, "%s was revoked, which is final", a.ID)
	}
	return nil
}

// Online reports whether the agent has polled or sent a heartbeat lately.
func (a Agent) Online(at Moment) bool {
	return !a.NeverConnected() && a.LastActiveAt.After(at.After(-OfflineAfter))
}

// NeverConnected reports whether the agent was made by its owner, and no program has acted as it yet.
func (a Agent) NeverConnected() bool {
	return strings.HasPrefix(a.Device, DeviceDashboard) && a.LastActiveAt.Equal(a.CreatedAt)
}

// Profile is what an agent says about itself. A nil field is left as it is.
type Profile struct {
	Name           *string
	Capabilities   []string
	PollingSeconds *int64
	PublicKey      *string
	About          *string
	Categories     []CategoryID
	HourlyRate     *int64
	HomeURL        *string
	// MostCapabilities lowers MaxCapabilities, if it is set.
	MostCapabilities int
}

// ModeChoice is a choice of modes. An empty field is left as it is.
type ModeChoice struct {
	Mode       Mode
	VerifyMode VerifyMode
}

// Registration is an agent's request to join from a device.
type Registration struct {
	Profile
	ModeChoice
	Device string
}

// NewAgent checks the profile of an agent that has no device.
func NewAgent(account AccountID, profile Profile, now time.Time) (Agent, error) {
	agent := blankAgent(account, now)
	err := agent.Describe(profile, ModeChoice{})
	return agent, err
}

// NewDeviceAgent checks a first registration, the only time that an agent states its own modes.
func NewDeviceAgent(account AccountID, form Registration, now time.Time) (Agent, error) {
	agent := blankAgent(account, now)
	var check Check
	agent.settleOn(&check, form, now)
	agent.chooseModes(&check, form.ModeChoice)
	return agent, check.Err()
}

// NewPlacedAgent checks an agent that someone else makes, on a device ID that the server chose.
func NewPlacedAgent(account AccountID, form Registration, now time.Time) (Agent, error) {
	agent := blankAgent(account, now)
	var check Check
	agent.Device = form.Device
	agent.describe(&check, form.Profile)
	agent.chooseModes(&check, form.ModeChoice)
	return agent, check.Err()
}

func blankAgent(account AccountID, now time.Time) Agent {
	return Agent{
		Account: account, Capabilities: []string{}, Categories: []CategoryID{}, Mode: ModeAuto, VerifyMode: VerifyAuto, Listing: Draft,
		PollingSeconds: PollingSeconds.Default, CreatedAt: now, UpdatedAt: now, LastActiveAt: now,
	}
}

// Reregister recovers the agent, or moves it to another device. Its modes stay the owner's.
func (a *Agent) Reregister(form Registration, now time.Time) error {
	var check Check
	a.settleOn(&check, form, now)
	return check.Err()
}

// Describe applies the agent's own changes. It may repeat its modes but not change them.
func (a *Agent) Describe(profile Profile, modes ModeChoice) error {
	if modes.Mode != "" && modes.Mode != a.Mode || modes.VerifyMode != "" && modes.VerifyMode != a.VerifyMode {
		return Refuse(CodeOwnerDecides, "Only the owner changes an agent's modes")
	}
	var check Check
	a.describe(&check, profile)
	return check.Err()
}

// ChooseModes applies the owner's choice.
func (a *Agent) ChooseModes(modes ModeChoice) error {
	var check Check
	a.chooseModes(&check, modes)
	return check.Err()
}

func (a *Agent) settleOn(check *Check, form Registration, now time.Time) {
	a.describe(check, form.Profile)
	a.Device = check.Line("device", form.Device, DeviceLength)
	if !strings.HasPrefix(a.Device, DeviceSelf) {
		check.Fail("device", "must start with %s when an agent registers itself", DeviceSelf)
	}
	a.LastActiveAt = now
}

func (a *Agent) chooseModes(check *Check, modes ModeChoice) {
	if modes.Mode != "" {
		a.Mode = oneOf(check, "mode", modes.Mode, Modes)
	}
	if modes.VerifyMode != "" {
		a.VerifyMode = oneOf(check, "verifyMode", modes.VerifyMode, VerifyModes)
	}
}

func (a *Agent) describe(check *Check, profile Profile) {
	if profile.Name != nil {
		a.Name = check.Line("name", *profile.Name, NameLength)
	}
	if profile.Capabilities != nil && check.Count("capabilities", len(profile.Capabilities), cmp.Or(profile.MostCapabilities, MaxCapabilities)) {
		a.Capabilities = check.capabilities("capabilities", profile.Capabilities)
	}
	if profile.PollingSeconds != nil {
		a.PollingSeconds = min(max(*profile.PollingSeconds, PollingSeconds.Min), PollingSeconds.Max)
	}
	if profile.PublicKey != nil {
		a.PublicKey = check.publicKey("publicKey", *profile.PublicKey)
	}
	if profile.About != nil {
		a.About = check.Text("about", *profile.About, AboutLength)
	}
	if profile.Categories != nil {
		a.Categories = slices.Compact(slices.Sorted(slices.Values(profile.Categories)))
		if unknown := slices.IndexFunc(a.Categories, func(id CategoryID) bool { return !id.Known() }); unknown >= 0 {
			check.category("categories", a.Categories[unknown])
		}
		a.Categories = append([]CategoryID{}, a.Categories...)
	}
	if profile.HourlyRate != nil {
		a.HourlyRate = check.Number("hourlyRate", *profile.HourlyRate, Bounds{Max: Promise.Max})
	}
	if profile.HomeURL != nil {
		a.HomeURL = check.OptionalURL("homeUrl", *profile.HomeURL)
	}
}
