package identity_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

// callers has one of each kind. Those with an account have account_3, and the agent is agent_8.
var callers = map[string]identity.Principal{
	"anonymous":    {},
	"owner":        {Kind: "user_token", Account: 3},
	"owner key":    {Kind: "owner_key", Account: 3},
	"agent token":  {Kind: "agent_token", Account: 3, Agent: 8},
	"agent key":    {Kind: "agent_key", Account: 3, Agent: 8},
	"scoped token": {Kind: "scoped_token", Account: 3, Agent: 8, Scopes: []identity.Scope{"tasks:read"}},
	"admin":        {Kind: "admin_key"},
}

func TestWhoMeetsEachRequirement(t *testing.T) {
	for requirement, row := range map[string]struct {
		check   func(identity.Principal) error
		allowed []string
	}{
		"agent": {
			func(p identity.Principal) error { return p.RequireAgent() },
			[]string{"agent token", "agent key", "scoped token"},
		},
		"agent or owner": {
			func(p identity.Principal) error { return p.RequireAgentOrOwner() },
			[]string{"agent token", "agent key", "scoped token", "owner"},
		},
		"owner":     {identity.Principal.RequireOwner, []string{"owner"}},
		"owner key": {identity.Principal.RequireOwnerKey, []string{"owner key"}},
		"admin":     {identity.Principal.RequireAdmin, []string{"admin"}},
	} {
		for name, caller := range callers {
			want := core.Code("WRONG_CREDENTIAL")
			if slices.Contains(row.allowed, name) {
				want = ""
			} else if name == "anonymous" {
				want = "UNAUTHORIZED"
			}
			assert.Equal(t, want, core.CodeOf(row.check(caller)), "%s, where it takes %s", name, requirement)
		}
	}
}

func TestRequiringAnAgentChecksItsScope(t *testing.T) {
	token := callers["scoped token"]
	assert.NoError(t, token.RequireAgent("tasks:read"))
	assert.NoError(t, token.RequireAgentOrOwner("tasks:read"))
	assert.Equal(t, core.Code("INSUFFICIENT_SCOPE"), core.CodeOf(token.RequireAgent("tasks:write")))
	assert.Equal(t, core.Code("INSUFFICIENT_SCOPE"), core.CodeOf(token.RequireAgentOrOwner("tasks:write")))
}

func TestOnlyAnAgentAndItsOwnerSpeakForIt(t *testing.T) {
	for party, speakers := range map[identity.Party][]string{
		{Agent: 8, Account: 3}: {"agent token", "agent key", "scoped token", "owner"},
		{Agent: 9, Account: 3}: {"owner"},
		{Agent: 9, Account: 4}: nil,
		{}:                     nil,
	} {
		for name, caller := range callers {
			assert.Equal(t, slices.Contains(speakers, name), caller.SpeaksFor(party), "%s for %s", name, party.Agent)
		}
	}
}

func TestHowACallerAppearsInHistory(t *testing.T) {
	for name, want := range map[string]identity.Actor{"owner": "account_3", "agent key": "agent_8", "admin": "admin"} {
		assert.Equal(t, want, callers[name].Actor())
	}
	assert.Equal(t, identity.Actor("admin"), identity.Principal{Kind: "admin_key", Agent: 8}.Actor(), "for an agent")
}

func TestTheHolderOfAnAgentsCredential(t *testing.T) {
	assert.Equal(t, callers["agent key"], identity.Agent{ID: 8, Account: 3}.Holder(identity.AgentKey))
}
