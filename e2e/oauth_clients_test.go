package e2e

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
	"guildhall/e2e/harness/pgtest"
	"guildhall/store"
)

func TestAHostFindsHowToSignIn(t *testing.T) {
	h := harness.New(t, apiOnly)
	assert.Equal(t, challengeOf(h), h.Anonymous().Post("/mcp", nil).Status(401).Header.Get("WWW-Authenticate"))
	assert.Equal(t, challengeOf(h)+`, error="invalid_token"`,
		h.Bearer("mcp_access_guess").Post("/mcp", nil).Status(401).Header.Get("WWW-Authenticate"))

	for _, path := range []string{"", "/mcp"} {
		h.Anonymous().Get("/.well-known/oauth-protected-resource"+path).OK().Has("resource", h.URL+"/mcp").
			Has("authorization_servers", []string{h.URL}).Has("scopes_supported", strings.Fields(toolScopes))
	}
	h.Anonymous().Get("/.well-known/oauth-authorization-server").OK().Has("issuer", h.URL).Lacks("jwks_uri").
		Has("revocation_endpoint", h.URL+"/oauth/revoke").
		Has("code_challenge_methods_supported", []string{"S256"}).
		Has("token_endpoint_auth_methods_supported", []string{"none"}).
		Has("client_id_metadata_document_supported", true).
		Has("authorization_response_iss_parameter_supported", true)
	h.Anonymous().Get("/oauth/token").Status(405).Has("error", "invalid_request")
}

func TestAPageOfAnotherSiteCanSignIn(t *testing.T) {
	const origin, allowOrigin = "https://host.example", "Access-Control-Allow-Origin"
	h := harness.New(t, apiOnly, func(c *app.Config) { c.MCPOrigins = []string{origin} })
	page := h.Anonymous().With("Origin", origin)
	for path, method := range map[string]string{
		"/.well-known/oauth-protected-resource/mcp": "GET", "/.well-known/oauth-authorization-server": "GET",
		"/oauth/register": "POST", "/oauth/token": "POST", "/oauth/revoke": "POST", "/mcp": "POST",
	} {
		asking := page.With("Access-Control-Request-Method", method).
			With("Access-Control-Request-Headers", "authorization,mcp-protocol-version")
		preflight := asking.Do(http.MethodOptions, path, nil)
		assert.Less(t, preflight.Code, 300, path)
		assert.Equal(t, "Authorization, Mcp-Protocol-Version", preflight.Header.Get("Access-Control-Allow-Headers"))
		reply := page.Do(method, path, nil)
		assert.Contains(t, []string{"*", origin}, reply.Header.Get(allowOrigin), path)
		assert.Empty(t, reply.Header.Get("Access-Control-Allow-Credentials"), path)
	}
	assert.Contains(t, page.Post("/mcp", nil).Header.Get("Access-Control-Expose-Headers"), "Www-Authenticate")
	foreign := page.With("Origin", "https://other.example").With("Access-Control-Request-Method", "POST")
	assert.Empty(t, foreign.Do(http.MethodOptions, "/mcp", nil).Status(403).Header.Get(allowOrigin))
	assert.Empty(t, page.Get("/oauth/authorize").Header.Get(allowOrigin))
}

func TestRegisteringAClient(t *testing.T) {
	h := harness.New(t, apiOnly)
	register := func(body any) *harness.Reply { return h.Anonymous().Post("/oauth/register", body) }
	kept := []string{"cursor://anysphere.cursor-mcp/oauth/callback", "http://localhost:8787/callback"}
	about := obj{
		"client_name": "Cursor", "redirect_uris": append([]string{"other://app"}, kept...), "logo_uri": nil,
		"token_endpoint_auth_method": "client_secret_post", "jwks": obj{"keys": []string{}},
	}
	first := register(about).Created().Has("redirect_uris", kept).
		Has("token_endpoint_auth_method", "none").Lacks("client_secret")
	register(about).Created().Has("client_id", first.Text("client_id"))
	assert.NotEqual(t, first.Text("client_id"), register(about.With(obj{"client_name": "Other"})).Text("client_id"))

	register(obj{"redirect_uris": []string{"http://host.example/"}}).Status(400).Has("error", "invalid_redirect_uri")
	register(nil).Status(400).Has("error", "invalid_redirect_uri")
	for _, body := range []any{"{", "[]", obj{"redirect_uris": hostedCallback}, obj{"client_name": "\x00"}} {
		register(body).Status(400).Has("error", "invalid_client_metadata").Text("error_description")
	}
}

