package e2e

import (
	"encoding/hex"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/oauth2"

	"guildhall/api"
	"guildhall/e2e/harness"
	"guildhall/e2e/harness/pgtest"
)

func TestACodeIsBoundAndWorksOnce(t *testing.T) {
	h := harness.New(t, apiOnly)
	agent, a, other := h.NewAgent(), registerApp(t, h, "Desk"), registerApp(t, h, "Other")
	v := agent.Owner.Visit()
	code := a.code(v, agent)
	refusals := func() {
		for _, row := range [][3]string{
			{"code_verifier", strings.Repeat("a", 43), "invalid_grant"},
			{"code_verifier", pkceChallenge, "invalid_grant"},
			{"code_verifier", "", "invalid_request"},
			{"redirect_uri", localCallback, "invalid_grant"},
			{"client_id", other.id, "invalid_grant"},
			{"client_id", "", "invalid_request"},
			{"client_id", "\x00", "invalid_request"},
			{"resource", "https://other.example/mcp", "invalid_target"},
			{"code", "mcp_code_guess", "invalid_grant"},
			{"grant_type", "password", "unsupported_grant_type"},
		} {
			a.redeem(code, row[0], row[1]).Status(400).Has("error", row[2])
		}
	}
	refusals()
	first := a.redeem(code, "resource", "").OK().Has("token_type", "Bearer").Has("expires_in", 3600)
	assert.Equal(t, "no-store", first.Header.Get("Cache-Control"))
	refusals()
	second := a.refresh(first).OK()

	a.redeem(code).Status(400).Has("error", "invalid_grant")
	a.ended(first)
	a.ended(second)

	late := a.code(v, agent)
	h.Skip(5 * time.Minute)
	a.redeem(late).Status(400).Has("error", "invalid_grant")

	raced := a.code(v, agent)
	replies := harness.Together(harness.Times(4, func(int) *harness.Reply { return a.redeem(raced) })...)
	assert.Equal(t, map[int]int{200: 1, 400: 3}, harness.Tally(replies))
}

func TestRefreshesAtOnceGetOneSuccessorAndALateOneRevokes(t *testing.T) {
	h := harness.New(t, apiOnly)
	agent, a := h.NewAgent(), registerApp(t, h, "Desk")
	first, bystander := a.connect(agent), a.connect(agent)
	a.refresh(first, "client_id", registerApp(t, h, "Other").id).Status(400).Has("error", "invalid_grant")
	a.refresh(first, "resource", h.URL+"/api").Status(400).Has("error", "invalid_target")
	a.refresh(first, "refresh_token", first.Text("access_token")).Status(400).Has("error", "invalid_grant")

	processes := []oauthApp{a, {t, h.Sibling(), a.id}}
	refresh := func(i int) *harness.Reply { return processes[i%2].refresh(first) }
	replies := harness.Together(harness.Times(6, refresh)...)
	second := replies[0].OK()
	assert.NotEqual(t, first.Text("refresh_token"), second.Text("refresh_token"))
	for _, reply := range replies {
		reply.Has("refresh_token", second.Text("refresh_token")).Has("access_token", second.Text("access_token"))
	}
	a.whoami(first).OK()

	h.Skip(time.Minute)
	third := a.refresh(second).OK()
	a.refresh(first).OK().Has("refresh_token", third.Text("refresh_token"))
	h.Skip(time.Minute)
	a.refresh(first).Status(400).Has("error", "invalid_grant")
	a.ended(third)

	a.whoami(bystander).OK()
	h.Skip(time.Hour)
	a.whoami(bystander).Refused(401, "TOKEN_EXPIRED")
	a.whoami(a.refresh(bystander).OK()).OK()
}

func TestARefreshTokenTooOldToBeRememberedStillRevokes(t *testing.T) {
	h := harness.New(t, apiOnly)
	a := registerApp(t, h, "Desk")
	first := a.connect(h.NewAgent())
	newest := first
	for range 21 {
		newest = a.refresh(newest).OK()
	}
	a.refresh(first).Status(400).Has("error", "invalid_grant")
	a.ended(newest)
}

