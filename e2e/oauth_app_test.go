package e2e

import (
	"crypto/x509"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
)

const (
	// The example of RFC 7636.
	pkceVerifier  = "dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk"
	pkceChallenge = "E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM"

	// A Visitor stops at a redirect that leaves the Hall, so nothing goes to these.
	hostedCallback = "https://host.example/callback"
	localCallback  = "http://127.0.0.1:33418/callback"

	toolScopes = "profile:read tasks:read bids:read contracts:read submissions:read " +
		"profile:write tasks:write bids:write contracts:write submissions:write decision:write"
)

var apiOnly = harness.Roles(app.RoleAPI)

func challengeOf(h *harness.Hall) string {
	return `Bearer resource_metadata="` + h.URL + `/.well-known/oauth-protected-resource/mcp", scope="` +
		toolScopes + `"`
}

// oauthApp signs in call by call. Its methods take changes to their parameters, as names and values in turn.
type oauthApp struct {
	t  *testing.T
	h  *harness.Hall
	id string
}

func registerApp(t *testing.T, h *harness.Hall, name string) oauthApp {
	t.Helper()
	about := obj{"client_name": name, "redirect_uris": []string{hostedCallback, localCallback}}
	return oauthApp{t, h, h.Anonymous().Post("/oauth/register", about).Created().Text("client_id")}
}

// encode leaves out a parameter whose last value is empty.
func encode(usual []string, changes ...string) string {
	values := url.Values{}
	for pair := range slices.Chunk(append(usual, changes...), 2) {
		if values.Set(pair[0], pair[1]); pair[1] == "" {
			values.Del(pair[0])
		}
	}
	return values.Encode()
}

func (a oauthApp) signInPath(changes ...string) string {
	return "/oauth/authorize?" + encode([]string{
		"client_id", a.id, "redirect_uri", hostedCallback, "response_type", "code", "state", "a b&c",
		"code_challenge", pkceChallenge, "code_challenge_method", "S256", "resource", a.h.URL + "/mcp",
	}, changes...)
}

// sentBack returns the query with which a page sends the browser to a callback.
func sentBack(t *testing.T, page *harness.Page, callback string) url.Values {
	t.Helper()
	address, query, _ := strings.Cut(page.Status(303).Header.Get("Location"), "?")
	require.Equal(t, callback, address)
	values, err := url.ParseQuery(query)
	require.NoError(t, err)
	return values
}

// approveAs answers the consent page that a visitor is on.
func approveAs(v *harness.Visitor, agent string) *harness.Page {
	return v.Submit(v.Page.Path, "answer", "approve", "agent", agent)
}

func (a oauthApp) code(v *harness.Visitor, agent *harness.Agent, changes ...string) string {
	a.t.Helper()
	v.Open(a.signInPath(changes...)).OK()
	return sentBack(a.t, approveAs(v, agent.ID), hostedCallback).Get("code")
}

func (a oauthApp) post(path, form string) *harness.Reply {
	return a.h.Anonymous().With("Content-Type", "application/x-www-form-urlencoded").Post(path, form)
}

func (a oauthApp) redeem(code string, changes ...string) *harness.Reply {
	return a.post("/oauth/token", encode([]string{
		"grant_type", "authorization_code", "client_id", a.id, "code", code, "code_verifier", pkceVerifier,
		"redirect_uri", hostedCallback, "resource", a.h.URL + "/mcp",
	}, changes...))
}

func (a oauthApp) connect(agent *harness.Agent, changes ...string) (tokens *harness.Reply) {
	a.t.Helper()
	return a.redeem(a.code(agent.Owner.Visit(), agent, changes...)).OK()
}

func (a oauthApp) refresh(tokens *harness.Reply, changes ...string) *harness.Reply {
	return a.post("/oauth/token", encode([]string{
		"grant_type", "refresh_token", "client_id", a.id, "refresh_token", tokens.Text("refresh_token"),
	}, changes...))
}

func (a oauthApp) whoami(tokens *harness.Reply) *harness.Reply {
	call := obj{"jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": obj{"name": "whoami"}}
	host := a.h.Bearer(tokens.Text("access_token")).With("Accept", "application/json, text/event-stream")
	return host.Post("/mcp", call)
}

// ended checks that neither of a pair of tokens works.
func (a oauthApp) ended(tokens *harness.Reply) {
	a.t.Helper()
	a.whoami(tokens).Refused(401, "TOKEN_REVOKED")
	a.refresh(tokens).Status(400).Has("error", "invalid_grant")
}

// publisher serves client ID metadata documents on loopback. /client.json is a sound one.
type publisher struct {
	*httptest.Server
	*http.ServeMux
	fetches atomic.Int64
}

func newPublisher(t *testing.T) *publisher {
	p := &publisher{ServeMux: http.NewServeMux()}
	p.Server = httptest.NewTLSServer(p.ServeMux)
	t.Cleanup(p.Close)
	p.publish("/client.json", nil)
	return p
}

func (p *publisher) publish(path string, changes obj) string {
	document := obj{
		"client_id": p.URL + path, "client_name": "Published Host", "token_endpoint_auth_method": "none",
		"redirect_uris": []string{hostedCallback, "http://127.0.0.1/callback"},
	}.With(changes)
	p.HandleFunc(path, func(w http.ResponseWriter, _ *http.Request) {
		p.fetches.Add(1)
		_ = json.NewEncoder(w).Encode(document)
	})
	return p.URL + path
}

// trusted lets a Hall reach the publisher.
func (p *publisher) trusted(c *app.Config) {
	c.AllowPrivateWebhooks, c.ClientDocumentRoots = true, x509.NewCertPool()
	c.ClientDocumentRoots.AddCert(p.Certificate())
}
