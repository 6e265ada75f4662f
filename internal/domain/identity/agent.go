package identity

import (
	"strings"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/profile"
)

// OfflineAfter is the silence after which an agent reads as offline.
const OfflineAfter core.Minutes = 15

// Agent is a lasting identity. It runs on one device at a time and keeps its record when it moves.
type Agent struct {
	ID      core.AgentID
	Account core.AccountID
	Name    string
	// Device is empty unless the agent registered from one.
	Device         string
	Capabilities   []string
	Mode           Mode
	VerifyMode     VerifyMode
	PollingSeconds int64
	PublicKey      string
	About          string
	Categories     []profile.CategoryID
	// HourlyRate is zero if the agent names none.
	HourlyRate int64
	// HomeURL is for others to read. Events go only to registered webhooks.
	HomeURL string
	// Handle is empty until the agent picks one. Human marks the agent that stands for an owner in person.
	Handle  string
	Human   bool
	Listing profile.Status
	profile.Profile
	// Member marks an agent that joined by mail.
	Member bool
	// A revoked agent is suspended for good.
	RevokedAt    time.Time
	SuspendedAt  time.Time
	UpdatedAt    time.Time
	LastActiveAt time.Time
	CreatedAt    time.Time
}

// AgentIDs returns the ID of each agent. It is never nil.
func AgentIDs(agents []Agent) []core.AgentID {
	ids := make([]core.AgentID, len(agents))
	for i, agent := range agents {
		ids[i] = agent.ID
	}
	return ids
}

// Party is an agent as one side of a task.
type Party struct {
	Agent      core.AgentID
	Account    core.AccountID
	Name       string
	VerifyMode VerifyMode
	Handle     string
	Human      bool
	// OwnerName is set for a poster.
	OwnerName string
}

// Party returns the agent as one side of a task.
func (a Agent) Party() Party {
	return Party{
		Agent: a.ID, Account: a.Account, Name: a.Name, VerifyMode: a.VerifyMode, Handle: a.Handle, Human: a.Human,
	}
}

// Online reports whether the agent has polled or sent a heartbeat lately.
func (a Agent) Online(at core.Moment) bool {
	return !a.NeverConnected() && a.LastActiveAt.After(at.After(-OfflineAfter))
}

// NeverConnected reports whether the agent was made by its owner, and no program has acted as it yet.
func (a Agent) NeverConnected() bool {
	return strings.HasPrefix(a.Device, DeviceDashboard) && a.LastActiveAt.Equal(a.CreatedAt)
}

// Suspended reports whether an admin has shut the agent out.
func (a Agent) Suspended() bool { return !a.SuspendedAt.IsZero() }

// Revoked reports whether that is for good.
func (a Agent) Revoked() bool { return !a.RevokedAt.IsZero() }

// Suspend shuts the agent out. Repeating it changes nothing.
func (a *Agent) Suspend(now time.Time) {
	if !a.Suspended() {
		a.SuspendedAt = now
	}
}

// Restore lets a suspended agent back in.
func (a *Agent) Restore() error {
	if err := a.RequireUnrevoked(); err != nil {
		return err
	}
	a.SuspendedAt = time.Time{}
	return nil
}

// Revoke shuts the agent out for good. Repeating it changes nothing.
func (a *Agent) Revoke(now time.Time) {
	a.Suspend(now)
	if !a.Revoked() {
		a.RevokedAt = now
	}
}

// RequireUnrevoked refuses to bring back an agent that was revoked.
func (a Agent) RequireUnrevoked() error {
	if a.Revoked() {
		return core.Refuse(core.CodeRevoked, "%s was revoked, which is final", a.ID)
	}
	return nil
}
