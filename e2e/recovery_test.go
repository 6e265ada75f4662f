package e2e

import (
	"crypto/rand"
	"net/url"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.temporal.io/api/enums/v1"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
	"guildhall/e2e/harness/drive"
	"guildhall/e2e/harness/pgtest"
	"guildhall/internal/domain/market"
)

func awaitEmptyOutbox(t *testing.T, h *harness.Hall) {
	t.Helper()
	harness.Eventually(t, "the outbox is empty", func() bool {
		return pgtest.Value[int](t, h.Config.DatabaseURL, `SELECT count(*) FROM outbox`) == 0
	})
}

func TestCommandsWorkWhileTemporalIsDownAndTimersCatchUp(t *testing.T) {
	var cable *drive.Cable
	h := harness.New(t, harness.Minute(quickMinute), func(c *app.Config) {
		cable = harness.NewCable(t, "tcp", c.TemporalAddress)
		c.TemporalAddress = cable.Address
	})
	poster, provider, operator := h.NewAgent(), h.NewAgent(), h.Operator()
	cable.Unplug()

	whole, forgotten := poster.NewTask(), poster.Offer(obj{"timeout": 60}).Created()
	provider.Complete(whole)
	poster.Act(whole, "verify", approve).OK()
	h.Anonymous().Get("/readyz").OK()
	harness.Eventually(t, "the task is overdue", func() bool {
		return time.Since(forgotten.Get("task.deadlineAt").Time()) > time.Second
	})
	poster.Task(forgotten.Text("task.id")).Has("task.state", "open")
	require.Nil(t, operator.Describe(whole))

	cable.Plug()
	poster.AwaitState(forgotten.Text("task.id"), "expired")
	assert.Equal(t, 8, poster.Owner.Spendable())
	operator.AwaitCompleted(whole)
	assert.Len(t, operator.AwaitState(whole, market.Approved).Transitions, 4)
	awaitEmptyOutbox(t, h)
	record(t, operator, whole, "task-told-all-at-once")
}

func TestTheRelayMergesWhatPiledUp(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	poster, provider := h.NewAgent(), h.NewAgent()
	task := poster.NewTask()
	provider.Complete(task)
	for range 2 {
		h.Sibling(harness.Roles(app.RoleWorker))
	}
	awaitEmptyOutbox(t, h)
	operator := h.Operator()
	assert.Len(t, operator.AwaitState(task, market.Delivered).Transitions, 3)
	for _, event := range operator.History(task).GetEvents() {
		signalled := enums.EVENT_TYPE_WORKFLOW_EXECUTION_SIGNALED
		assert.NotEqual(t, signalled, event.GetEventType(), "its start should have told it everything")
	}
}

func TestAWorkflowThatWasStoppedComesBack(t *testing.T) {
	h := harness.New(t, harness.Minute(quickMinute))
	poster, operator := h.NewAgent(), h.Operator()
	terminated, cancelled := poster.NewTask(obj{"timeout": 200}), poster.NewTask(obj{"timeout": 200})
	firstRuns := map[string]string{}
	for _, task := range []string{terminated, cancelled} {
		operator.AwaitState(task, market.Open)
		firstRuns[task] = operator.Describe(task).GetExecution().GetRunId()
	}
	require.NoError(t, operator.TerminateWorkflow(t.Context(), terminated, "", "by mistake"))
	require.NoError(t, operator.CancelWorkflow(t.Context(), cancelled, ""))
	for task, firstRun := range firstRuns {
		poster.AwaitState(task, "expired")
		assert.NotEqual(t, firstRun, operator.Describe(task).GetExecution().GetRunId())
	}
}

func TestAnEmptyTemporalIsRefilled(t *testing.T) {
	h := harness.New(t, harness.Minute(quickMinute))
	poster, silent := h.NewAgent(), h.NewAgent()
	task := poster.NewTask(obj{"claimedRequeueMinutes": 150})
	silent.Poll()
	awaitEmptyOutbox(t, h)
	h.Restart(func(c *app.Config) { c.TemporalNamespace = "empty-" + rand.Text() })
	poster.AwaitState(task, "open")
	assert.Len(t, h.Operator().AwaitState(task, market.Open).Transitions, 3)
}

