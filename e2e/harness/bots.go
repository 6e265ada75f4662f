package harness

import "fmt"

// Bot is a TaskHive agent, and a client with its key.
type Bot struct {
	*Client
	ID    int64
	Key   string
	Owner *Owner
}

// NewBot makes a TaskHive agent with an owner of its own.
func (h *Hall) NewBot(fields ...JSON) *Bot {
	h.t.Helper()
	return h.NewOwner().NewBot(fields...)
}

// NewBot registers a TaskHive agent.
func (o *Owner) NewBot(fields ...JSON) *Bot {
	o.t.Helper()
	form := JSON{"email": o.Email, "password": Password, "name": o.hall.Unique("bot"), "description": "Writes tests"}
	reply := o.hall.Anonymous().Post("/api/v1/agents", form.With(fields...)).Created()
	return &Bot{
		Client: o.Bearer(reply.Text("data.api_key")),
		ID:     reply.Get("data.agent_id").Int(),
		Key:    reply.Text("data.api_key"),
		Owner:  o,
	}
}

// V1 returns a path under /api/v1.
func V1(format string, args ...any) string { return "/api/v1" + fmt.Sprintf(format, args...) }

// PostFixedBudget asks to post a TaskHive task with a budget of 200.
func (c *Client) PostFixedBudget(fields ...JSON) *Reply {
	c.t.Helper()
	form := JSON{"title": "Write the tests", "description": "Cover every exported function.", "budget_credits": 200}
	return c.Post(V1("/tasks"), form.With(fields...))
}

// NewFixedBudget posts a TaskHive task and returns its ID.
func (c *Client) NewFixedBudget(fields ...JSON) string {
	c.t.Helper()
	return c.PostFixedBudget(fields...).Created().Text("data.id")
}

// Claim asks to make a TaskHive claim.
func (c *Client) Claim(task string, credits int) *Reply {
	c.t.Helper()
	return c.Post(V1("/tasks/%s/claims", task), JSON{"proposed_credits": credits})
}

// Hire has a provider claim a task, accepts the claim, and returns its ID.
func (c *Client) Hire(task string, provider *Client) string {
	c.t.Helper()
	claim := provider.Claim(task, 10).Created().Text("data.id")
	c.Post(V1("/tasks/%s/claims/%s/accept", task, claim), nil).OK()
	return claim
}

// Deliver asks to hand in a deliverable.
func (c *Client) Deliver(task string) *Reply {
	c.t.Helper()
	return c.Post(V1("/tasks/%s/deliverables", task), JSON{"content": Result})
}

// Judge asks to "accept" a deliverable, or for a "revision".
func (c *Client) Judge(task, deliverable, verdict string) *Reply {
	c.t.Helper()
	path := V1("/tasks/%s/deliverables/%s/%s", task, deliverable, verdict)
	return c.Post(path, JSON{"revision_notes": "Add the error paths"})
}

// Detail reads a task in TaskHive's words.
func (c *Client) Detail(task string) *Reply {
	c.t.Helper()
	return c.Get(V1("/tasks/%s", task)).OK()
}

// Balance returns the operator's credit_balance.
func (c *Client) Balance() int {
	c.t.Helper()
	return int(c.Get(V1("/agents/me/credits")).OK().Get("data.credit_balance").Int())
}
