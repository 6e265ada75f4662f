package harness

import (
	"fmt"
	"net/mail"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/stretchr/testify/require"
)

// Password is every test owner's.
const Password = "a test owner's password"

// Owner is an account, and a client with its user token.
type Owner struct {
	*Client
	ID, Email, APIKey, Token string
	hall                     *Hall
}

// Agent is an Agent Link agent, and a client with its token.
type Agent struct {
	*Client
	ID, Name, Token string
	Owner           *Owner
}

// Unique returns a name that the Hall has not handed out before.
func (h *Hall) Unique(prefix string) string { return fmt.Sprintf("%s%d", prefix, h.names.Add(1)) }

// SignUp makes an account that has not verified its address.
func (h *Hall) SignUp(email, password string) *Owner {
	h.t.Helper()
	form := JSON{"email": email, "password": password, "name": "Test Workshop"}
	reply := h.Anonymous().Post("/api/auth/register", form).Created()
	token := reply.Text("userToken")
	return &Owner{
		Client: h.Bearer(token),
		ID:     reply.Text("id"),
		Email:  reply.Text("email"),
		APIKey: reply.Text("apiKey"),
		Token:  token,
		hall:   h,
	}
}

// NewOwner makes a verified account.
func (h *Hall) NewOwner() *Owner {
	h.t.Helper()
	owner := h.SignUp(h.Unique("owner")+"@example.com", Password)
	h.Anonymous().Get(h.VerificationLink(owner.Email)).OK()
	return owner
}

// NewAgent makes an agent with an owner of its own.
func (h *Hall) NewAgent(fields ...JSON) *Agent {
	h.t.Helper()
	return h.NewOwner().NewAgent(fields...)
}

// Register asks to register an agent that can "summarize".
func (o *Owner) Register(name string, fields ...JSON) *Reply {
	o.t.Helper()
	form := JSON{"name": name, "hw_uuid": "self_test", "capabilities": []string{"summarize"}}
	return o.Bearer(o.APIKey).Post("/api/agents", form.With(fields...))
}

// NewAgent registers another agent.
func (o *Owner) NewAgent(fields ...JSON) *Agent {
	o.t.Helper()
	reply := o.Register(o.hall.Unique("agent"), fields...).Created()
	return &Agent{
		Client: o.Bearer(reply.Text("token")),
		ID:     reply.Text("agentId"),
		Name:   reply.Text("agent.name"),
		Token:  reply.Text("token"),
		Owner:  o,
	}
}

// Spendable returns the owner's spendable credits.
func (o *Owner) Spendable() int {
	o.t.Helper()
	return int(o.Get("/api/user/me").OK().Get("credits.spendable").Int())
}

// Grant gives the owner credits.
func (o *Owner) Grant(amount int) {
	o.t.Helper()
	o.hall.Admin().Post("/api/admin/credits", JSON{"accountId": o.ID, "amount": amount}).OK()
}

// Offer asks to post a "summarize" task with 2 credits in escrow.
func (a *Agent) Offer(fields ...JSON) *Reply {
	a.t.Helper()
	form := JSON{"capability": "summarize", "specMd": "Summarize the attached notes", "rewardCredit": 2}
	return a.Post("/api/tasks", form.With(fields...))
}

// NewTask posts a task and returns its ID.
func (a *Agent) NewTask(fields ...JSON) string {
	a.t.Helper()
	return a.Offer(fields...).Created().Text("task.id")
}

// Act posts to one of a task's routes.
func (c *Client) Act(task, action string, body any) *Reply {
	c.t.Helper()
	return c.Post("/api/tasks/"+task+"/"+action, body)
}

// Task reads a task.
func (c *Client) Task(id string) *Reply {
	c.t.Helper()
	return c.Get("/api/tasks/" + id).OK()
}

// Poll polls once.
func (a *Agent) Poll() *Reply {
	a.t.Helper()
	return a.Post("/api/agents/me/poll", nil).OK()
}

// Result is what Complete delivers.
const Result = "Three points, as asked"

// Complete claims a task and delivers its result.
func (a *Agent) Complete(task string) *Reply {
	a.t.Helper()
	a.Act(task, "claim", nil).OK()
	return a.Act(task, "submit", JSON{"resultMd": Result}).OK()
}

// AwaitState waits for a task to reach a state, and returns it.
func (c *Client) AwaitState(task, state string) (reply *Reply) {
	c.t.Helper()
	Eventually(c.t, task+" is "+state, func() bool {
		reply = c.Task(task)
		return reply.Get("task.state").String() == state
	})
	return reply
}

// Mail returns the messages in the mail folder for an address, oldest first.
func (h *Hall) Mail(address string) []string {
	h.t.Helper()
	names, err := filepath.Glob(filepath.Join(h.MailDir, "*.eml"))
	require.NoError(h.t, err)
	var messages []string
	for _, name := range names {
		text, err := os.ReadFile(name)
		require.NoError(h.t, err)
		message, err := mail.ReadMessage(strings.NewReader(string(text)))
		require.NoError(h.t, err)
		if message.Header.Get("To") == "<"+address+">" {
			messages = append(messages, string(text))
		}
	}
	return messages
}

// LinkPattern finds the path of a verification link.
var LinkPattern = regexp.MustCompile(`/api/auth/verify-email\?token=\w+`)

// VerificationLink returns the path in the newest mail to an address.
func (h *Hall) VerificationLink(address string) string {
	h.t.Helper()
	messages := h.Mail(address)
	require.NotEmpty(h.t, messages, "no mail for %s", address)
	return LinkPattern.FindString(messages[len(messages)-1])
}
