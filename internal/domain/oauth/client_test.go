package oauth_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/core/coretest"
	"guildhall/internal/domain/oauth"
)

const callback = "https://host.example/callback"

var start = coretest.Start

func TestWhichRedirectsMayBeRegistered(t *testing.T) {
	for uri, usable := range map[string]bool{
		callback: true, "https://host.example:8443/a?b=c": true, "https://host.example": true,
		"http://127.0.0.1:33418/": true, "http://[::1]/callback": true, "http://localhost:8787": true,
		"cursor://anysphere.cursor-mcp/oauth/callback": true,

		"": false, "/callback": false, "https://": false, "http://host.example/callback": false,
		"cursor://other/callback": false, "javascript:alert(1)": false, "data:text/html,hello": false,
		"http://localhost.host.example/": false, "http://127.0.0.1:80@host.example/": false,
		"https://trusted.example@host.example/": false, `https://host.example\.trusted.example/`: false,
		"https://hоst.example/": false, "https://h%D0%BEst.example/": false, callback + "#part": false,
		callback + "/a b": false, callback + "/%zz": false, callback + strings.Repeat("a", 500): false,
	} {
		_, err := oauth.NewClient(oauth.Metadata{RedirectURIs: []string{uri}}, start)
		assert.Equal(t, usable, err == nil, uri)
	}
}

func TestOnlyALoopbackRedirectMayChangeItsPort(t *testing.T) {
	client := oauth.Client{Redirects: []oauth.Redirect{callback, "http://127.0.0.1:1/in?a=b", "http://[::1]/in"}}
	for named, matches := range map[string]bool{
		callback: true, "http://127.0.0.1:2/in?a=b": true, "http://127.0.0.1/in?a=b": true, "http://[::1]:2/in": true,

		"": false, callback + "/": false, callback + "?a=b": false, "https://HOST.example/callback": false,
		"https://host.example:443/callback": false, "http://localhost:1/in?a=b": false, "http://127.0.0.1:2/in": false,
		"https://127.0.0.1:1/in?a=b": false, "http://127.0.0.1:2@host.example/in?a=b": false,
	} {
		_, err := client.Redirect(named)
		assert.Equal(t, matches, err == nil, named)
	}
	only, err := oauth.Client{Redirects: []oauth.Redirect{callback}}.Redirect("")
	require.NoError(t, err)
	assert.EqualValues(t, callback, only)
}

func TestAClientsMetadata(t *testing.T) {
	one := []string{callback}
	client, err := oauth.NewClient(oauth.Metadata{RedirectURIs: []string{"other://app", callback}}, start)
	require.NoError(t, err)
	assert.Equal(t, oauth.Client{Name: "Unnamed app", Redirects: []oauth.Redirect{callback}, SeenAt: start}, client)

	for field, about := range map[string]oauth.Metadata{
		"redirect_uris":  {RedirectURIs: slices.Repeat(one, 11)},
		"client_name":    {RedirectURIs: one, Name: strings.Repeat("a", 101)},
		"grant_types":    {RedirectURIs: one, GrantTypes: []string{"client_credentials"}},
		"response_types": {RedirectURIs: one, ResponseTypes: []string{"token"}},
	} {
		_, err := oauth.NewClient(about, start)
		assert.ErrorContains(t, err, field)
	}
}

func TestWhichClientIDsMayBeFetched(t *testing.T) {
	for id, sound := range map[string]bool{
		"https://host.example/client.json": true, "https://host.example:8443/a/b?v=1": true,

		"https://host.example": false, "https://host.example/": false, "http://host.example/a": false,
		"http://localhost/a": false, "https://user@host.example/a": false, "https://host.example/a#b": false,
		"https://host.example/a/../b": false, "https://host.example/%2e/b": false,
	} {
		assert.Equal(t, sound, oauth.CheckDocumentAddress(id) == nil, id)
	}
}

func TestADocumentMustDescribeItsOwnAddress(t *testing.T) {
	const id = "https://host.example/client.json"
	const sound = `{"client_id":"` + id + `","client_name":"Desk","redirect_uris":["` + callback + `"],` +
		`"token_endpoint_auth_method":"private_key_jwt"}`
	client, err := oauth.ReadDocument(id, []byte("\uFEFF"+sound), start)
	require.NoError(t, err)
	assert.Equal(t, oauth.Client{ID: id, Name: "Desk", Redirects: []oauth.Redirect{callback}, SeenAt: start}, client)

	for reason, change := range map[string][2]string{
		"not a JSON object": {"{", "<"},
		"not the address":   {"client.json", "other.json"},
		"no client_name":    {"Desk", " "},
		"redirect_uris":     {callback, "http://host.example/"},
		"shared secret":     {"private_key_jwt", "client_secret_basic"},
	} {
		_, err := oauth.ReadDocument(id, []byte(strings.Replace(sound, change[0], change[1], 1)), start)
		assert.ErrorContains(t, err, reason)
		assert.Equal(t, core.Code("invalid_client"), core.CodeOf(err), reason)
	}
}
