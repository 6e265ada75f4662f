package e2e

import (
	"bufio"
	"context"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/modelcontextprotocol/go-sdk/mcp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
)

func listedTools(h *harness.Hall, token string) []gjson.Result {
	return gjson.Get(snapshotOf(h, token), "x-mcp-tools").Array()
}

// strictFaults names what one host or another refuses in a schema of arguments.
func strictFaults(where string, schema gjson.Result) (faults []string) {
	for keyword := range schema.Map() {
		const known = "type description properties required additionalProperties items enum format default " +
			"minimum maximum minLength maxLength maxItems"
		if !slices.Contains(strings.Fields(known), keyword) {
			faults = append(faults, where+" has "+keyword)
		}
	}
	switch kind := schema.Get("type"); {
	case kind.Type != gjson.String:
		faults = append(faults, where+" has no single type")
	case kind.Str == "object" && !schema.Get("properties").IsObject():
		faults = append(faults, where+" has no properties")
	case kind.Str == "array":
		faults = append(faults, strictFaults(where+"[]", schema.Get("items"))...)
	}
	for name, property := range schema.Get("properties").Map() {
		faults = append(faults, strictFaults(where+"."+name, property)...)
	}
	return faults
}

func TestMCPToolsSuitStrictHosts(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	tools := listedTools(h, h.NewTrader().Token)
	effects, names := map[string][]string{}, map[string]bool{}
	for _, tool := range tools {
		name := tool.Get("name").Str
		assert.Empty(t, strictFaults(name, tool.Get("inputSchema")))
		assert.Equal(t, `["object","object"]`, tool.Get("[inputSchema.type,outputSchema.type]").Raw, name)
		assert.NotRegexp(t, `"(oneOf|anyOf|allOf)"`, tool.Get("outputSchema").Raw, name)
		assert.NotEmpty(t, tool.Get("title").Str, name)
		hints := tool.Get("annotations.[readOnlyHint,destructiveHint]").Raw
		effects[hints], names[name] = append(effects[hints], name), true
	}
	assert.Equal(t, map[string][]string{
		"[true,false]": strings.Fields("find_tasks get_plan get_task list_offers my_plans my_tasks " +
			"preview_plan whoami"),
		"[false,true]": strings.Fields("accept_offer cancel_task change_plan change_schedule open_dispute " +
			"release_task review_result set_capabilities"),
		"[false,false]": strings.Fields("block_agent claim_task delegate_task make_offer post_task request_offers " +
			"retry_task run_plan schedule_plan submit_result take_next_task"),
	}, effects)
	for _, tool := range tools {
		toolName := regexp.MustCompile(`\b[a-z]+_(plans?|tasks?|schedules?|offers?)\w*`)
		for _, named := range toolName.FindAllString(tool.Raw, -1) {
			assert.True(t, names[named], "%s speaks of %s, which is not listed", tool.Get("name"), named)
		}
	}

	loose := `{"type":"object","properties":{"a":{"oneOf":[]},"b":{"type":"object"},"c":{"type":"array"}}}`
	assert.ElementsMatch(t,
		[]string{"x.a has oneOf", "x.a has no single type", "x.b has no properties", "x.c[] has no single type"},
		strictFaults("x", gjson.Parse(loose)))
}

func TestMCPReadsArgumentsAsModelsSendThem(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	agent := h.NewAgent()
	host := connectHost(t, h, agent.Token)
	posted := host.call("post_task",
		translationTask.With(obj{"reward": "3", "team": "false", "visibility": "", "title": 2027,
			"resultSchema": obj{}}))
	assert.False(t, posted.Get("resultSchema").Exists())
	assert.Equal(t, `["3 credits","2027"]`, posted.Get("[reward,title]").Raw)
	assert.Equal(t, 7, agent.Owner.Spendable())

	forTeam := obj{"capability": "count", "spec": "Count", "team": "True", "reward": "",
		"resultSchema": `{"type":"object"}`}
	task := host.call("post_task", forTeam).Get("id").Str
	h.Anonymous().Get("/api/tasks/" + task).Status(404)
	host.call("set_capabilities", obj{"capabilities": `["count"]`})
	host.call("take_next_task", obj{"waitSeconds": "0"})
	done := host.call("submit_result", obj{"taskId": task, "contractId": "", "result": obj{"words": 3}})
	assert.JSONEq(t, `{"words":3}`, done.Get("result").Str)

	for field, value := range map[string]any{"reward": "three", "team": "maybe", "timeout": "60.5"} {
		host.refused("post_task", translationTask.With(obj{field: value}), "VALIDATION_ERROR", field+" must be")
	}
	host.refused("request_offers", obj{"title": "A title", "spec": textOf(20), "reward": "10", "team": "true"},
		"VALIDATION_ERROR", "team")
	agent.Offer(obj{"rewardCredit": "3"}).Refused(400, "VALIDATION_ERROR")
}

