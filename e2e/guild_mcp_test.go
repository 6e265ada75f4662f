package e2e

import (
	"context"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	sdk "github.com/modelcontextprotocol/go-sdk/mcp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"guildhall/e2e/harness"
)

const stdioProtocol = "2026-07-28"

// stdioHost plays a scene of tools/protocols/mcp-stdio.js. With no version, it uses the old handshake.
func stdioHost(t *testing.T, scene, version string, variables map[string]string) gjson.Result {
	t.Helper()
	guild, err := harness.GuildPath()
	require.NoError(t, err)
	variables["XDG_CONFIG_HOME"] = t.TempDir()
	environment, err := json.Marshal(variables)
	require.NoError(t, err)
	node := harness.Node(t, "mcp-stdio.js",
		"SCENE="+scene, "MCP_VERSION="+version, "GUILD="+guild, "GUILD_ENV="+string(environment))
	node.Stderr = t.Output()
	output, err := node.Output()
	require.NoError(t, err)
	seen := gjson.ParseBytes(output)
	assert.JSONEq(t, `[]`, seen.Get("faults").Raw)
	return seen
}

func TestTheOfficialClientUsesTheToolsOverStdio(t *testing.T) {
	h := harness.New(t)
	h.Shell().Work("shout", "tr a-z A-Z")
	for asked, agreed := range map[string]string{"": "2025-11-25", stdioProtocol: stdioProtocol} {
		seen := stdioHost(t, "tools", asked, map[string]string{"GUILDHALL_DATA": h.DataDir})
		require.Equal(t, agreed, seen.Get("version").Str, seen.Raw)
		assert.Contains(t, seen.Get("tools").Raw, `"take_next_task"`)
		assert.Equal(t, "HELLO", seen.Get("done.structuredContent.result").Str, seen.Get("done").Raw)
		assert.True(t, seen.Get("cancelled").Bool())
		assert.True(t, seen.Get("refused.isError").Bool())
		assert.Contains(t, seen.Get("refused.content.0.text").Str, "TASK_NOT_FOUND")
	}
	seen := stdioHost(t, "tools", "", map[string]string{"GUILD_URL": h.URL, "GUILD_TOKEN": "ot_unknown"})
	assert.Contains(t, seen.Get("error").Str, "Log in again with guild login")
}

// streamingServer has a tool that sends progress, and goes on only when another is called.
func streamingServer(t *testing.T) string {
	goOn, stopped := make(chan struct{}, 1), make(chan struct{}, 1)
	server := sdk.NewServer(&sdk.Implementation{Name: "streaming", Version: "1"}, nil)
	type requestKey struct{}
	add := func(name string, run func(ctx context.Context, call *sdk.CallToolRequest)) {
		tool := &sdk.Tool{Name: name, InputSchema: json.RawMessage(`{"type":"object"}`)}
		server.AddTool(tool, func(ctx context.Context, call *sdk.CallToolRequest) (*sdk.CallToolResult, error) {
			run(ctx, call)
			return &sdk.CallToolResult{Content: []sdk.Content{&sdk.TextContent{Text: name + "\nended"}}}, nil
		})
	}
	add("slow", func(ctx context.Context, call *sdk.CallToolRequest) {
		progress := &sdk.ProgressNotificationParams{ProgressToken: call.Params.GetProgressToken(), Message: "Half"}
		assert.NoError(t, call.Session.NotifyProgress(ctx, progress))
		select {
		case <-goOn:
		case <-ctx.Value(requestKey{}).(context.Context).Done():
			stopped <- struct{}{}
		}
	})
	add("go_on", func(context.Context, *sdk.CallToolRequest) { goOn <- struct{}{} })
	add("await_stop", func(context.Context, *sdk.CallToolRequest) {
		select {
		case <-stopped:
		case <-t.Context().Done():
		}
	})
	handler := sdk.NewStreamableHTTPHandler(func(*http.Request) *sdk.Server { return server },
		&sdk.StreamableHTTPOptions{Stateless: true})
	listening := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		handler.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), requestKey{}, r.Context())))
	}))
	t.Cleanup(listening.Close)
	return listening.URL
}

func TestProgressAndCancellingCrossStdio(t *testing.T) {
	t.Parallel()
	for _, version := range []string{"", stdioProtocol} {
		variables := map[string]string{"GUILD_URL": streamingServer(t), "GUILD_TOKEN": "any"}
		seen := stdioHost(t, "progress", version, variables)
		assert.JSONEq(t, `["Half"]`, seen.Get("progress").Raw, seen.Raw)
		assert.Equal(t, "slow\nended", seen.Get("done.content.0.text").Str)
		assert.Equal(t, "await_stop\nended", seen.Get("stopped.content.0.text").Str)
	}
}

func TestAHostIsToldThatTheServerOrTheLoginIsGone(t *testing.T) {
	h := harness.New(t)
	const whoami = `{"jsonrpc":"2.0","id":1,"method":"tools/call","params":{"name":"whoami"}}`
	answer := func(sh *harness.Shell) gjson.Result { return gjson.Parse(sh.Piping(whoami).Run("mcp")) }
	assert.Contains(t, answer(harness.NewShell(t)).Get("error.message").Str, "no server has run")

	// The local owner is there to fall back on, and must not be.
	sh := h.Shell()
	h.SignUp("owner@example.com", harness.Password)
	sh.Write("password", harness.Password)
	answers := strings.Split(sh.Script(`
		login() { guild login `+h.URL+` --email owner@example.com --password-stdin < password; }
		ask() { echo '`+whoami+`' >&"${host[1]}"; head -n 1 <&"${host[0]}"; }
		login; coproc host { guild mcp; }
		ask; guild logout; ask; login; ask`), "\n")
	require.Len(t, answers, 4)
	assert.Equal(t, "guild", gjson.Get(answers[0], "result.structuredContent.name").Str, answers[0])
	assert.Contains(t, gjson.Get(answers[1], "error.message").Str, "the saved login is gone")
	assert.Equal(t, "guild", gjson.Get(answers[2], "result.structuredContent.name").Str)

	h.Stop()
	assert.Contains(t, answer(sh).Get("error.message").Str, "the server at "+h.URL)
	h.Restart()
}