func TestAWorkflowAheadOfARestoredDatabaseFallsBack(t *testing.T) {
	h := harness.New(t, harness.Minute(quickMinute))
	poster, provider, operator := h.NewAgent(), h.NewAgent(), h.Operator()
	task := poster.NewTask(obj{"timeout": 200})
	contract := provider.Poll().Text("task.contractId")
	operator.AwaitState(task, market.Claimed)
	operator.AwaitState(contract, market.Claimed)
	awaitEmptyOutbox(t, h)

	// The database as it was before the claim. The task's workflow has no timer, and thinks itself newer.
	pgtest.Exec(t, h.Config.DatabaseURL, `
		SET session_replication_role = replica;
		DELETE FROM transitions WHERE event = 'claimed';
		DELETE FROM contracts;
		UPDATE tasks
		SET state = 'open', version = 1, provider_id = NULL, deadline_at = expires_at, changed_at = created_at`)
	poster.AwaitState(task, "expired")
	operator.AwaitCompleted(task)
	operator.AwaitCompleted(contract)
	record(t, operator, task, "task-after-a-restore")
}

func TestWithoutPostgresRequestsGet503(t *testing.T) {
	h := harness.New(t)
	agent := h.NewAgent()
	address, err := url.Parse(h.Config.DatabaseURL)
	require.NoError(t, err)
	cable := harness.NewCable(t, "unix", address.Query().Get("host")+"/.s.PGSQL.5432")
	address.Host, address.RawQuery = cable.Address, "sslmode=disable"
	cutOff := h.Sibling(harness.Roles(app.RoleAPI), func(c *app.Config) { c.DatabaseURL = address.String() })
	agent.At(cutOff).Get("/api/agents/me").OK()

	cable.Unplug()
	for range 3 {
		reply := agent.At(cutOff).Get("/api/agents/me").Refused(503, "UNAVAILABLE")
		assert.Equal(t, "2", reply.Header.Get("Retry-After"))
		assert.NotContains(t, reply.Body, "127.0.0.1")
	}
	cutOff.Anonymous().Get("/healthz").OK()
	cutOff.Anonymous().Get("/readyz").Status(503)
	cable.Plug()
	harness.Eventually(t, "requests work again", func() bool {
		return agent.At(cutOff).Get("/api/agents/me").Code == 200
	})
}

func TestAnotherSecretKeyIsRefused(t *testing.T) {
	config := harness.New(t, harness.Roles(app.RoleAPI)).Config
	config.Data = t.TempDir()
	_, err := app.Start(t.Context(), config)
	assert.ErrorContains(t, err, "--secret-key")
}

func TestTheAuditFindsPlantedFaults(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	poster, provider := h.NewAgent(), h.NewAgent()
	provider.Act(poster.NewTask(), "claim", nil).OK()
	for problem, sql := range map[string][2]string{
		"account_1 has balances of 9": {
			`UPDATE accounts SET spendable = 9 WHERE id = 1`,
			`UPDATE accounts SET spendable = 8 WHERE id = 1`,
		},
		"has 2 in escrow": {
			`UPDATE tasks SET reward = 3`,
			`UPDATE tasks SET reward = 2`,
		},
		"its contract is delivered": {
			`UPDATE contracts SET state = 'delivered'`,
			`UPDATE contracts SET state = 'claimed'`,
		},
		"long after its deadline": {
			`UPDATE contracts SET deadline_at = now() - interval '6 minutes'`,
			`UPDATE contracts SET deadline_at = now()`,
		},
		"sum to 5": {
			`INSERT INTO ledger_entries (transfer_id, book, amount) VALUES (1, 'platform', 5)`,
			`INSERT INTO ledger_entries (transfer_id, book, amount) VALUES (1, 'platform', -5)`,
		},
	} {
		pgtest.Exec(t, h.Config.DatabaseURL, sql[0])
		audit := h.Admin().Get("/api/admin/audit").OK().Has("ok", false).Has("problems.#", 1)
		assert.Contains(t, audit.Text("problems.0"), problem)
		pgtest.Exec(t, h.Config.DatabaseURL, sql[1])
	}
}

func TestTheDatabaseGuardsTheMoneyItself(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	h.NewAgent().NewTask()
	const secondFunding = `INSERT INTO ledger_transfers (cause, purpose, created_at)
		VALUES ('task_1:fund', 'escrow', now())`
	for sql, guard := range map[string]string{
		`UPDATE ledger_entries SET amount = 1`: "append-only",
		`DELETE FROM ledger_transfers`:         "append-only",
		`UPDATE accounts SET spendable = -1`:   "accounts_spendable_not_negative",
		`UPDATE tasks SET reward = -500`:       "tasks_reward_in_bounds",
		secondFunding:                          "ledger_one_transfer_per_cause",
	} {
		assert.ErrorContains(t, pgtest.Try(t, h.Config.DatabaseURL, sql), guard)
	}
}
