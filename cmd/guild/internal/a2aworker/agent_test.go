package a2aworker

import (
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"
)

const (
	wellKnown   = "/.well-known/agent-card.json"
	oldCard     = `{"name":"Old","url":"/rpc"}`
	unknownTask = `{"error":{"code":-32001,"message":"No such task"}}`
)

// site serves some pages, and has a function answer each POST.
func site(t *testing.T, pages map[string]string, answer http.HandlerFunc) *url.URL {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodPost {
			answer(w, r)
		} else if page, ok := pages[r.URL.Path]; ok {
			_, _ = io.WriteString(w, page)
		} else {
			http.NotFound(w, r)
		}
	}))
	t.Cleanup(server.Close)
	address, err := url.Parse(server.URL)
	require.NoError(t, err)
	return address
}

func answering(status int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	}
}

func callOf(r *http.Request) gjson.Result {
	body, _ := io.ReadAll(r.Body)
	return gjson.ParseBytes(body)
}

func TestACardIsFoundAndItsFirstUsableInterfaceTaken(t *testing.T) {
	const several = `{"name":"New","securityRequirements":[{"schemes":{"bearer":{"list":[]}}}],"supportedInterfaces":[
		{"url":"/grpc","protocolBinding":"GRPC","protocolVersion":"1.0"},
		{"url":"/next","protocolBinding":"JSONRPC","protocolVersion":"2.0"},
		{"url":"/first","protocolBinding":"JSONRPC","protocolVersion":"1.0.1","tenant":"acme"},
		{"url":"/second","protocolBinding":"JSONRPC","protocolVersion":"0.3"}]}`
	const additional = `{"name":"Old","url":"/grpc","preferredTransport":"GRPC",
		"additionalInterfaces":[{"url":"/other","transport":"JSONRPC"}]}`
	for _, c := range []struct{ typed, at, card, call, problem string }{
		{at: wellKnown, card: oldCard, call: "/rpc 0.3 tasks/get "},
		{at: "/.well-known/agent.json", card: oldCard, call: "/rpc 0.3 tasks/get "},
		{typed: "/card", at: "/card", card: several, call: "/first 1.0 GetTask acme"},
		{typed: "/a/b", at: "/a/b" + wellKnown, card: additional, call: "/other 0.3 tasks/get "},
		{typed: "/rpc", at: wellKnown, card: oldCard, call: "/rpc 0.3 tasks/get "},
		{typed: "/typo", at: wellKnown, card: oldCard, problem: `the card of "Old", which is at another address`},
		{at: wellKnown, card: `<html>`, problem: "that is no agent card"},
		{at: wellKnown, card: strings.Repeat(" ", largestCard) + oldCard, problem: "that is no agent card"},
		{at: wellKnown, card: `{"name":"A","url":"file:///a"}`, problem: "no http or https address"},
		{at: wellKnown, card: `{"name":"A","url":"/a","preferredTransport":"GRPC"}`, problem: "offers only GRPC 0.3"},
	} {
		var call string
		typed := site(t, map[string]string{c.at: c.card}, func(w http.ResponseWriter, r *http.Request) {
			sent := callOf(r)
			call = strings.Join([]string{
				r.URL.Path, r.Header.Get("A2A-Version"), sent.Get("method").Str, sent.Get("params.tenant").Str,
			}, " ")
			_, _ = io.WriteString(w, unknownTask)
		})
		typed.Path = c.typed
		if _, err := Connect(t.Context(), typed, Credential{}); c.problem == "" {
			assert.NoError(t, err)
		} else {
			assert.ErrorContains(t, err, c.problem)
		}
		assert.Equal(t, c.call, call)
	}
}

func TestTheFirstCallShowsWhetherAnAgentCanBeUsed(t *testing.T) {
	for _, c := range []struct {
		status        int
		body, problem string
	}{
		{404, unknownTask, ""},
		{200, `{"error":{"code":-32601,"message":"Only messages"}}`, ""},
		{200, `{"error":{"code":-32008,"message":"Needs payments"}}`, "cannot be used: Needs payments"},
		{401, `{"error":{"code":-32600,"message":"secret is old"}}`, "Unauthorized: [credential] is old"},
		{403, `<html>`, "refused the credential in GUILD_A2A_TOKEN (HTTP 403 Forbidden)"},
		{404, `{"detail":"Not Found"}`, "cannot be used: HTTP 404"},
		{200, `<html>`, "the reply is not JSON-RPC"},
	} {
		typed := site(t, map[string]string{wellKnown: oldCard}, answering(c.status, c.body))
		if _, err := Connect(t.Context(), typed, Credential{Token: "secret"}); c.problem == "" {
			assert.NoError(t, err)
		} else {
			assert.ErrorContains(t, err, c.problem)
		}
	}
}
