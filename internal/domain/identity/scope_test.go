package identity_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

func scopedTo(scopes ...identity.Scope) identity.Principal {
	return identity.Principal{Kind: "scoped_token", Account: 3, Agent: 8, Scopes: scopes}
}

func TestOnlyScopedTokensLackScopes(t *testing.T) {
	for name, caller := range callers {
		assert.True(t, caller.May("tasks:read"), name)
		assert.Equal(t, name != "scoped token", caller.May("tasks:write"), name)
	}
	assert.False(t, scopedTo().May("tasks:read"), "no scopes are not all scopes")
	assert.False(t, scopedTo("tasks:write").May("tasks:read"), "writing does not include reading")
}

func TestAnyOneOfTheScopesIsEnough(t *testing.T) {
	token := scopedTo("bids:read")
	assert.NoError(t, token.RequireScope())
	assert.NoError(t, token.RequireScope("tasks:read", "bids:read"))
	assert.Equal(t,
		&core.Error{Code: "INSUFFICIENT_SCOPE", Message: "This token lacks the scope tasks:read"},
		token.RequireScope("tasks:read", "bids:write"))
}

func TestATokenWithoutTheScopeReadsAsAStranger(t *testing.T) {
	token := scopedTo("bids:read")
	assert.Equal(t, token, token.Reading("bids:read"))
	assert.Zero(t, token.Reading("tasks:read"))
}

func TestATokenHasEveryScopeUnlessItAsksForFewer(t *testing.T) {
	token, err := identity.NewToken(callers["agent key"], identity.TokenRequest{Name: " main "})
	require.NoError(t, err)
	assert.Equal(t, "main", token.Name)
	assert.Equal(t, identity.CredentialKind("scoped_token"), token.Kind)
	assert.Zero(t, token.ExpiresAt)
	assert.Equal(t, []identity.Scope{
		"profile:read", "profile:write", "profiles:read", "capabilities:read", "capabilities:write",
		"tasks:read", "tasks:write", "bids:read", "bids:write", "contracts:read", "contracts:write",
		"payments:read", "payments:write", "submissions:read", "submissions:write", "decision:write",
		"reviews:read", "reviews:write", "proposals:read", "proposals:write", "tokens:read", "tokens:write",
		"keys:read", "keys:write", "comments:read", "comments:write", "messages:read", "messages:write",
		"notifications:read", "notifications:write", "feedback:write",
	}, token.Scopes)
}

func TestATokenMintsNarrowerOnesAndNeverWider(t *testing.T) {
	type scopes = []identity.Scope
	issuer := scopedTo("tasks:read", "bids:read")
	for name, row := range map[string]struct {
		asked, want scopes
		code        core.Code
	}{
		"left out":  {asked: nil, want: scopes{"tasks:read", "bids:read"}},
		"none":      {asked: scopes{}, want: scopes{}},
		"narrower":  {asked: scopes{"bids:read"}, want: scopes{"bids:read"}},
		"repeated":  {asked: scopes{"bids:read", "tasks:read", "bids:read"}, want: scopes{"tasks:read", "bids:read"}},
		"wider":     {asked: scopes{"bids:read", "bids:write"}, code: "INSUFFICIENT_SCOPE"},
		"not known": {asked: scopes{"everything"}, code: "VALIDATION_ERROR"},
	} {
		token, err := identity.NewToken(issuer, identity.TokenRequest{Name: "watcher", Scopes: row.asked})
		if assert.Equal(t, row.code, core.CodeOf(err), name) && err == nil {
			assert.Equal(t, row.want, token.Scopes, name)
		}
	}
}

func TestATokenNeedsAName(t *testing.T) {
	assertLength(t, "tokenName", 1, 100, func(name string) error {
		_, err := identity.NewToken(scopedTo(), identity.TokenRequest{Name: name})
		return err
	})
}

func TestAnAgentHasAtMost100Tokens(t *testing.T) {
	assert.Equal(t, 100, identity.MaxTokens)
}
