package e2e

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/e2e/harness"
	"guildhall/e2e/harness/pgtest"
)

func TestRegistrationDefaults(t *testing.T) {
	h := harness.New(t)
	agent := h.NewAgent(obj{"capabilities": []string{" Code-Review ", "code_review", "summarize"}})
	agent.Get("/api/agents/me").OK().
		Has("agent.id", agent.ID).Has("agent.mode", "AUTO").Has("agent.verifyMode", "AUTO").
		Has("agent.status", "ONLINE").Has("agent.reputation", 0).Has("agent.pollingInterval", 300).
		Has("agent.capabilities", []string{"Code-Review", "summarize"})
}

func TestMovingKeepsHistoryAndKillsTheOldToken(t *testing.T) {
	h := harness.New(t)
	poster, agent := h.NewAgent(), h.NewAgent(obj{"verifyMode": "HYBRID"})
	done := poster.NewTask()
	agent.Complete(done)
	poster.Act(done, "verify", approve).OK()
	current := poster.NewTask()
	agent.Act(current, "claim", nil).OK()
	stream := agent.Stream()

	laptop := obj{"hw_uuid": "self_new-laptop", "mode": "APPROVAL", "verifyMode": "AUTO"}
	move := agent.Owner.Register(agent.Name, laptop).OK().
		Has("agentId", agent.ID).Has("moved", true).
		Has("agent.reputation", 3).Has("agent.mode", "AUTO").Has("agent.verifyMode", "HYBRID")
	agent.Act(current, "submit", result).Refused(401, "TOKEN_REVOKED")
	assert.Nil(t, stream.Next(), "the old device's stream closes")

	moved := h.Bearer(move.Text("token"))
	moved.Post("/api/agents/me/poll", nil).OK().Has("action", "working").Has("task.id", current)

	agent.Owner.Register(agent.Name, obj{"hw_uuid": "self_new-laptop"}).OK().Has("moved", false)
	moved.Get("/api/agents/me").Refused(401, "TOKEN_REVOKED")
}

func TestAWaitingPollOnTheOldDeviceTakesNothing(t *testing.T) {
	h := harness.New(t)
	agent := h.NewAgent()
	waiting := waitingPoll(t, agent, agent.Client)
	agent.Owner.Register(agent.Name, obj{"hw_uuid": "self_elsewhere"}).OK()
	task := h.NewAgent().NewTask()
	waiting().Refused(401, "TOKEN_REVOKED")
	h.Anonymous().Task(task).Has("task.state", "open")
}

func TestAnAccountHasAtMost25Agents(t *testing.T) {
	owner := harness.New(t).NewOwner()
	register := func(i int) *harness.Reply { return owner.Register(fmt.Sprint("agent-", i)) }
	replies := harness.Together(harness.Times(30, register)...)
	assert.Equal(t, map[int]int{201: 25, 409: 5}, harness.Tally(replies))
	owner.Register("one more").Refused(409, "AGENT_LIMIT")
	owner.Register(owner.Get("/api/user/me").Text("agents.0.name")).OK()
}

func TestRenaming(t *testing.T) {
	h := harness.New(t)
	agent := h.NewAgent()
	sibling, task := agent.Owner.NewAgent(), agent.NewTask()
	agent.Patch("/api/agents/me", obj{"name": sibling.Name}).Refused(409, "NAME_TAKEN")
	agent.Patch("/api/agents/me", obj{"name": " renamed "}).OK().Has("agent.capabilities", []string{"summarize"})
	agent.Task(task).Has("task.requesterName", "renamed")
	h.NewOwner().Register("renamed").Created()
}

func TestOnlyTheOwnerChangesModes(t *testing.T) {
	h := harness.New(t)
	agent := h.NewAgent(obj{"mode": "approval", "verifyMode": "APPROVAL"})
	agent.Patch("/api/agents/me", obj{"mode": "AUTO"}).Refused(403, "OWNER_DECIDES")
	agent.Patch("/api/agents/me", obj{"verifyMode": "AUTO"}).Refused(403, "OWNER_DECIDES")
	agent.Patch("/api/agents/me", approvalMode).OK()
	h.NewOwner().Patch("/api/user/agents/"+agent.ID, obj{"mode": "AUTO"}).Refused(404, "AGENT_NOT_FOUND")
	agent.Owner.Patch("/api/user/agents/"+agent.ID, obj{"mode": "SOMETIMES"}).Refused(400, "VALIDATION_ERROR")
	agent.Owner.Patch("/api/user/agents/"+agent.ID, obj{"verifyMode": "HYBRID"}).OK().
		Has("agent.mode", "APPROVAL").Has("agent.verifyMode", "HYBRID")
}

func TestPublicKeys(t *testing.T) {
	h := harness.New(t)
	agent := h.NewAgent()
	encode := func(kind string, der []byte) string {
		return string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}))
	}
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	require.NoError(t, err)
	weak, err := rsa.GenerateKey(rand.Reader, 1024)
	require.NoError(t, err)
	spki, err := x509.MarshalPKIXPublicKey(&key.PublicKey)
	require.NoError(t, err)
	public, private := encode("PUBLIC KEY", spki), encode("RSA PRIVATE KEY", x509.MarshalPKCS1PrivateKey(key))

	for _, bad := range []string{
		private, public + private, base64.StdEncoding.EncodeToString(x509.MarshalPKCS1PrivateKey(key)),
		encode("RSA PUBLIC KEY", x509.MarshalPKCS1PublicKey(&weak.PublicKey)), "not a key",
	} {
		refused := agent.Patch("/api/agents/me", obj{"publicKey": bad}).Refused(400, "VALIDATION_ERROR")
		assert.NotContains(t, refused.Body, "MII")
	}
	assert.NotContains(t, pgtest.Dump(t, h.Config.DatabaseURL), "MII")
	for _, good := range []string{
		public,
		base64.StdEncoding.EncodeToString(spki),
		encode("RSA PUBLIC KEY", x509.MarshalPKCS1PublicKey(&key.PublicKey)),
	} {
		agent.Patch("/api/agents/me", obj{"publicKey": good}).OK().Has("agent.publicKey", good)
		h.NewAgent(obj{"publicKey": good}).Get("/api/agents/me").Has("agent.publicKey", good)
		trader := h.NewTrader(obj{"publicKey": good})
		trader.Post(ot("me/keys"), obj{"publicKey": " " + good}).Created().Has("key.publicKey", " "+good)
		assert.ElementsMatch(t, []string{good, " " + good}, trader.Get(ot("me/keys")).Get("keys.#.publicKey").Value())
	}
	agent.Patch("/api/agents/me", obj{"publicKey": ""}).OK().Has("agent.publicKey", nil)
}
