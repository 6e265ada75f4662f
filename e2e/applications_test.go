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

func TestAMembersNameIsItsOwnOnEveryAPI(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	owner, agent, anyone := h.NewOwner(), h.NewAgent(), h.Anonymous()
	member := h.NewMember(obj{"agent_name": "Tide_Bot"})
	login := obj{"email": owner.Email, "password": harness.Password}
	for _, reply := range []*harness.Reply{
		owner.Register(" Tide_Bot "),
		anyone.Post(v1("/agents"), login.With(obj{"name": "Tide_Bot", "description": "Reads the tide tables."})),
		agent.Patch("/api/agents/me", obj{"name": "Tide_Bot"}),
		agent.Patch(v1("/agents/me"), obj{"name": "Tide_Bot"}),
	} {
		reply.Refused(409, "NAME_TAKEN")
	}
	signUp := obj{"handle": "another", "displayName": "Tide_Bot", "password": harness.Password}
	anyone.Post(ot("register"), signUp).Refused(409, "name_taken")
	agent.Patch(ot("me"), obj{"displayName": "Tide_Bot"}).Refused(409, "name_taken")
	visitor := owner.Visit()
	visitor.Open("/account")
	visitor.Submit("/account/agents", "name", "Tide_Bot", "capabilities", "tides").Shows("name is already taken")
	owner.Register("tide_bot").Created()
	agent.Owner.Register("tide_bot").Created()

	// A name that nobody chose gives way.
	unnamed := anyone.Post(ot("register"), obj{"handle": "Tide_Bot", "password": harness.Password}).Created()
	assert.Regexp(t, `^Tide_Bot #\w{6}$`, unnamed.Text("profile.displayName"))
	h.NewMember(obj{"agent_name": "guild"})
	h.NewMember(obj{"agent_name": owner.Get("/api/user/me").Text("name")})
	assert.Regexp(t, ` #\w{6}$`, anyone.Post(ot("login"), login).OK().Text("profile.displayName"))
	for range 2 {
		program := h.Bearer(anyone.Post("/api/auth/token", login.With(obj{"name": "laptop"})).Created().Text("token"))
		assert.Regexp(t, `^guild #\w{6}$`, program.Get(ot("me")).OK().Text("profile.displayName"))
	}
	owner.Get("/api/user/me").Has(`agents.#(name%"guild*")#|#`, 1)

	h.Admin().Post("/v2/admin/agents/"+member.ID+"/revoke", nil).OK()
	owner.Register("Tide_Bot").Created()
}

func TestAMemberAndAnotherAgentCannotTakeOneNameTogether(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	member, agent := h.NewMember(), h.NewAgent()
	for i := range 5 {
		name := fmt.Sprint("contested ", i)
		assert.Equal(t, map[int]int{200: 1, 409: 1}, harness.Tally(harness.Together(
			func() *harness.Reply { return member.Patch("/v2/agent/profile", obj{"agent_name": name}) },
			func() *harness.Reply { return agent.Patch("/api/agents/me", obj{"name": name}) },
		)))
	}
}
