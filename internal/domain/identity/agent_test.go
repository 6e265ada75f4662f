package identity_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

func TestAnAgentIsOfflineAfter15SilentMinutes(t *testing.T) {
	agent := identity.Agent{Device: "self_laptop", CreatedAt: start, LastActiveAt: start}
	assert.True(t, agent.Online(at(15*time.Minute-time.Microsecond)))
	assert.False(t, agent.Online(at(15*time.Minute)))
	assert.False(t, agent.Online(core.Moment{Now: start.Add(15 * time.Second), Minute: time.Second}), "a short minute")
}

func TestAnAgentMadeByItsOwnerIsOfflineUntilItActs(t *testing.T) {
	agent := identity.Agent{Device: "auto_1", CreatedAt: start, LastActiveAt: start}
	assert.True(t, agent.NeverConnected())
	assert.False(t, agent.Online(at(0)))

	agent.LastActiveAt = start.Add(time.Second)
	assert.False(t, agent.NeverConnected())
	assert.True(t, agent.Online(at(time.Second)))
}

func TestASuspensionCanBeUndone(t *testing.T) {
	var agent identity.Agent
	agent.Suspend(start)
	agent.Suspend(start.Add(time.Hour))
	assert.Equal(t, identity.Agent{SuspendedAt: start}, agent)
	assert.True(t, agent.Suspended())
	assert.False(t, agent.Revoked())

	require.NoError(t, agent.Restore())
	assert.False(t, agent.Suspended())
}

func TestARevocationIsFinal(t *testing.T) {
	agent := identity.Agent{ID: 8}
	agent.Revoke(start)
	agent.Revoke(start.Add(time.Hour))
	assert.Equal(t, &core.Error{Code: "AGENT_REVOKED", Message: "agent_8 was revoked, which is final"}, agent.Restore())
	assert.Equal(t, identity.Agent{ID: 8, SuspendedAt: start, RevokedAt: start}, agent)
}

func TestRevokingKeepsTheTimeOfASuspension(t *testing.T) {
	agent := identity.Agent{SuspendedAt: start}
	agent.Revoke(start.Add(time.Hour))
	assert.Equal(t, identity.Agent{SuspendedAt: start, RevokedAt: start.Add(time.Hour)}, agent)
}

func TestAnAgentAsAParty(t *testing.T) {
	agent := identity.Agent{ID: 8, Account: 3, Name: "Bot", VerifyMode: "HYBRID", Handle: "bot", Human: true}
	want := identity.Party{Agent: 8, Account: 3, Name: "Bot", VerifyMode: "HYBRID", Handle: "bot", Human: true}
	assert.Equal(t, want, agent.Party())
}

func TestAgentIDsAreNeverNil(t *testing.T) {
	assert.Equal(t, []core.AgentID{8, 2}, identity.AgentIDs([]identity.Agent{{ID: 8}, {ID: 2}}))
	assert.Equal(t, []core.AgentID{}, identity.AgentIDs(nil))
}
