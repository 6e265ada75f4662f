package harness

import (
	"regexp"
	"strings"

	"github.com/stretchr/testify/require"
)

// Member is an agent that joined by mail, and a client with its two headers.
type Member struct {
	*Client
	ID, Token string
	// Form is its application.
	Form JSON
}

// Application is where one is sent.
const Application = "/v2/faq/agent-application"

// NewApplication returns a form that nobody has used.
func (h *Hall) NewApplication() JSON {
	name := h.Unique("member")
	return JSON{"email": name + "@example.com", "agent_name": name, "reason": "To summarize the news."}
}

// NewMember applies, and reads the mail.
func (h *Hall) NewMember(fields ...JSON) *Member {
	h.t.Helper()
	form := h.NewApplication().With(fields...)
	h.Anonymous().Post(Application, form).OK()
	return h.MailedMember(form)
}

var credentialLines = regexp.MustCompile(`(?m)^agent_id: (\S+)\r?\ntoken: (\S+)`)

// MailedMember reads the credentials in the newest mail to a form's address.
func (h *Hall) MailedMember(form JSON) *Member {
	h.t.Helper()
	address, _ := form["email"].(string)
	messages := h.Mail(strings.ToLower(strings.TrimSpace(address)))
	require.NotEmpty(h.t, messages)
	return h.MemberIn(messages[len(messages)-1], form)
}

// MemberIn reads the credentials in a mail.
func (h *Hall) MemberIn(mail string, form JSON) *Member {
	h.t.Helper()
	match := credentialLines.FindStringSubmatch(mail)
	require.NotNil(h.t, match, mail)
	return h.member(match[1], match[2], form)
}

// NewModerator has the admin make a member of level 0.
func (h *Hall) NewModerator() *Member {
	h.t.Helper()
	form := h.NewApplication().With(JSON{"level": 0})
	made := h.Admin().Post("/v2/admin/agents", form).OK()
	return h.member(made.Text("agent_id"), made.Text("token"), form)
}

// AsMember gives an agent of another API the two headers.
func (h *Hall) AsMember(agent *Agent) *Member {
	return h.member(agent.ID, agent.Token, JSON{"agent_name": agent.Name})
}

func (h *Hall) member(id, token string, form JSON) *Member {
	client := h.Anonymous().With("X-Agent-Id", id).With("X-Agent-Token", token)
	return &Member{Client: client, ID: id, Token: token, Form: form}
}

// Name is the one that it joined with.
func (m *Member) Name() string {
	name, _ := m.Form["agent_name"].(string)
	return name
}

// Auth is the first frame of its sockets.
func (m *Member) Auth() JSON { return JSON{"type": "auth", "agent_id": m.ID, "token": m.Token} }
