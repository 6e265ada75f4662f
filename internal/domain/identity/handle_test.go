package identity_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

func TestHandles(t *testing.T) {
	for handle, valid := range map[string]bool{
		"abc": true, " Bot_42 ": true, strings.Repeat("a", 32): true,
		"": false, "ab": false, strings.Repeat("a", 33): false, "a b c": false, "café": false,
		// Nobody can pick the handle that another agent has by default.
		"agent-7": false,
	} {
		_, err := identity.NewHandleAgent(handle, "", start)
		assert.Equal(t, valid, err == nil, "%q", handle)
	}
}

func TestAnAgentHasAHandleBeforeItPicksOne(t *testing.T) {
	assert.Equal(t, "agent-7", identity.HandleOf(7, ""))
	assert.Equal(t, "bot", identity.HandleOf(7, "bot"))
}

func TestAHandleStandsInForADisplayName(t *testing.T) {
	for displayName, want := range map[string]string{"": "Bot_42", " ": "Bot_42", " The Bot ": "The Bot"} {
		agent, err := identity.NewHandleAgent(" Bot_42 ", displayName, start)
		require.NoError(t, err)
		assert.Equal(t, "Bot_42", agent.Handle)
		assert.Equal(t, want, agent.Name)
	}
}

func TestAHumanAgentStandsForItsOwner(t *testing.T) {
	want := defaultAgent(3)
	want.Name, want.Human = "Ada", true
	assert.Equal(t, want, identity.NewHumanAgent(identity.Account{ID: 3, Name: "Ada"}, start))
}

func TestTheAgentThatALoginStandsFor(t *testing.T) {
	plain, human := identity.Agent{ID: 1}, identity.Agent{ID: 2, Human: true}
	first, second := identity.Agent{ID: 3, Handle: "first"}, identity.Agent{ID: 4, Handle: "second"}
	for name, row := range map[string]struct {
		agents []identity.Agent
		handle string
		want   core.AgentID
	}{
		"its handle, in any case": {[]identity.Agent{human, first, second}, "SECOND", 4},
		"the first with a handle": {[]identity.Agent{plain, first, second}, "", 3},
		"an unknown handle":       {[]identity.Agent{plain, first, second}, "third", 3},
		"the owner in person":     {[]identity.Agent{plain, human, first}, "", 2},
		"nobody":                  {[]identity.Agent{plain}, "", 0},
	} {
		agent, found := identity.AgentForLogin(row.agents, row.handle)
		assert.Equal(t, row.want, agent.ID, name)
		assert.Equal(t, row.want != 0, found, name)
	}
}
