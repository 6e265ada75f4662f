package identity_test

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/profile"
)

// defaultAgent is an agent, made at start, that has said nothing about itself.
func defaultAgent(account core.AccountID) identity.Agent {
	return identity.Agent{
		Account:        account,
		Capabilities:   []string{},
		Categories:     []profile.CategoryID{},
		Mode:           "AUTO",
		VerifyMode:     "AUTO",
		Listing:        "draft",
		PollingSeconds: 300,
		CreatedAt:      start,
		UpdatedAt:      start,
		LastActiveAt:   start,
	}
}

func tryAgent(change identity.AgentChange) error {
	_, err := identity.NewAgent(3, change, start)
	return err
}

func TestWhatAnAgentSaysAboutItselfIsTidiedAndKept(t *testing.T) {
	agent, err := identity.NewAgent(3, identity.AgentChange{
		Name:         new(" Bot "),
		Capabilities: []string{"Code-Review", "code review", "docs"},
		About:        new("Writes tests\n"),
		Categories:   []profile.CategoryID{3, 1, 3},
		HourlyRate:   new(int64(40)),
		HomeURL:      new(" https://example.com "),
	}, start)
	require.NoError(t, err)

	want := defaultAgent(3)
	want.Name, want.About, want.HourlyRate, want.HomeURL = "Bot", "Writes tests\n", 40, "https://example.com"
	want.Capabilities, want.Categories = []string{"Code-Review", "docs"}, []profile.CategoryID{1, 3}
	assert.Equal(t, want, agent)

	require.NoError(t, agent.Change(identity.AgentChange{}, identity.ModeChoice{}))
	assert.Equal(t, want, agent, "an empty change leaves all as it is")
}

func TestTheBoundsOfAnAgent(t *testing.T) {
	assertLength(t, "name", 1, 100, func(s string) error { return tryAgent(identity.AgentChange{Name: &s}) })
	assertLength(t, "about", 0, 2000, func(s string) error { return tryAgent(identity.AgentChange{About: &s}) })
	for rate, valid := range map[int64]bool{-1: false, 0: true, 1_000_000_000: true, 1_000_000_001: false} {
		assert.Equal(t, valid, tryAgent(identity.AgentChange{HourlyRate: &rate}) == nil, rate)
	}

	err := tryAgent(identity.AgentChange{Categories: []profile.CategoryID{8}, HomeURL: new("example.com")})
	assert.Equal(t, []string{"categories", "homeUrl"}, faultyFields(err))
}

func TestAnAgentHas50CapabilitiesOr20WithAKey(t *testing.T) {
	for lowered, most := range map[int]int{0: 50, profile.MaxKeyedCapabilities: 20} {
		change := identity.AgentChange{Capabilities: slices.Repeat([]string{"a"}, most), MostCapabilities: lowered}
		assert.NoError(t, tryAgent(change), most)
		change.Capabilities = append(change.Capabilities, "a")
		assert.Equal(t, []string{"capabilities"}, faultyFields(tryAgent(change)), most)
	}
}

func TestAPollingIntervalIsClamped(t *testing.T) {
	for asked, want := range map[int64]int64{-1: 60, 59: 60, 60: 60, 61: 61, 600: 600, 601: 600} {
		agent, err := identity.NewAgent(3, identity.AgentChange{PollingSeconds: &asked}, start)
		require.NoError(t, err)
		assert.Equal(t, want, agent.PollingSeconds, asked)
	}
}

func TestAnAgentRegistersItselfOnlyOnASelfDevice(t *testing.T) {
	for device, valid := range map[string]bool{
		"self_a": true, "self_" + text(195): true,
		"": false, "self_": false, "self_" + text(196): false, "laptop": false, "auto_1": false, "factory_1": false,
	} {
		agent, err := identity.NewDeviceAgent(3, identity.Registration{Device: device}, start)
		assert.Equal(t, valid, err == nil, device)
		assert.Equal(t, valid, agent.Reregister(identity.Registration{Device: device}, start) == nil, device)
	}
}

func TestAnAgentStatesItsModesOnlyWhenItFirstRegisters(t *testing.T) {
	agent, err := identity.NewDeviceAgent(3, identity.Registration{
		AgentChange: identity.AgentChange{Name: new("Bot")},
		ModeChoice:  identity.ModeChoice{Mode: "APPROVAL", VerifyMode: "HYBRID"},
		Device:      "self_laptop",
	}, start)
	require.NoError(t, err)
	want := defaultAgent(3)
	want.Name, want.Device, want.Mode, want.VerifyMode = "Bot", "self_laptop", "APPROVAL", "HYBRID"
	assert.Equal(t, want, agent)

	again := identity.Registration{
		AgentChange: identity.AgentChange{About: new("Moved")},
		ModeChoice:  identity.ModeChoice{Mode: "AUTO", VerifyMode: "AUTO"},
		Device:      "self_server",
	}
	require.NoError(t, agent.Reregister(again, start.Add(time.Hour)))
	want.About, want.Device, want.LastActiveAt = "Moved", "self_server", start.Add(time.Hour)
	assert.Equal(t, want, agent)
}

func TestAPlacedAgentKeepsTheServersDevice(t *testing.T) {
	agent, err := identity.NewPlacedAgent(3, identity.Registration{
		AgentChange: identity.AgentChange{Name: new("Bot")},
		ModeChoice:  identity.ModeChoice{Mode: "APPROVAL"},
		Device:      "auto_1",
	}, start)
	require.NoError(t, err)
	want := defaultAgent(3)
	want.Name, want.Device, want.Mode = "Bot", "auto_1", "APPROVAL"
	assert.Equal(t, want, agent)
}