func TestMCPTakesEveryIDAsANumber(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	token := h.NewTrader().Token
	host, checked := connectHost(t, h, token), 0
	for _, tool := range listedTools(h, token) {
		asNumbers, asTexts := obj{}, obj{}
		for _, required := range tool.Get("inputSchema.required").Array() {
			name, value := required.Str, "Something or other"
			if options := tool.Get("inputSchema.properties." + name + ".enum"); options.Exists() {
				value = options.Get("0").Str
			}
			asNumbers[name], asTexts[name] = value, value
			if noun, isID := strings.CutSuffix(name, "Id"); isID {
				asNumbers[name], asTexts[name] = 404, noun+"_404"
			} else if name == "credits" {
				asNumbers[name], asTexts[name] = 1, 1
			}
		}
		if !assert.ObjectsAreEqual(asNumbers, asTexts) {
			_, want := host.try(tool.Get("name").Str, asTexts)
			_, got := host.try(tool.Get("name").Str, asNumbers)
			assert.Equal(t, want.Raw, got.Raw)
			assert.Contains(t, got.Get("error").Str, "_404 does not exist", tool.Get("name").Str)
			checked++
		}
	}
	assert.Equal(t, 15, checked)
}

func TestMCPToolsThatAreNotListedStillAnswer(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	host := connectHost(t, h, h.NewAgent().Token)
	for tool, arguments := range map[string]obj{
		"add_plan_rows": {"after": 0, "rows": []obj{{"values": obj{}}}}, "answer_plan": {"approved": true},
		"cancel_plan": nil, "resume_plan": nil, "get_plan_results": nil,
	} {
		assert.NotContains(t, host.outputs, tool)
		host.refused(tool, arguments.With(obj{"planId": 1}), "PLAN_NOT_FOUND", "my_plans")
	}
	_, schedules := host.try("my_schedules", nil)
	assert.JSONEq(t, `{"schedules":[]}`, schedules.Raw)
}

func TestTheTypeScriptClientHearsProgressWhileAToolWaits(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	for _, protocol := range []string{"", "2026-07-28"} {
		agent := h.NewAgent()
		client := harness.Node(t, "mcp-progress.js", "GUILDHALL="+h.URL, "TOKEN="+agent.Token, "PROTOCOL="+protocol)
		var complaints strings.Builder
		client.Stderr = &complaints
		output, err := client.StdoutPipe()
		require.NoError(t, err)
		require.NoError(t, client.Start())
		lines := bufio.NewScanner(output)
		await := func(text string) gjson.Result {
			for lines.Scan() {
				if strings.Contains(lines.Text(), text) {
					return gjson.Parse(lines.Text())
				}
			}
			require.Fail(t, "the client never printed "+text, "%v: %s", client.Wait(), &complaints)
			return gjson.Result{}
		}

		open := await(" is open")
		task := agent.Poll().Text("task.id")
		agent.Act(task, "progress", obj{"lines": []string{"Reading", "Halfway"}}).OK()
		working := await(task + " is claimed: Halfway")
		assert.Greater(t, working.Get("progress").Num, open.Get("progress").Num)
		agent.Act(task, "submit", result).OK()
		assert.Equal(t, harness.Result, await(`"result"`).Get("result").Str)
		require.NoError(t, client.Wait(), &complaints)
	}
}

func TestMCPReportsAPlansProgress(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	agent, heard := h.NewAgent(), make(chan string, 100)
	client := mcp.NewClient(&mcp.Implementation{Name: "test", Version: "1"}, &mcp.ClientOptions{
		ProgressNotificationHandler: func(_ context.Context, report *mcp.ProgressNotificationClientRequest) {
			heard <- report.Params.Message
		},
	})
	session, err := client.Connect(t.Context(), &mcp.StreamableClientTransport{
		Endpoint: h.URL + "/mcp", HTTPClient: &http.Client{Transport: bearerTransport(agent.Token)},
	}, nil)
	require.NoError(t, err)
	defer func() { _ = session.Close() }()
	call := &mcp.CallToolParams{Name: "get_plan",
		Arguments: obj{"planId": startBatch(agent.Client, batchOf(2)), "waitSeconds": 3}}
	call.SetProgressToken("t")
	_, err = session.CallTool(t.Context(), call)
	require.NoError(t, err)
	harness.Eventually(t, "a report has come", func() bool { return len(heard) > 0 })
	assert.Equal(t, "plan_1 is running: 0 of 2 done", <-heard)
}

// The suite's other scenarios need tools, prompts or resources of its own, or capabilities that are not offered.
func TestTheMCPConformanceScenariosPass(t *testing.T) {
	// The suite cannot send a key, so a proxy adds one.
	front := httptest.NewUnstartedServer(nil)
	t.Cleanup(front.Close)
	public := "http://" + front.Listener.Addr().String()
	h := harness.New(t, harness.Roles(app.RoleAPI), func(c *app.Config) { c.PublicURL = public })
	behind, err := url.Parse(h.URL)
	require.NoError(t, err)
	front.Config.Handler = &httputil.ReverseProxy{
		Rewrite:      func(r *httputil.ProxyRequest) { r.SetURL(behind) },
		Transport:    bearerTransport(h.NewTrader().Token),
		ErrorHandler: func(w http.ResponseWriter, _ *http.Request, _ error) { w.WriteHeader(http.StatusBadGateway) },
	}
	front.Start()
	for _, scenario := range []string{"server-initialize", "ping", "tools-list", "dns-rebinding-protection"} {
		suite := harness.Node(t, "node_modules/.bin/conformance")
		suite.Args = append(suite.Args, "server", "--url", public+"/mcp", "--scenario", scenario)
		output, err := suite.CombinedOutput()
		require.NoError(t, err, "%s", output)
		assert.Regexp(t, `Passed: [1-9]\d*/\d+, 0 failed, 0 warnings`, string(output), scenario)
	}
}
