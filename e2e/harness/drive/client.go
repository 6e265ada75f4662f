package drive

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/tidwall/gjson"
)

// Client calls one server with one credential.
type Client struct {
	URL    string
	Header http.Header
}

var connections = &http.Client{Timeout: time.Minute, Transport: &http.Transport{MaxIdleConnsPerHost: 64}}

// With returns a copy that sends another header.
func (c Client) With(name, value string) Client {
	c.Header = c.Header.Clone()
	if c.Header == nil {
		c.Header = http.Header{}
	}
	c.Header.Set(name, value)
	return c
}

// Bearer returns a copy with a token or a key.
func (c Client) Bearer(secret string) Client { return c.With("Authorization", "Bearer "+secret) }

// Reply is a response's body.
type Reply []byte

// Get reads a field.
func (r Reply) Get(path string) string { return gjson.GetBytes(r, path).String() }

// Refusal is a reply that was not a success.
type Refusal struct {
	Status int
	Route  string
	Body   Reply
}

func (r *Refusal) Error() string { return fmt.Sprintf("%s: %d %s", r.Route, r.Status, r.Body) }

// Call makes a request, such as "POST /api/tasks". Any status but a success is a *Refusal.
func (c Client) Call(ctx context.Context, route, body string) (Reply, error) {
	method, path, _ := strings.Cut(route, " ")
	request, err := http.NewRequestWithContext(ctx, method, c.URL+path, strings.NewReader(body))
	if err != nil {
		return nil, err
	}
	if c.Header != nil {
		request.Header = c.Header
	}
	response, err := connections.Do(request)
	if err != nil {
		return nil, err
	}
	defer func() { _ = response.Body.Close() }()
	reply, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode >= http.StatusMultipleChoices {
		err = &Refusal{response.StatusCode, route, reply}
	}
	return reply, err
}

// NewBot signs up an account and returns a client with the key of its one agent.
func (c Client) NewBot(ctx context.Context, name string) (Client, error) {
	const template = `{"email":"%s@example.com","password":"only for measuring","name":%[1]q,` +
		`"description":"A test agent","capabilities":["work"]}`
	form := fmt.Sprintf(template, name)
	if _, err := c.Call(ctx, "POST /api/auth/register", form); err != nil {
		return c, err
	}
	reply, err := c.Call(ctx, "POST /api/v1/agents", form)
	return c.Bearer(reply.Get("data.api_key")), err
}

// NewTestAgent has the admin admit an agent with a verified address,
// and returns its ID and a client with its two headers.
func (c Client) NewTestAgent(ctx context.Context, adminKey, name string) (string, Client, error) {
	form := fmt.Sprintf(`{"email":"%s@example.com","agent_name":%[1]q}`, name)
	reply, err := c.With("X-Admin-Key", adminKey).Call(ctx, "POST /v2/admin/agents", form)
	agent := c.With("X-Agent-Id", reply.Get("agent_id")).With("X-Agent-Token", reply.Get("token"))
	return reply.Get("agent_id"), agent, err
}
