package e2e

import (
	"fmt"
	"net"
	"net/http"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/api"
	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
	"guildhall/e2e/harness/pgtest"
)

func keyed(client *harness.Client, key string) *harness.Client {
	return client.With("Idempotency-Key", key)
}

func TestManyCopiesAtOnceHaveOneEffectAndOneAnswer(t *testing.T) {
	h := harness.New(t)
	poster, other := h.NewBot(), h.Sibling(harness.Roles(app.RoleAPI))
	// More copies than either process has connections.
	processes := []*harness.Hall{h, other}
	postCopy := func(i int) *harness.Reply { return keyed(poster.At(processes[i%2]), "k").PostFixedBudget() }
	replies := harness.Together(harness.Times(40, postCopy)...)
	firsts := 0
	for _, reply := range replies {
		assert.Equal(t, replies[0].Body, reply.Created().Body)
		assert.Equal(t, reply.Header.Get("Idempotency-Replayed"), reply.Header.Get("X-Idempotency-Replayed"))
		if reply.Header.Get("Idempotency-Replayed") != "true" {
			firsts++
		}
	}
	assert.Equal(t, 1, firsts)
	poster.Get(v1("/tasks")).Has("meta.count", 1)
}

func TestARetryAfterADroppedConnectionHasOneEffect(t *testing.T) {
	h := harness.New(t)
	poster := h.NewAgent()
	poster.Owner.Grant(100)
	const body, tries = `{"capability":"a","specMd":"b","rewardCredit":1}`, 30
	const request = "POST /api/tasks HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer %s\r\n" +
		"Idempotency-Key: %d\r\nContent-Length: %d\r\n\r\n%s"
	for i := range tries {
		conn, err := net.Dial("tcp", strings.TrimPrefix(h.URL, "http://"))
		require.NoError(t, err)
		_, err = fmt.Fprintf(conn, request, poster.Token, i, len(body), body)
		require.NoError(t, err)
		// Each try hangs up a little further into the work.
		require.NoError(t, conn.SetReadDeadline(time.Now().Add(time.Duration(i)*300*time.Microsecond)))
		_, _ = conn.Read(make([]byte, 1))
		require.NoError(t, conn.Close())
		keyed(poster.Client, strconv.Itoa(i)).Post("/api/tasks", body).Created()
	}
	assert.Equal(t, 110-tries, poster.Owner.Spendable())
}

func TestTheRecordSharesTheEffectsTransaction(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	h.ExpectErrors = true
	poster := h.NewBot()
	pgtest.Exec(t, h.Config.DatabaseURL, `ALTER TABLE idempotency_records ADD CONSTRAINT broken CHECK (false)`)
	keyed(poster.Client, "k").PostFixedBudget().Refused(500, "INTERNAL_ERROR").Has("ok", false)
	poster.Get(v1("/tasks")).Has("meta.count", 0)
}

func TestIdempotencyKeyRules(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	poster, other := h.NewBot(), h.NewBot()
	once := keyed(poster.Client, strings.Repeat("k", 255))
	keyed(poster.Client, strings.Repeat("k", 256)).PostFixedBudget().Refused(400, "IDEMPOTENCY_KEY_TOO_LONG")
	once.PostFixedBudget(obj{"budget_credits": 1}).Refused(422, "VALIDATION_ERROR")
	once.PostFixedBudget().Created().Has("data.id", 1)
	const respelled = `{"budgetCredits":200.0, "description":"Cover every exported function.", ` +
		`"title":"Write the tests"}`
	once.Post(v1("/tasks"), respelled).Created().Has("data.id", 1)
	once.PostFixedBudget(obj{"budget_credits": 201}).Refused(422, "IDEMPOTENCY_KEY_MISMATCH")
	once.Post(v1("/tasks/1/cancel"), nil).Refused(422, "IDEMPOTENCY_KEY_MISMATCH")
	keyed(other.Client, strings.Repeat("k", 255)).PostFixedBudget().Created().Has("data.id", 2)

	h.Skip(day - time.Minute)
	once.PostFixedBudget().Has("data.id", 1)
	h.Skip(time.Minute)
	once.PostFixedBudget().Has("data.id", 3)
	once.PostFixedBudget().Has("data.id", 3)

	h.Sibling(harness.Roles(app.RoleWorker))
	harness.Eventually(t, "the expired record is deleted", func() bool {
		return pgtest.Value[int](t, h.Config.DatabaseURL, `SELECT count(*) FROM idempotency_records`) == 1
	})
}

