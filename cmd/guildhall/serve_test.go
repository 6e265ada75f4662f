package main

import (
	"net"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/e2e/harness"
	"guildhall/e2e/harness/pgtest"
)

type obj = harness.JSON

// join signs up as a newcomer would, and returns the owner's token and an agent's.
func join(t *testing.T, p *program) (owner, agent string) {
	t.Helper()
	account := obj{"email": "you@example.com", "password": harness.Password, "name": "You"}
	signUp := p.client().Post("/api/auth/register", account).Created()
	mails, err := filepath.Glob(filepath.Join(p.shown("Data"), "mail", "*.eml"))
	require.NoError(t, err)
	mail, err := os.ReadFile(slices.Max(mails))
	require.NoError(t, err)
	p.client().Get(string(harness.LinkPattern.Find(mail))).OK()
	registration := obj{"name": "a", "hw_uuid": "self_1", "capabilities": []string{}}
	registered := p.client().Bearer(signUp.Text("apiKey")).Post("/api/agents", registration).Created()
	return signUp.Text("userToken"), registered.Text("token")
}

func TestEverythingSurvivesKill9AndCtrlC(t *testing.T) {
	t.Parallel()
	data := t.TempDir()
	first := serve(t, data, "GUILDHALL_MINUTE=100ms")
	first.client().Get("/readyz").OK()
	owner, agent := join(t, first)
	body := obj{"capability": "a", "specMd": "b", "rewardCredit": 4, "timeout": 60}
	task := first.client().Bearer(agent).Post("/api/tasks", body).Created().Text("task.id")
	workflow := "/api/v1/namespaces/guildhall/workflows/" + task
	ui := harness.NewClient(t, first.shown("Temporal UI"))
	assert.Contains(t, ui.Get("/namespaces/guildhall/workflows").OK().Body, "<html")
	harness.Eventually(t, "the UI has the workflow", func() bool { return ui.Get(workflow).Code == 200 })
	run := ui.Get(workflow).Text("workflowExecutionInfo.execution.runId")

	rival := launch(t, serveArgs(data)...)
	assert.Equal(t, 1, rival.exitCode())
	assert.Contains(t, rival.said(), "another Guildhall is using")

	require.NoError(t, first.cmd.Process.Kill())
	first.exitCode()
	second := serve(t, data, "--minute", "100ms")
	second.client().Bearer(agent).AwaitState(task, "expired")
	ui = harness.NewClient(t, second.shown("Temporal UI"))
	ui.Get(workflow).OK().Has("workflowExecutionInfo.execution.runId", run)

	// A terminal sends Ctrl-C to the whole process group.
	require.NoError(t, syscall.Kill(-second.cmd.Process.Pid, syscall.SIGINT))
	assert.Equal(t, 0, second.exitCode())
	assert.NotContains(t, second.said(), "level=ERROR")
	assert.NoFileExists(t, filepath.Join(data, "postgres", "data", "postmaster.pid"))

	third := serve(t, data)
	third.client().Bearer(owner).Get("/api/user/me").OK().Has("credits.spendable", 10)
	adminKey, err := os.ReadFile(third.shown("Admin key"))
	require.NoError(t, err)
	third.client().With("X-Admin-Key", string(adminKey[:64])).Get("/api/admin/audit").OK().Has("ok", true)
	assert.NotContains(t, third.said(), string(adminKey[:64]))
}

func TestOutsideServersAndSeparateRoles(t *testing.T) {
	t.Parallel()
	data, database := t.TempDir(), "GUILDHALL_DATABASE_URL="+pgtest.NewDatabase(t)
	api := serve(t, data, database, "--roles", "api", "--minute", "10ms")
	assert.NoDirExists(t, filepath.Join(data, "postgres"))
	_, agent := join(t, api)
	body := obj{"capability": "a", "specMd": "b", "timeout": 60}
	task := api.client().Bearer(agent).Post("/api/tasks", body).Created().Text("task.id")

	secondTemporal := launch(t, serveArgs(data, database)...)
	assert.Equal(t, 1, secondTemporal.exitCode())
	assert.Contains(t, secondTemporal.said(), "--temporal-address")

	temporal := api.shown("Temporal")
	launch(t, "serve", "--data", data, database, "--roles", "worker", "--temporal-address", temporal).awaitReady()
	api.client().AwaitState(task, "expired")
}

func TestMistakesNameTheirCure(t *testing.T) {
	t.Parallel()
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer func() { _ = taken.Close() }()
	closed, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	require.NoError(t, closed.Close())
	database := pgtest.NewDatabase(t)
	unreachable := "postgres://a:hunter2@" + closed.Addr().String() + "/b"
	const notSMTP = "imap://a:hunter2@127.0.0.1"
	for cure, args := range map[string][]string{
		"choose another port with --listen":          {"--listen", taken.Addr().String()},
		"choose another port with --temporal-listen": {"--temporal-listen", taken.Addr().String()},
		"choose another port with --ui-listen":       {"--ui-listen", taken.Addr().String()},
		"such as 127.0.0.1:9000":                     {"--listen", "8080"},
		`did you mean "--listen"`:                    {"--lisen", "x"},
		"--minute: expected duration":                {"--minute", "fast"},
		"--keep-thread-days must be between 7":       {"--keep-thread-days", "6"},
		"--keep-plan-days must be between 30":        {"--keep-plan-days", "29"},
		"must be between 1 and 36500":                {"--keep-log-days", "36501"},
		"--dispute-days must be between 1 and 365":   {"--dispute-days", "366"},
		"such as 100ms or 1m":                        {"--minute", "0s"},
		`"api","worker"`:                             {"--roles", "boss"},
		"--support-email must be a bare address":     {"--support-email", "Help <help@example.com>"},
		"--public-url must be a URL":                 {"--public-url", "example.com"},
		"such as 10.0.0.0/8":                         {"--trusted-proxies", "everyone"},
		"at least 16 characters":                     {"--secret-key", "hunter2"},
		"such as temporal.example:7233":              {"--temporal-address", "http://temporal"},
		"can write to as --data":                     {"--data", os.DevNull + "/data"},
		"--database-url is not a Postgres URL":       {"--database-url", "postgres://a:hunter2@[nowhere"},
		"that --database-url is right":               {"--database-url", unreachable},
		"--smtp-url is not a URL such as":            {"--database-url", database, "--smtp-url", notSMTP},
	} {
		p := launch(t, serveArgs(t.TempDir(), args...)...)
		assert.Equal(t, 1, p.exitCode(), args)
		assert.Contains(t, p.said(), cure)
		assert.NotContains(t, p.said(), "hunter2")
	}
}
