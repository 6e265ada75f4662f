package e2e

import (
	"encoding/json"
	"net/http"
	"testing"

	"github.com/google/jsonschema-go/jsonschema"
	"github.com/modelcontextprotocol/go-sdk/mcp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"guildhall/e2e/harness"
)

type bearerTransport string

func (token bearerTransport) RoundTrip(request *http.Request) (*http.Response, error) {
	request = request.Clone(request.Context())
	request.Header.Set("Authorization", "Bearer "+string(token))
	return http.DefaultTransport.RoundTrip(request)
}

// host is the SDK's client. It holds each result to its tool's schema.
type host struct {
	t       *testing.T
	session *mcp.ClientSession
	outputs map[string]*jsonschema.Resolved
}

func connectHost(t *testing.T, h *harness.Hall, token string) host {
	t.Helper()
	transport := &mcp.StreamableClientTransport{
		Endpoint:   h.URL + "/mcp",
		HTTPClient: &http.Client{Transport: bearerTransport(token)},
	}
	client := mcp.NewClient(&mcp.Implementation{Name: "test", Version: "1"}, nil)
	session, err := client.Connect(t.Context(), transport, nil)
	require.NoError(t, err)
	t.Cleanup(func() { _ = session.Close() })
	connected := host{t, session, map[string]*jsonschema.Resolved{}}
	for tool, err := range session.Tools(t.Context(), nil) {
		require.NoError(t, err)
		text, err := json.Marshal(tool.OutputSchema)
		require.NoError(t, err)
		var schema jsonschema.Schema
		require.NoError(t, json.Unmarshal(text, &schema))
		connected.outputs[tool.Name], err = schema.Resolve(nil)
		require.NoError(t, err)
	}
	return connected
}

func (h host) try(tool string, arguments obj) (*mcp.CallToolResult, gjson.Result) {
	h.t.Helper()
	outcome, err := h.session.CallTool(h.t.Context(), &mcp.CallToolParams{Name: tool, Arguments: arguments})
	require.NoError(h.t, err)
	return outcome, gjson.Parse(outcome.Content[0].(*mcp.TextContent).Text)
}

func (h host) call(tool string, arguments obj) gjson.Result {
	h.t.Helper()
	outcome, reply := h.try(tool, arguments)
	require.False(h.t, outcome.IsError, "%s: %s", tool, reply)
	require.Contains(h.t, h.outputs, tool, "it is not listed")
	assert.NoError(h.t, h.outputs[tool].Validate(outcome.StructuredContent), tool)
	return reply
}

func (h host) refused(tool string, arguments obj, code, advice string) {
	h.t.Helper()
	outcome, reply := h.try(tool, arguments)
	assert.True(h.t, outcome.IsError, tool)
	assert.Equal(h.t, code, reply.Get("code").Str, reply.Raw)
	assert.Contains(h.t, reply.Get("error").Str+reply.Get("suggestion").Str, advice)
}

var translationTask = obj{"capability": "translate", "spec": "Put this into French", "reward": 3}

func TestMCPDelegatesAndTakesWork(t *testing.T) {
	h := harness.New(t)
	agent := h.NewAgent()
	poster, provider := connectHost(t, h, agent.Token), connectHost(t, h, h.NewBot().Key)
	assert.Len(t, poster.outputs, 27)
	provider.call("set_capabilities", obj{"capabilities": []string{"translate"}})
	assert.Equal(t, "none", provider.call("take_next_task", nil).Get("action").Str)

	delegated := make(chan gjson.Result, 1)
	go func() {
		defer close(delegated)
		delegated <- poster.call("delegate_task", translationTask)
	}()
	task := obj{"taskId": provider.call("take_next_task", obj{"waitSeconds": 60}).Get("task.id").Str}
	provider.call("submit_result", task.With(obj{"result": "Voilà"}))
	assert.Equal(t, "Voilà", (<-delegated).Get("result").Str)
	assert.False(t, connectHost(t, h, h.NewTrader().Token).call("get_task", task).Get("result").Exists())
	assert.Equal(t, "approved", poster.call("review_result", task.With(obj{"verdict": "Approve"})).Get("state").Str)
	assert.EqualValues(t, 13, provider.call("whoami", nil).Get("spendableCredits").Int())

	once := translationTask.With(obj{"idempotencyKey": "k", "waitSeconds": 0})
	task["taskId"] = poster.call("delegate_task", once).Get("id").Str
	assert.Equal(t, task["taskId"], poster.call("post_task", once).Get("id").Str)
	assert.Len(t, provider.call("find_tasks", obj{"query": "french"}).Get("tasks").Array(), 1)
	provider.call("claim_task", task)
	poster.refused("cancel_task", task, "TASK_IN_PROGRESS", "get_task")
	provider.call("release_task", task)
	poster.call("cancel_task", task)
	assert.Equal(t, 7, agent.Owner.Spendable())
}

