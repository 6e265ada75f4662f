package e2e

import (
	"cmp"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
)

func TestAFaultySignInGoesBackOnlyToARegisteredAddress(t *testing.T) {
	h := harness.New(t, apiOnly)
	a, v := registerApp(t, h, "Desk"), h.NewVisitor()
	for _, redirect := range []string{
		"", hostedCallback + "/", "https://host.example:8443/callback", "https://other.example/callback",
		"http://127.0.0.1:33418/other", "http://localhost:33418/callback",
	} {
		v.Open(a.signInPath("redirect_uri", redirect, "response_type", "token")).
			Shows("not one that this app registered").Status(400)
	}
	v.Open(a.signInPath("client_id", "client_guess")).Shows("not registered here").Status(400)
	v.Open(a.signInPath("client_id", "")).Shows("no client_id").Status(400)
	v.Open(a.signInPath() + "&redirect_uri=" + localCallback).Shows("more than once").Status(400)

	for _, row := range [][3]string{
		{"response_type", "token", "unsupported_response_type"},
		{"code_challenge", "", "invalid_request"},
		{"code_challenge_method", "plain", "invalid_request"},
		{"resource", h.URL + "/a2a", "invalid_target"},
		{"scope", "tokens:write", "invalid_scope"},
	} {
		back := sentBack(t, v.Open(a.signInPath(row[0], row[1])), hostedCallback)
		assert.Equal(t, []string{row[2], "a b&c", h.URL, ""},
			[]string{back.Get("error"), back.Get("state"), back.Get("iss"), back.Get("code")})
	}
}

func TestALoopbackCallbackTakesAnyPortAndItsCodeOnlyThat(t *testing.T) {
	h := harness.New(t, apiOnly)
	const moved = "http://127.0.0.1:50123/callback"
	agent, a := h.NewAgent(), registerApp(t, h, "Desk")
	v := agent.Owner.Visit()
	v.Open(a.signInPath("redirect_uri", moved)).Shows("127.0.0.1:50123", "your own computer")
	code := sentBack(t, approveAs(v, agent.ID), moved).Get("code")
	a.redeem(code, "redirect_uri", localCallback).Status(400).Has("error", "invalid_grant")
	a.redeem(code, "redirect_uri", moved).OK()
}

func TestAnOwnerSeesWhoAsksAndMayDeny(t *testing.T) {
	h := harness.New(t, apiOnly)
	agent, a := h.NewAgent(), registerApp(t, h, "<i>Desk</i>")
	v := agent.Owner.Visit()
	page := v.Open(a.signInPath()).Hides("your own computer").
		Shows("<b>host.example</b>", "nobody has checked it", agent.Owner.Email, agent.Name, "spend your credits")
	assert.NotContains(t, page.Body, "<i>")
	assert.Contains(t, page.Header.Get("Content-Security-Policy"), "frame-ancestors 'none'")

	v.Send(page.Path, "answer", "approve", "agent", agent.ID).Shows("did not come from a current page").Status(403)
	v.Open(page.Path)
	assert.Equal(t, url.Values{
		"error": {"access_denied"}, "error_description": {"The owner did not approve"},
		"state": {"a b&c"}, "iss": {h.URL},
	}, sentBack(t, v.Submit(page.Path, "answer", "deny"), hostedCallback))
	v.Open(page.Path).Shows("Start again from your app").Status(404)
	v.Open("/account/access").Hides("host.example")

	late := v.Open(a.signInPath()).Path
	h.Skip(30 * time.Minute)
	v.Submit(late, "answer", "approve", "agent", agent.ID).Status(404)
}