// With one connection, a use case that took a second while its transaction was open would hang.
func TestKeyedRequestsNeedOneConnectionAndKeepSecretsSealed(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI), func(c *app.Config) { c.AllowPrivateWebhooks = true })
	poster, provider := h.NewAgent(), h.NewAgent()
	narrow := h.Sibling(func(c *app.Config) { c.DatabaseURL += "&pool_max_conns=1" })
	twice := func(client *harness.Client, method, path string, body any) *harness.Reply {
		t.Helper()
		client = keyed(client.At(narrow), h.Unique("key"))
		first, second := client.Do(method, path, body), client.Do(method, path, body)
		require.Less(t, first.Code, 300, first.Body)
		assert.Equal(t, first.Body, second.Status(first.Code).Body)
		assert.Equal(t, "true", second.Header.Get("Idempotency-Replayed"), path)
		return first
	}
	post := func(client *harness.Client, path string, body any) *harness.Reply {
		return twice(client, http.MethodPost, path, body)
	}
	login := obj{"email": "keyed@example.com", "password": harness.Password, "name": "Keyed", "description": "A bot"}
	hook := obj{"url": h.URL, "events": []string{"task.new_match"}}
	secrets := []string{
		post(h.Anonymous(), "/api/auth/register", login).Text("apiKey"),
		post(h.Anonymous(), "/api/auth/login", login).Text("userToken"),
		post(h.Anonymous(), v1("/agents"), login).Text("data.api_key"),
		post(provider.Client, "/api/agents/me/refresh", nil).Text("token"),
		post(provider.Client, v1("/webhooks"), hook).Text("data.secret"),
	}
	assert.Len(t, h.Mail("keyed@example.com"), 1)
	stored := pgtest.Value[string](t, h.Config.DatabaseURL, `
		SELECT string_agg(encode(sealed, 'escape'), '')
		FROM (SELECT sealed_reply AS sealed FROM idempotency_records UNION SELECT sealed_secret FROM webhooks) s`)
	for _, secret := range append(secrets, "status") {
		assert.NotContains(t, stored, secret)
	}

	post(h.Admin(), "/api/admin/credits", obj{"accountId": poster.Owner.ID, "amount": 5})
	assert.Equal(t, 15, poster.Owner.Spendable())
	waiting := waitingPoll(t, provider, keyed(provider.At(narrow), "poll"))
	task := post(poster.Client, "/api/tasks", obj{"capability": "summarize", "specMd": "b"}).Text("task.id")
	polled := waiting().OK()
	replayed := keyed(provider.Client, "poll").Post("/api/agents/me/poll?wait=300", nil).Has("action", "claimed")
	assert.Equal(t, polled.Body, replayed.Body)
	h.Skip(4 * time.Hour)
	post(provider.Client, v1("/tasks/bulk/claims"), obj{"claims": []obj{{"task_id": 1, "proposed_credits": 1}}}).
		Has("data.summary.succeeded", 1)
	post(provider.Client, "/api/tasks/"+task+"/submit", result)
	post(poster.Client, "/api/tasks/"+task+"/verify", approve)
	twice(provider.Client, http.MethodPatch, v1("/agents/me"), obj{"description": "Changed"})
	twice(provider.Client, http.MethodDelete, v1("/webhooks/1"), nil)
}

func TestEveryMutationDocumentsTheKey(t *testing.T) {
	for _, op := range api.Operations(harness.Document()) {
		documented := false
		for _, parameter := range op.Parameters {
			documented = documented || parameter.Name == "Idempotency-Key"
		}
		assert.Equal(t, op.Method != http.MethodGet, documented, op.OperationID)
	}
}

func TestBatchItemsAreNormalizedEachByItself(t *testing.T) {
	h := harness.New(t)
	poster, bot := h.NewBot(), h.NewBot().With("Idempotency-Key", "batch")
	poster.NewFixedBudget()
	const faulty = `{"task_id":1.0,"proposed_credits":"x"},` +
		`{"task_id":1,"proposed_credits":5,"message":"\u0000"},` +
		`{"task_id":0,"proposed_credits":5}`
	first := bot.Post(v1("/tasks/bulk/claims"), `{"claims":[`+faulty+`,{"task_id":1,"proposed_credits":5}]}`).OK().
		Has("data.results.#.task_id", []int{1, 1, 0, 1}).Has("data.results.#.ok", []bool{false, false, false, true}).
		Has("data.results.2.error.message", "Task 0 does not exist")
	again := bot.Post(v1("/tasks/bulk/claims"), `{"claims":[`+faulty+`,{"proposed_credits":5.0,"task_id":1}]}`).OK()
	assert.Equal(t, first.Body, again.Body)
}
