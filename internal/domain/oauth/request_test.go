package oauth_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/oauth"
)

const site oauth.Site = "https://Market.example:443/hall"

func TestTheResourceMayBeRespelledButNotAnother(t *testing.T) {
	for resource, ours := range map[string]bool{
		"": true, "https://Market.example:443/hall/mcp": true, "HTTPS://market.example/hall/mcp/": true,

		"https://market.example/hall": false, "https://market.example/mcp": false, "%": false,
		"http://market.example/hall/mcp": false, "https://market.example:8443/hall/mcp": false,
		"https://market.example/hall/MCP": false, "https://market.example/hall/mcp#a": false,
	} {
		assert.Equal(t, ours, site.RequireResource([]string{site.Resource(), resource}) == nil, resource)
	}
}

func TestOnlyLocalhostIsAnotherNameOfASite(t *testing.T) {
	const local = oauth.Site("http://127.0.0.1:8080/hall")
	assert.EqualValues(t, "http://localhost:8080/hall", local.As("localhost:8080"))
	assert.Equal(t, local, oauth.Site("http://localhost:8080/hall").As("127.0.0.1:8080"))
	assert.NoError(t, local.RequireResource([]string{"http://localhost:8080/hall/mcp"}))
	for _, host := range []string{"", "localhost", "localhost:8081", "localhost.example:8080", "example.com:8080"} {
		assert.Equal(t, local, local.As(host))
		assert.Error(t, local.RequireResource([]string{"http://" + host + "/hall/mcp"}), host)
	}
	assert.Equal(t, site, site.As("localhost"))
}

func TestARequestsScopesAndState(t *testing.T) {
	client := oauth.Client{Redirects: []oauth.Redirect{callback}}
	ask := oauth.Ask{ResponseType: "code", ChallengeMethod: "S256", Challenge: strings.Repeat("a", 43)}
	for scope, want := range map[string]string{
		"":                                   oauth.ScopeText(oauth.Scopes),
		"openid offline_access":              oauth.ScopeText(oauth.Scopes),
		"bids:write  tasks:read tasks:read":  "tasks:read bids:write",
		"tasks:read keys:write tokens:write": "tasks:read",
		"keys:write":                         "",
	} {
		ask.Scope = scope
		request, err := oauth.NewRequest(site, client, ask, start)
		assert.Equal(t, want, oauth.ScopeText(request.Scopes), scope)
		assert.Equal(t, want == "", core.CodeOf(err) == "invalid_scope", scope)
	}

	ask.State = strings.Repeat("a", 4097)
	request, err := oauth.NewRequest(site, client, ask, start)
	assert.ErrorContains(t, err, "state")
	assert.Empty(t, request.Redirect, "an answer without the state would be of no use")
}

func TestAnAnswerKeepsTheRedirectsOwnQuery(t *testing.T) {
	request := oauth.Request{Redirect: callback + "?z=1&a=%7E"}
	assert.Equal(t, callback+"?z=1&a=%7E&code=c&iss=https%3A%2F%2Fa.example",
		request.Approved("https://a.example", "c"))
}