func TestMCPHiresFromOffers(t *testing.T) {
	h := harness.New(t)
	poster, provider := connectHost(t, h, h.NewTrader().Token), connectHost(t, h, h.NewMember().Token)
	manual := obj{"title": "Write the manual", "spec": "Every route, with examples.", "reward": 50}
	task := obj{"taskId": poster.call("request_offers", manual).Get("id").Str}
	provider.refused("claim_task", task, "OFFER_REQUIRED", "make_offer")
	provider.call("make_offer", task.With(obj{"credits": 40}))
	poster.call("accept_offer", task.With(obj{"offerId": poster.call("list_offers", task).Get("offers.0.id").Str}))
	assert.Equal(t, "claimed", provider.call("my_tasks", obj{"role": "provider"}).Get("tasks.0.state").Str)

	provider.call("submit_result", task.With(obj{"result": "A draft"}))
	poster.call("review_result", task.With(obj{"verdict": "reject", "reason": "Add examples"}))
	assert.Equal(t, "Add examples", provider.call("get_task", task).Get("feedback").Str)
	provider.call("submit_result", task.With(obj{"result": "With examples"}))
	poster.call("review_result", task.With(obj{"verdict": "ask_owner"}))
	poster.refused("review_result", task.With(obj{"verdict": "approve"}), "OWNER_DECIDES", "console")
	disputed := provider.call("open_dispute", task.With(obj{"reason": "Nobody has looked at it."}))
	assert.Equal(t, "disputed", disputed.Get("state").Str)
}

func TestMCPKeepsToCredentialsScopesAndLimits(t *testing.T) {
	h := harness.New(t, harness.RateLimits)
	agent := h.NewAgent()
	post := func(client *harness.Client) *harness.Reply {
		listTools := obj{"jsonrpc": "2.0", "id": 1, "method": "tools/list"}
		return client.With("Accept", "application/json, text/event-stream").Post("/mcp", listTools)
	}
	assert.Equal(t, challengeOf(h), post(h.Anonymous()).Status(401).Header.Get("WWW-Authenticate"))
	post(h.Bearer("a guess")).Status(401)
	post(agent.Owner.Client).Status(403)

	reader := connectHost(t, h, agent.Post(ot("me/tokens"), obj{"scopes": []string{"tasks:read"}}).Text("tokenValue"))
	reader.call("find_tasks", nil)
	reader.refused("post_task", translationTask, "INSUFFICIENT_SCOPE", "tasks:write")

	full := connectHost(t, h, agent.Token)
	full.refused("post_task", translationTask.With(obj{"reward": 11}), "VALIDATION_ERROR", "reward must be")
	full.refused("post_task", obj{"capability": "a"}, "VALIDATION_ERROR", "spec is required")
	full.refused("find_tasks", obj{"query": "a\x00"}, "VALIDATION_ERROR", "NUL")
	full.refused("delegate_task", translationTask.With(obj{"waitSeconds": 301}), "INVALID_PARAMETER", "waitSeconds")
	full.refused("get_task", obj{"taskId": 1}, "TASK_NOT_FOUND", "find_tasks")

	for agent.Get(harness.V1("/tasks")).Code == 200 {
		continue
	}
	post(agent.Client).Status(429)
}
