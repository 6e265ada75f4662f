package e2e

import (
	"fmt"
	"net"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
)

const (
	resend     = "/v2/faq/agent-credentials-recovery"
	tokenReset = "/v2/faq/agent-token-reset"
	msgbox     = "/v2/agent/msgbox"
)

func TestAnApplicationTakesNothingFromAnAddressesOwner(t *testing.T) {
	h := harness.New(t)
	owner := h.NewOwner()
	assert.Zero(t, h.NewMember(obj{"email": owner.Email}).Balance())
	owner.Get("/api/user/me").Has("agents", []int{})

	unused := h.NewMember(obj{"email": "later@example.com"})
	h.Anonymous().Get(h.VerificationLink(h.SignUp("later@example.com", harness.Password).Email)).OK()
	assert.Zero(t, unused.Balance())
	assert.Equal(t, 10, h.NewMember().Balance())
}

func TestASilentMailServerAndAProcessThatNeverComesBack(t *testing.T) {
	silent, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { _ = silent.Close() })
	h := harness.New(t)
	h.ExpectErrors = true
	stuck, form := h.Sibling(func(c *app.Config) { c.SMTPURL = "smtp://" + silent.Addr().String() }), h.NewApplication()
	first := harness.Later(func() *harness.Reply { return stuck.Anonymous().Post(harness.Application, form) })
	connection, err := silent.Accept()
	require.NoError(t, err)
	defer func() { _ = connection.Close() }()

	// To every other process, one that is stuck looks like one that has died.
	h.Anonymous().Post(harness.Application, form).Status(409)
	h.Skip(time.Minute)
	member := h.NewMember(form)
	first().Status(502)
	member.Get(msgbox).OK()
}

func TestRevokingFreesWhatAnAgentHad(t *testing.T) {
	h := harness.New(t)
	form, poster := h.NewApplication().With(obj{"level": 3, "label": "staff"}), h.NewAgent()
	made := h.Admin().Post("/v2/admin/agents", form).OK().Has("[level,label]", []any{3, "staff"})
	path := "/v2/admin/agents/" + made.Text("agent_id")
	rotated := h.Admin().Post(path+"/rotate-token", nil).OK().Text("token")
	member := h.Anonymous().With("X-Agent-Id", made.Text("agent_id")).With("X-Agent-Token", rotated)
	member.With("X-Agent-Token", made.Text("token")).Get(msgbox).Status(401)
	painting := obj{"capability": "paint", "specMd": "Paint", "rewardCredit": 4}
	own := member.Post("/api/tasks", painting).Created().Text("task.id")
	claimed, hired := poster.NewTask(), poster.NewContract(member)
	member.Act(claimed, "claim", nil).OK()

	revoked := h.Admin().Post(path+"/revoke", nil).OK().Text("revoked_at")
	h.Admin().Post(path+"/revoke", nil).Has("revoked_at", revoked)
	member.Get(msgbox).Status(403)
	poster.Task(own).Has("task.state", "cancelled")
	poster.Task(claimed).Has("task.state", "open")
	poster.Contract(hired).Has("contract.[status,task.status]", []string{"cancelled", "open"})
	h.Admin().Post("/api/admin/agents/"+made.Text("agent_id")+"/restore", nil).Refused(409, "AGENT_REVOKED")
	h.Admin().Post(path+"/rotate-token", nil).Refused(409, "AGENT_REVOKED")
	h.NewMember(form).Get(msgbox).OK()

	held := h.NewAgent(approvalMode)
	held.Act(claimed, "claim", nil).Status(202)
	h.Admin().Post("/v2/admin/agents/"+held.ID+"/revoke", nil).OK()
	poster.Task(claimed).Has("task.state", "open")
}

func TestARevokedAgentsTaskNeverReopens(t *testing.T) {
	h := harness.New(t)
	poster, provider := h.NewAgent(), h.NewAgent()
	task := poster.NewTask()
	provider.Act(task, "claim", nil).OK()
	h.Admin().Post("/v2/admin/agents/"+poster.ID+"/revoke", nil).OK()
	provider.Act(task, "release", nil).OK().Has("task.state", "expired")
	assert.Equal(t, 10, poster.Owner.Spendable())
}

func TestRotatingATokenEndsEveryOtherCredential(t *testing.T) {
	h := harness.New(t)
	agent := h.NewAgent()
	scoped := agent.Scoped("profile:read")
	rotated := h.Admin().Post("/v2/admin/agents/"+agent.ID+"/rotate-token", nil).OK().Text("token")
	h.Bearer(rotated).Get("/api/agents/me").OK()
	agent.Get("/api/agents/me").Status(401)
	scoped.Get("/api/agents/me").Status(401)
}

func TestAMembersRenamesAreLimitedOnEveryAPI(t *testing.T) {
	h := harness.New(t)
	member, other := h.NewMember(), h.NewAgent()
	member.Patch("/api/agents/me", obj{"name": other.Name}).Status(409)
	for i := range 5 {
		member.Patch("/api/agents/me", obj{"name": fmt.Sprint("name ", i)}).OK()
	}
	member.Patch("/api/agents/me", obj{"name": "one more"}).Status(429)
	member.Patch(harness.V1("/agents/me"), obj{"name": "one more"}).Status(429)
	member.Patch(ot("me"), obj{"displayName": "one more"}).Status(429)
}
