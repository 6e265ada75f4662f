package e2e

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
	"guildhall/e2e/harness/browser"
)

// startOfficialHost returns the function that gives tools/protocols/mcp-sign-in.js a command.
func startOfficialHost(t *testing.T, h *harness.Hall, environment ...string) func(string) gjson.Result {
	t.Helper()
	environment = append([]string{"MCP_URL=" + h.URL + "/mcp", "REDIRECT_URL=" + localCallback}, environment...)
	script := harness.Node(t, "mcp-sign-in.js", environment...)
	script.Stderr = os.Stderr
	commands, err := script.StdinPipe()
	require.NoError(t, err)
	output, err := script.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, script.Start())
	t.Cleanup(func() { _ = script.Wait() })
	answers := bufio.NewScanner(output)
	return func(command string) gjson.Result {
		t.Helper()
		_, _ = fmt.Fprintln(commands, command)
		require.True(t, answers.Scan(), "the host gave up")
		return gjson.Parse(answers.Text())
	}
}

// signInAsNew takes a host through a login and the making of an agent, and returns its client ID.
func signInAsNew(t *testing.T, h *harness.Hall, tell func(string) gjson.Result, owner *harness.Owner) string {
	t.Helper()
	path, ours := strings.CutPrefix(tell("whoami").Get("signInAt").Str, h.URL)
	require.True(t, ours, path)
	v := h.NewVisitor()
	consent := v.Open(path).Find(`name="next" value="(.*?)"`)
	csrf := v.Send("/login", "email", owner.Email, "password", harness.Password, "next", consent).
		Shows("127.0.0.1:33418", "a program on your own computer").Find(`name="csrf" value="(\w+)"`)
	back := v.Send(consent, "csrf", csrf, "answer", "approve", "agent", "new", "name", "Assistant")
	return tell(back.Status(303).Header.Get("Location")).Get("client").Str
}

func TestTheOfficialClientSignsInRefreshesAndIsRevoked(t *testing.T) {
	t.Parallel()
	for name, row := range map[string]struct {
		published bool
		pin       string
	}{
		"registered, old handshake": {false, ""},
		"registered, 2026-07-28":    {false, "2026-07-28"},
		"published, old handshake":  {true, ""},
		"published, 2026-07-28":     {true, "2026-07-28"},
	} {
		t.Run(name, func(t *testing.T) {
			p, document := newPublisher(t), ""
			h := harness.New(t, apiOnly, p.trusted)
			if row.published {
				document = p.URL + "/client.json"
			}
			owner, tell := h.NewOwner(), startOfficialHost(t, h, "PIN="+row.pin, "CLIENT_DOCUMENT="+document)
			assert.Regexp(t, cmp.Or(document, "^client_"), signInAsNew(t, h, tell, owner))

			first := tell("whoami")
			assert.Equal(t, "Assistant", first.Get("self.name").Str)
			assert.Equal(t, cmp.Or(row.pin, "2025-11-25"), first.Get("version").Str)

			h.Skip(time.Hour)
			later := tell("whoami")
			assert.Equal(t, "Assistant", later.Get("self.name").Str)
			assert.NotEqual(t, first.Get("tokens.refresh_token").Str, later.Get("tokens.refresh_token").Str)

			connection := owner.Get("/api/user/credentials").Text(`credentials.#(agentName=="Assistant").id`)
			owner.Delete("/api/user/credentials/" + connection).OK()
			assert.Contains(t, tell("whoami").Get("signInAt").Str, h.URL+"/oauth/authorize?")
		})
	}
}

func TestTheOfficialClientSignsInAtLocalhost(t *testing.T) {
	h := harness.New(t, apiOnly)
	require.Contains(t, h.URL, "127.0.0.1")
	tell := startOfficialHost(t, h, "MCP_URL="+strings.Replace(h.URL, "127.0.0.1", "localhost", 1)+"/mcp")
	signInAsNew(t, h, tell, h.NewOwner())
	assert.Equal(t, "Assistant", tell("whoami").Get("self.name").Str)
}

func TestTheOfficialClientSignsInUnderAPath(t *testing.T) {
	t.Parallel()
	for name, passed := range map[string]string{"a proxy for the path alone": "/hall/", "one for the whole host": "/"} {
		t.Run(name, func(t *testing.T) {
			routes := http.NewServeMux()
			front := httptest.NewServer(routes)
			t.Cleanup(front.Close)
			h := harness.New(t, apiOnly, func(c *app.Config) { c.PublicURL = front.URL + "/hall" })
			behind, err := url.Parse(h.URL)
			require.NoError(t, err)
			routes.Handle(passed, httputil.NewSingleHostReverseProxy(behind))
			h.URL = h.PublicURL

			tell := startOfficialHost(t, h)
			signInAsNew(t, h, tell, h.NewOwner())
			assert.Equal(t, "Assistant", tell("whoami").Get("self.name").Str)
			assert.Equal(t, passed == "/", len(h.Logged("oauth-authorization-server/hall")) > 0)
		})
	}
}

func TestSigningUpAndApprovingInChromium(t *testing.T) {
	h := harness.New(t, apiOnly)
	// A callback may send the browser on to yet another origin.
	last := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, "Back in the app")
	}))
	t.Cleanup(last.Close)
	callback := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		http.Redirect(w, r, last.URL+"?"+r.URL.RawQuery, http.StatusFound)
	}))
	t.Cleanup(callback.Close)
	a, b, redirect := registerApp(t, h, "Desk"), browser.Start(t, h.URL), callback.URL+"/callback"

	b.Open(a.signInPath("redirect_uri", redirect))
	b.Await("An app asks to connect")
	b.Click(`main a[href^="/signup"]`)
	b.Await("Create my account")
	b.Type("[name=name]", "Workshop\tyou@example.com\t"+harness.Password+"\r")
	b.Await("Connect Desk?")
	b.Click("button[value=approve]")
	b.Await("Back in the app")

	tokens := a.redeem(b.Read(`new URLSearchParams(location.search).get("code")`), "redirect_uri", redirect).OK()
	a.whoami(tokens).OK().Has("result.structuredContent.name", "Desk")
}
