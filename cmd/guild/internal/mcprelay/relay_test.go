package mcprelay

import (
	"bytes"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"guildhall/internal/platform/local"
)

const (
	ping = `{"jsonrpc":"2.0","id":7,"method":"ping"}`
	pong = `{"jsonrpc":"2.0","id":7,"result":{}}`
	note = `{"jsonrpc":"2.0","method":"notifications/progress"}`
)

func relayTo(t *testing.T, answer http.HandlerFunc) *Relay {
	server := httptest.NewServer(answer)
	t.Cleanup(server.Close)
	return &Relay{
		Find:      func() (local.Access, error) { return local.Access{URL: server.URL, Token: "secret"}, nil },
		Advise:    func(code string) string { return map[string]string{"UNAUTHORIZED": "Log in."}[code] },
		OnProblem: func(string) {},
	}
}

func serve(t *testing.T, relay *Relay, lines ...string) string {
	var out bytes.Buffer
	require.NoError(t, relay.Serve(t.Context(), strings.NewReader(strings.Join(lines, "\n")), &out))
	return out.String()
}

func answering(status int, contentType, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", contentType)
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	}
}

func TestEachMessageOfAReplyIsOneLine(t *testing.T) {
	const refusal = `{"jsonrpc":"2.0","id":7,"error":{"code":-32022,"message":"No","data":{"supported":[]}}}`
	const stream = ": alive\n\nid: 1\ndata:\n\nevent: message\r\ndata: " + note + "\r\n\r\n" +
		"data: {\"jsonrpc\":\"2.0\",\ndata: \"id\":7,\"result\":{}}\n\n"
	for want, answer := range map[string]http.HandlerFunc{
		pong:               answering(200, "application/json", strings.ReplaceAll(pong, ",", ",\n  ")),
		refusal:            answering(400, "application/json", refusal),
		note + "\n" + pong: answering(200, "text/event-stream", stream),
	} {
		assert.Equal(t, want+"\n", serve(t, relayTo(t, answer), "\uFEFF"+ping+"\r", ""))
	}
}

func TestACallThatFailsIsAnsweredUnderItsID(t *testing.T) {
	for problem, answer := range map[string]http.HandlerFunc{
		"It was revoked. Log in.": answering(401, "", `{"error":"It was revoked","code":"TOKEN_REVOKED"}`),
		"Too many. Wait":          answering(429, "", `{"error":"Too many","code":"RATE_LIMITED","suggestion":"Wait"}`),
		"Not you":                 answering(403, "", `{"jsonrpc":"2.0","error":{"code":-32600,"message":"Not you"}}`),
		"Bad version":             answering(400, "text/plain", "Bad version\n"),
		"answered 502":            answering(502, "text/html", "<html>"),
		"answered 202":            answering(202, "", ""),
		"may have had its effect": answering(200, "text/event-stream", ": alive\n\n"),
		"redirects to /elsewhere": http.RedirectHandler("/elsewhere", http.StatusTemporaryRedirect).ServeHTTP,
	} {
		relay := relayTo(t, answer)
		out := serve(t, relay, ping, note)
		assert.Equal(t, 1, strings.Count(out, "\n"), "a notification gets no answer")
		assert.Equal(t, "7", gjson.Get(out, "id").Raw)
		assert.Contains(t, gjson.Get(out, "error.message").Str, problem)

		out = serve(t, relay, "["+ping+","+note+`,{"jsonrpc":"2.0","id":"b","method":"ping"}]`)
		assert.Equal(t, `[7,"b"]`, gjson.Get(out, "#.id").Raw)
	}
}

func TestABadLineIsAnsweredAndTheNextIsRead(t *testing.T) {
	relay := relayTo(t, answering(200, "application/json", pong))
	for line, want := range map[string]string{
		`{"jsonrpc":`: `[null,-32700]`, `[]`: `[null,-32600]`, `3`: `[null,-32600]`, `{"id":1}`: `[1,-32600]`,
	} {
		first, second, _ := strings.Cut(serve(t, relay, line, ping), "\n")
		assert.Equal(t, want, gjson.Get(first, "[id,error.code]").Raw)
		assert.JSONEq(t, pong, second)
	}
}

func TestHeadersRepeatTheHandshakeAndTheCall(t *testing.T) {
	var got []string
	relay := relayTo(t, func(w http.ResponseWriter, r *http.Request) {
		got = append(got, r.Header.Get("Mcp-Protocol-Version")+" "+r.Header.Get("Mcp-Name"))
		_, _ = io.WriteString(w, `{"jsonrpc":"2.0","id":1,"result":{"protocolVersion":"2025-06-18"}}`)
	})
	for _, call := range []string{
		`"initialize","params":{"protocolVersion":"2099-01-01"}`,
		`"tools/call","params":{"name":"a\nb"}`,
		`"tools/call","params":{"name":"a","_meta":{"io.modelcontextprotocol/protocolVersion":"2026-07-28"}}`,
	} {
		serve(t, relay, `{"jsonrpc":"2.0","id":1,"method":`+call+`}`)
	}
	assert.Equal(t, []string{" ", "2025-06-18 =?base64?YQpi?=", "2026-07-28 a"}, got)
}

func TestACallEndsWithItsCancelOrWithTheHost(t *testing.T) {
	relay := relayTo(t, func(_ http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		<-r.Context().Done()
	})
	out := serve(t, relay, ping, strings.Replace(ping, "7", `"7"`, 1),
		`{"jsonrpc":"2.0","method":"notifications/cancelled","params":{"requestId":7}}`)
	assert.JSONEq(t, `{"jsonrpc":"2.0","id":"7","error":{"code":-32603,
		"message":"guild: stdin was closed before the call had ended"}}`, out)
}