func TestAConnectionsSecretsWorkOnlyAtMCPAndAreNotStored(t *testing.T) {
	h := harness.New(t, apiOnly)
	agent, a := h.NewAgent(), registerApp(t, h, "Desk")
	code := a.code(agent.Owner.Visit(), agent)
	tokens := a.redeem(code).OK()
	access, refresh := tokens.Text("access_token"), tokens.Text("refresh_token")

	tried := 0
	takesAgents := func(schemes map[string][]string) bool { return schemes[string(api.Agent)] != nil }
	for _, op := range api.Operations(harness.Document()) {
		if slices.ContainsFunc(op.Security, takesAgents) {
			h.Bearer(access).Do(op.Method, regexp.MustCompile(`{\w+}`).ReplaceAllString(op.Path, "1"), nil).Status(401)
			tried++
		}
	}
	assert.Greater(t, tried, 100)
	assert.Contains(t, h.Bearer(access).Get("/api/agents/me").Body, "works only at /mcp")
	h.Anonymous().With("X-Agent-Id", agent.ID).With("X-Agent-Token", access).Get("/api/agents/me").Status(401)
	for _, path := range []string{harness.AgentSocket, harness.SocialSocket} {
		h.DialAt(path).Send(obj{"type": "auth", "agent_id": agent.ID, "token": access}).Expect("auth_fail")
	}
	for _, secret := range []string{code, refresh} {
		h.Bearer(secret).Post("/mcp", nil).Status(401)
		h.Bearer(secret).Get("/api/agents/me").Status(401)
	}
	a.whoami(tokens).OK()

	stored := pgtest.Dump(t, h.Config.DatabaseURL)
	for _, random := range regexp.MustCompile(`[0-9a-f]{64}`).FindAllString(code+" "+access+" "+refresh, -1) {
		assert.NotContains(t, stored, random)
		assert.NotContains(t, stored, hex.EncodeToString([]byte(random)), "as bytes")
	}
}

func TestEveryWayOfRevokingReachesAConnection(t *testing.T) {
	h := harness.New(t, apiOnly)
	a := registerApp(t, h, "Desk")
	reset := func(agent *harness.Agent, signOutAgents bool) {
		h.Anonymous().Post("/api/auth/reset-password", obj{
			"token": resetToken(t, h, agent.Owner.Email), "password": "a brand new one", "signOutAgents": signOutAgents,
		}).OK()
	}
	for _, revokeAll := range []func(*harness.Agent){
		func(agent *harness.Agent) { agent.Owner.Post("/api/user/credentials/revoke-all", nil).OK() },
		func(agent *harness.Agent) { agent.Owner.Post("/api/user/agents/"+agent.ID+"/rotate-key", nil).OK() },
		func(agent *harness.Agent) { reset(agent, true) },
	} {
		agent := h.NewAgent()
		tokens, pending := a.connect(agent), a.code(agent.Owner.Visit(), agent)
		revokeAll(agent)
		a.ended(tokens)
		a.redeem(pending).Status(400).Has("error", "invalid_grant")
	}

	agent := h.NewAgent()
	for _, kind := range []string{"access_token", "refresh_token"} {
		tokens := a.connect(agent)
		form := "token=" + tokens.Text(kind) + "&client_id="
		a.post("/oauth/revoke", form+"client_other").Status(400).Has("error", "invalid_grant")
		a.whoami(tokens).OK()
		a.post("/oauth/revoke", form+a.id).OK()
		a.post("/oauth/revoke", form+a.id).OK()
		a.ended(tokens)
	}
	a.post("/oauth/revoke", "token="+agent.Token).OK()
	agent.Get("/api/agents/me").OK()
	a.post("/oauth/revoke", "").Status(400).Has("error", "invalid_request")
	a.post("/oauth/revoke", "token=a&token=b").Status(400).Has("error", "invalid_request")
	for _, form := range []string{
		"", "grant_type=refresh_token", "grant_type=refresh_token&refresh_token=a&refresh_token=b",
	} {
		a.post("/oauth/token", form).Status(400).Has("error", "invalid_request")
	}

	tokens := a.connect(agent)
	for _, subject := range []string{"agents/" + agent.ID, "accounts/" + agent.Owner.ID} {
		h.Admin().Post("/api/admin/"+subject+"/suspend", nil).OK()
		a.whoami(tokens).Status(403)
		a.refresh(tokens).Status(400).Has("error", "invalid_grant")
		h.Admin().Post("/api/admin/"+subject+"/restore", nil).OK()
		a.whoami(tokens).OK()
	}
	reset(agent, false)
	a.whoami(tokens).OK()
}

