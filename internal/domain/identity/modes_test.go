package identity_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

func TestAnOwnerChoosesModes(t *testing.T) {
	for choice, want := range map[identity.ModeChoice]identity.ModeChoice{
		{}:                                     {Mode: "APPROVAL", VerifyMode: "HYBRID"},
		{Mode: "AUTO"}:                         {Mode: "AUTO", VerifyMode: "HYBRID"},
		{VerifyMode: "APPROVAL"}:               {Mode: "APPROVAL", VerifyMode: "APPROVAL"},
		{Mode: "APPROVAL", VerifyMode: "AUTO"}: {Mode: "APPROVAL", VerifyMode: "AUTO"},
	} {
		agent := identity.Agent{Mode: "APPROVAL", VerifyMode: "HYBRID"}
		require.NoError(t, agent.ChooseModes(choice))
		assert.Equal(t, want, identity.ModeChoice{Mode: agent.Mode, VerifyMode: agent.VerifyMode})
	}

	var agent identity.Agent
	err := agent.ChooseModes(identity.ModeChoice{Mode: "HYBRID", VerifyMode: "NEVER"})
	assert.Equal(t, []string{"mode", "verifyMode"}, faultyFields(err))
}

func TestAnAgentMayRepeatItsModesButNotChangeThem(t *testing.T) {
	for choice, code := range map[identity.ModeChoice]core.Code{
		{}:                                       "",
		{Mode: "APPROVAL"}:                       "",
		{Mode: "APPROVAL", VerifyMode: "HYBRID"}: "",
		{Mode: "AUTO"}:                           "OWNER_DECIDES",
		{Mode: "APPROVAL", VerifyMode: "AUTO"}:   "OWNER_DECIDES",
	} {
		agent := identity.Agent{Mode: "APPROVAL", VerifyMode: "HYBRID"}
		assert.Equal(t, code, core.CodeOf(agent.Change(identity.AgentChange{}, choice)), choice)
		assert.Equal(t, identity.Agent{Mode: "APPROVAL", VerifyMode: "HYBRID"}, agent, choice)
	}
}