func TestAClientsDocumentIsCheckedAndCached(t *testing.T) {
	p := newPublisher(t)
	h := harness.New(t, apiOnly, p.trusted)
	agent, a := h.NewAgent(), oauthApp{t, h, p.URL + "/client.json"}
	v := agent.Owner.Visit()
	v.Open(a.signInPath()).Shows("Published Host", "comes from <b>"+p.Listener.Addr().String()).OK()
	a.whoami(a.connect(agent)).OK()
	assert.EqualValues(t, 1, p.fetches.Load())
	h.Skip(10 * time.Minute)
	v.Open(a.signInPath()).OK()
	assert.EqualValues(t, 2, p.fetches.Load())

	p.Handle("/moved", http.RedirectHandler("/client.json", http.StatusFound))
	for id, reason := range map[string]string{
		p.publish("/another", obj{"client_id": a.id}):                  "not the address that it was fetched from",
		p.publish("/large", obj{"notes": strings.Repeat("x", 16<<10)}): "larger than 16384 bytes",
		p.URL + "/moved":                          "status 302",
		p.URL + "/missing":                        "status 404",
		strings.Replace(a.id, "https", "http", 1): "must be an https URL",
	} {
		v.Open(a.signInPath("client_id", id)).Shows(reason).Status(400)
	}
}

func TestNoDocumentIsFetchedFromAPrivateAddressOrOnceTurnedOff(t *testing.T) {
	p := newPublisher(t)
	h := harness.New(t, apiOnly, p.trusted, func(c *app.Config) { c.AllowPrivateWebhooks = false })
	a := oauthApp{t, h, p.URL + "/client.json"}
	h.NewVisitor().Open(a.signInPath()).Shows("must be a public address").Status(400)

	h.Restart(p.trusted, func(c *app.Config) { c.NoClientDocuments = true })
	h.Anonymous().Get("/.well-known/oauth-authorization-server").Has("client_id_metadata_document_supported", false)
	h.NewVisitor().Open(a.signInPath()).Shows("the app must register").Status(400)
	assert.Zero(t, p.fetches.Load())
}

func TestWhatSignInsLeaveBehindIsCappedAndPruned(t *testing.T) {
	h := harness.New(t, apiOnly)
	counts := func() []int {
		return pgtest.Value[[]int](t, h.Config.DatabaseURL, `SELECT ARRAY[
			(SELECT count(*) FROM oauth_clients), (SELECT count(*) FROM oauth_requests),
			(SELECT count(*) FROM oauth_connections), (SELECT count(*) FROM oauth_tokens)]`)
	}
	agent, used, idle := h.NewAgent(), registerApp(t, h, "Used"), registerApp(t, h, "Idle")
	tokens := used.connect(agent)
	for range 25 {
		tokens = used.refresh(tokens).OK()
	}
	h.NewVisitor().Open(used.signInPath()).OK()
	opened := agent.Owner.Visit()
	opened.Open(used.signInPath()).OK()
	assert.Equal(t, []int{2, 2, 1, 20}, counts())

	// As if strangers had made 10,000 of each.
	pgtest.Exec(t, h.Config.DatabaseURL, `
		ALTER TABLE oauth_clients ALTER turn RESTART 10010; ALTER TABLE oauth_requests ALTER id RESTART 10010`)
	h.NewVisitor().Open(registerApp(t, h, "Newest").signInPath()).OK()
	assert.Equal(t, []int{2, 2, 1, 20}, counts())
	opened.Open(opened.Page.Path).OK()
	idle.redeem("mcp_code_guess").Status(401).Has("error", "invalid_client")

	h.Skip(89 * days)
	tokens = used.refresh(tokens).OK()
	h.Skip(2 * days)
	upkeep(t, h, store.Retention{})
	assert.Equal(t, []int{1, 0, 1, 20}, counts())
	h.Skip(88 * days)
	used.refresh(tokens).Status(400).Has("error_description", "This token has expired")
	h.Skip(31 * days)
	upkeep(t, h, store.Retention{})
	assert.Equal(t, []int{0, 0, 0, 0}, counts())
}

func TestSignInCallsAreLimitedByConnectionOrElseByAddress(t *testing.T) {
	h := harness.New(t, apiOnly, harness.RateLimits)
	agent, a := h.NewAgent(), registerApp(t, h, "Desk")
	busy, quiet := a.connect(agent), a.connect(agent)
	// The window may end part of the way through.
	exhaust := func(call func() *harness.Reply) (last *harness.Reply) {
		harness.Eventually(t, "the limit is met", func() bool {
			last = call()
			return last.Code == http.StatusTooManyRequests
		})
		assert.NotEmpty(t, last.Header.Get("Retry-After"))
		return last
	}
	refused := exhaust(func() *harness.Reply { return a.redeem("mcp_code_guess") })
	assert.Contains(t, refused.Has("error", "temporarily_unavailable").Body, "a client address is limited to 120")
	a.post("/oauth/revoke", "token=guess").Status(429)

	refused = exhaust(func() *harness.Reply {
		reply := a.refresh(busy)
		if reply.Code == http.StatusOK {
			busy = reply
		}
		return reply
	})
	assert.Contains(t, refused.Body, "a connection is limited to 60")
	a.refresh(quiet).OK()
	h.Skip(time.Minute)
	a.refresh(busy).OK()

	exhaust(func() *harness.Reply { return h.Anonymous().Post("/oauth/register", nil) })
	exhaust(func() *harness.Reply { return h.Anonymous().Get(a.signInPath()) })
}
