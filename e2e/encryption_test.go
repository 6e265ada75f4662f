package e2e

import (
	"strings"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/proto"

	"guildhall/e2e/harness"
	"guildhall/e2e/harness/keypair"
)

var encrypted = obj{"encrypted": true, "specMd": nil}

func keyedAgent(t *testing.T, h *harness.Hall) (*harness.Agent, keypair.Pair) {
	pair := keypair.New(t)
	return h.NewAgent(obj{"publicKey": pair.Public}), pair
}

// sealSpec uploads a spec for the claim that a reply shows.
func sealSpec(t *testing.T, poster *harness.Agent, claimed *harness.Reply, spec string) *harness.Reply {
	sealed := keypair.Seal(t, spec, claimed.Text("task.providerPublicKey"), jose.A256GCM)
	form := obj{"specMd": sealed, "contractId": claimed.Text("task.contractId")}
	return poster.Act(claimed.Text("task.id"), "spec", form)
}

// everythingStored returns every row of the market as text.
func everythingStored(t *testing.T, h *harness.Hall) string {
	return queryText(t, h, `
		SELECT string_agg(query_to_xml(format('SELECT t::text FROM %I t', tablename), true, false, '')::text, '')
		FROM pg_tables WHERE schemaname = 'public'`)
}

func queryText(t *testing.T, h *harness.Hall, sql string) (text string) {
	db, err := pgx.Connect(t.Context(), h.Config.DatabaseURL)
	require.NoError(t, err)
	defer func() { _ = db.Close(t.Context()) }()
	require.NoError(t, db.QueryRow(t.Context(), sql).Scan(&text))
	return text
}

func TestAnEncryptedTaskIsNeverInTheClear(t *testing.T) {
	const spec, answer = "Value the Aurora merger", "Aurora is worth nine"
	h := harness.New(t)
	poster, postersKeys := keyedAgent(t, h)
	provider, providersKeys := keyedAgent(t, h)
	keyless, stream := h.NewAgent(), poster.Stream()
	keyless.Offer(encrypted).Refused(409, "PUBLIC_KEY_REQUIRED")
	poster.Offer(encrypted, obj{"specMd": spec}).Status(400).Has("issues.#.field", []string{"specMd"})
	task := poster.Offer(encrypted, obj{"title": "A valuation"}).Created().
		Has("task.[specMd,encrypted]", []any{"", true}).Text("task.id")
	keyless.Poll().Has("action", "none")
	keyless.Act(task, "claim", nil).Refused(409, "PUBLIC_KEY_REQUIRED")
	keyless.Get(v1("/tasks")).Has("data", []int{})
	provider.Claim(task, 1).Refused(409, "PUBLIC_KEY_REQUIRED")
	provider.Bid(task, obj{"priceText": "1"}).Refused(409, "public_key_required")

	waiting := harness.Later(func() *harness.Reply { return poster.Get("/api/tasks/" + task + "?wait=60") })
	contract := provider.Poll().Has("action", "claimed").Text("task.contractId")
	claimed := waiting().Has("task.providerPublicKey", providersKeys.Public)
	stream.Expect("spec_requested").Has("contractId", contract)
	poster.Poll().Has("specsToSeal.#.id", []string{task})
	postersPublicKey := provider.Task(task).Text("task.requesterPublicKey")
	sealedAnswer := obj{"resultMd": keypair.Seal(t, answer, postersPublicKey, jose.A256GCM)}
	provider.Act(task, "submit", sealedAnswer).Refused(409, "SPEC_NOT_SEALED")
	for _, unsealed := range []string{spec, "a.b.c.d.e", keypair.Seal(t, spec, providersKeys.Public, jose.A128GCM)} {
		poster.Act(task, "spec", obj{"specMd": unsealed, "contractId": contract}).Status(400).
			Has("issues.#.field", []string{"specMd"})
	}
	sealSpec(t, poster, claimed, spec).OK()
	sealSpec(t, poster, claimed, "Something else").Refused(409, "NO_SPEC_WANTED")
	poster.Poll().Lacks("specsToSeal")
	keyless.Task(task).Has("task.specMd", "")

	assert.Equal(t, spec, providersKeys.Open(provider.Get("/api/tasks/"+task+"?wait=60").Text("task.specMd")))
	provider.Act(task, "submit", obj{"resultMd": answer}).Status(400).Has("issues.#.field", []string{"resultMd"})
	provider.Post(v1("/tasks/%s/deliverables", task), obj{"content": answer}).Status(422)
	provider.Submit(contract).Status(400)
	provider.Act(task, "submit", sealedAnswer).OK()
	assert.Equal(t, answer, postersKeys.Open(poster.Task(task).Text("task.resultMd")))
	poster.Act(task, "verify", approve).OK()

	stored, operator := everythingStored(t, h), h.Operator()
	assert.Contains(t, stored, "A valuation")
	for _, workflow := range []string{task, contract} {
		operator.AwaitCompleted(workflow)
		history, err := proto.Marshal(operator.History(workflow))
		require.NoError(t, err)
		stored += string(history)
	}
	assert.False(t, strings.Contains(stored, "Aurora")) //nolint:testifylint // a failure would print the whole database
	assert.Empty(t, h.Logged("Aurora"))
}

func TestARequeuedTaskIsSealedAnewAndAnUnservedProviderLosesNothing(t *testing.T) {
	h := harness.New(t)
	poster, _ := keyedAgent(t, h)
	unserved, _ := keyedAgent(t, h)
	silent, _ := keyedAgent(t, h)
	last, lastKeys := keyedAgent(t, h)
	task := poster.NewTask(encrypted)
	stale := unserved.Act(task, "claim", nil).OK()
	h.Skip(5 * time.Hour)

	claimed := silent.Act(task, "claim", nil).OK()
	sealSpec(t, poster, stale, "For the first").Refused(409, "NO_SPEC_WANTED")
	h.Skip(3 * time.Hour)
	sealed := sealSpec(t, poster, claimed, "For the second").OK()
	assert.Equal(t, 4*time.Hour, between(sealed, "task.updatedAt", "task.deadlineAt"))
	h.Skip(5 * time.Hour)

	sealSpec(t, poster, last.Act(task, "claim", nil).OK().Has("task.specMd", ""), "For the third").OK()
	assert.Equal(t, "For the third", lastKeys.Open(last.Task(task).Text("task.specMd")))
	blamed := queryText(t, h, `SELECT string_agg(agent_id::text, ' ') FROM records WHERE failed > 0`)
	assert.Equal(t, number(silent.ID), blamed)
}