func TestAnOwnerConnectsOnlyTheirOwnAgentToTheirOwnRequest(t *testing.T) {
	h := harness.New(t, apiOnly, func(c *app.Config) { c.MaxAgents = 2 })
	mine, theirs, a := h.NewAgent(), h.NewAgent(), registerApp(t, h, "Desk")
	suspended := mine.Owner.NewAgent(obj{"name": "Shut Out"})
	h.Admin().Post("/api/admin/agents/"+suspended.ID+"/suspend", nil).OK()
	v, stranger := mine.Owner.Visit(), theirs.Owner.Visit()
	consent := v.Open(a.signInPath()).Hides(theirs.Name, "Shut Out").Path

	csrf := stranger.Page.Find(`name="csrf" value="(\w+)"`)
	stranger.Open(consent).Hides("Desk").Status(404)
	for _, answer := range []string{"approve", "deny"} {
		stranger.Send(consent, "csrf", csrf, "answer", answer, "agent", theirs.ID).Status(404)
	}

	approveAs(v, theirs.ID).Shows("There is no such agent").Status(404)
	approveAs(v, suspended.ID).Shows("suspended").Status(403)
	approveAs(v, "new").Shows("Name is required").Status(400)
	v.Submit(consent, "answer", "approve", "agent", "new", "name", "Third").Shows("at most 2 agents", `value="Third"`)
	code := sentBack(t, approveAs(v, strings.TrimPrefix(mine.ID, "agent_")), hostedCallback).Get("code")
	a.whoami(a.redeem(code).OK()).Has("result.structuredContent.name", mine.Name)
	v.Open(consent).Status(404)
}

func TestAConnectionHasOnlyTheScopesThatItAskedFor(t *testing.T) {
	h := harness.New(t, apiOnly)
	agent, a := h.NewAgent(), registerApp(t, h, "Desk")
	agent.Owner.Visit().Open(a.signInPath("scope", "tasks:read")).Shows("Read the agent's").Hides("spend your credits")
	tokens := a.connect(agent, "scope", "offline_access tasks:read tokens:write").Has("scope", "tasks:read")
	tokens = a.refresh(tokens, "scope", toolScopes).OK().Has("scope", "tasks:read")
	reader := connectHost(t, h, tokens.Text("access_token"))
	reader.call("find_tasks", nil)
	reader.refused("post_task", translationTask, "INSUFFICIENT_SCOPE", "tasks:write")
}

func TestAConnectionsScopesAreEnoughForEveryTool(t *testing.T) {
	h := harness.New(t, apiOnly)
	a := registerApp(t, h, "Desk")
	connect := func() host {
		return connectHost(t, h, a.connect(h.NewAgent()).Has("scope", toolScopes).Text("access_token"))
	}
	poster, provider := connect(), connect()
	provider.call("set_capabilities", obj{"capabilities": []string{"translate"}})
	task := obj{"taskId": poster.call("post_task", translationTask).Get("id").Str}
	provider.call("claim_task", task)
	provider.call("submit_result", task.With(obj{"result": "Guten Tag"}))
	assert.Contains(t, poster.call("get_task", task).Raw, "Guten Tag")
	poster.call("review_result", task.With(obj{"verdict": "approve"}))

	// A tool ignores the arguments that are not its own.
	arguments := task.With(translationTask, obj{
		"offerId": "1", "planId": "1", "scheduleId": "1", "agentId": "2", "waitSeconds": 0, "credits": 1,
		"result": "Done", "reason": "It is not what was asked for.", "verdict": "approve",
		"capabilities": []string{"translate"}, "title": "Translate the notes", "reward": 10, "pitch": "I can.",
		"plan": "steps: {memo: {capability: draft, spec: Write it}}", "cron": "0 9 * * *",
		"role": "poster", "after": 0, "rows": []obj{}, "approved": true,
	})
	for tool := range poster.outputs {
		action := cmp.Or(map[string]string{"change_plan": "cancel"}[tool], "pause")
		_, reply := poster.try(tool, arguments.With(obj{"action": action}))
		assert.NotEqual(t, "INSUFFICIENT_SCOPE", reply.Get("code").Str, tool)
		assert.NotRegexp(t, "is required|must be one of", reply.Get("issues").Raw, "%s did not get as far as its scope",
			tool)
	}
}

func TestAConnectionAnswersNoQuestionOfAPlanEvenAsGuild(t *testing.T) {
	h := harness.New(t)
	me, a := h.NewAgent(), registerApp(t, h, "guild")
	v := me.Owner.Visit()
	consent := v.Open(a.signInPath()).Path
	approved := v.Submit(consent, "answer", "approve", "agent", "new", "name", "guild")
	app := connectHost(t, h, a.redeem(sentBack(t, approved, hostedCallback).Get("code")).OK().Text("access_token"))
	assert.Equal(t, "guild", app.call("whoami", nil).Get("name").Str)

	id := startPlan(me.Client, oneStep+", approve: true}")
	answerNext(me, "A draft")
	app.refused("change_plan", obj{"planId": id, "action": "answer", "answer": approve}, "OWNER_DECIDES", "inbox")
	toPlan(me.Owner.Client, id, "answer", approve).OK()
}