func TestAnOwnerSeesAConnectionAndRevokesItAsItWaits(t *testing.T) {
	h := harness.New(t, apiOnly)
	agent, a := h.NewAgent(), registerApp(t, h, "<i>Desk</i>")
	tokens := a.refresh(a.connect(agent)).OK()
	listed := agent.Owner.Get("/api/user/credentials").OK().Has("credentials.#(connectedTo)#|#", 1).
		Has("credentials.0.[kind,name,agentId]", []string{"scoped_token", "<i>Desk</i>", agent.ID}).
		Has("credentials.0.connectedTo", "host.example")
	id := listed.Text("credentials.0.id")
	h.NewOwner().Delete("/api/user/credentials/" + id).Status(404)

	h.Skip(20 * time.Minute)
	waiting := harness.Later(func() *harness.Reply {
		params := obj{"name": "take_next_task", "arguments": obj{"waitSeconds": 100}}
		return h.Bearer(tokens.Text("access_token")).With("Accept", "application/json, text/event-stream").
			Post("/mcp", obj{"jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": params})
	})
	harness.Eventually(t, "the call waits", func() bool {
		const polled = `SELECT last_active_at > created_at + '15 minutes' FROM agents`
		return pgtest.Value[bool](t, h.Config.DatabaseURL, polled)
	})
	v := agent.Owner.Visit()
	page := v.Open("/account/access").
		Shows("An app at <b>host.example</b>, connected as <b>"+agent.Name, "<i>Desk</i>")
	assert.NotContains(t, page.Body, "<i>")
	v.Submit("/account/access/" + strings.TrimPrefix(id, "token_")).Hides("host.example").OK()
	assert.Contains(t, waiting().Body, "TOKEN_REVOKED")
	a.ended(tokens)
	agent.Get("/api/agents/me").OK()
}

func TestAnAgentsLongestUnusedConnectionMakesRoom(t *testing.T) {
	h := harness.New(t, apiOnly)
	agent, a := h.NewAgent(), registerApp(t, h, "Desk")
	v := agent.Owner.Visit()
	var all []*harness.Reply
	for range 20 {
		all = append(all, a.redeem(a.code(v, agent)).OK())
	}
	a.refresh(all[0]).OK()
	a.code(v, agent)
	a.ended(all[1])
	a.whoami(all[0]).OK()
	a.whoami(all[2]).OK()
}

func TestGosOAuthClientGetsAndRefreshesTokens(t *testing.T) {
	h := harness.New(t, apiOnly)
	agent, a := h.NewAgent(), registerApp(t, h, "Desk")
	config := oauth2.Config{
		ClientID: a.id, RedirectURL: hostedCallback,
		Endpoint: oauth2.Endpoint{TokenURL: h.URL + "/oauth/token", AuthStyle: oauth2.AuthStyleInHeader},
	}
	first, err := config.Exchange(t.Context(), a.code(agent.Owner.Visit(), agent), oauth2.VerifierOption(pkceVerifier))
	require.NoError(t, err)
	second, err := config.TokenSource(t.Context(), &oauth2.Token{RefreshToken: first.RefreshToken}).Token()
	require.NoError(t, err)
	connectHost(t, h, second.AccessToken).call("whoami", nil)
}
