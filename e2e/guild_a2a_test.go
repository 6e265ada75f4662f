package e2e

import (
	"encoding/base64"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
)

const remoteToken = "the-remote-secret"

// remoteAgent is tools/protocols/a2a-agent.js, which says what a script is.
type remoteAgent struct {
	t   *testing.T
	sh  *harness.Shell
	url string
}

// startRemoteAgent keeps the agent's log and token in the shell's folder.
func startRemoteAgent(t *testing.T, sh *harness.Shell, version string) remoteAgent {
	node := harness.Node(t, "a2a-agent.js", "A2A_VERSION="+version, "TOKEN_FILE="+sh.Write("token", remoteToken))
	log, err := os.Create(sh.Path("agent.log"))
	require.NoError(t, err)
	node.Stdout, node.Stderr = log, t.Output()
	require.NoError(t, node.Start())
	t.Cleanup(func() { _, _ = node.Wait(), log.Close() })
	return remoteAgent{t, sh, sh.Await("agent.log")}
}

func (r remoteAgent) work(capability string, flags ...string) *harness.Guild {
	args := slices.Concat([]string{"work", capability, "--a2a", r.url}, flags)
	return r.sh.With("GUILD_A2A_TOKEN=" + remoteToken).Start(args...).Says("is waiting for")
}

func (r remoteAgent) logs(line string) {
	r.t.Helper()
	harness.Eventually(r.t, "the agent logs "+line, func() bool {
		return strings.Contains(r.sh.Read("agent.log"), line+"\n")
	})
}

func inBothA2AVersions(t *testing.T, test func(t *testing.T, version string)) {
	t.Parallel()
	for _, version := range []string{"1.0", "0.3"} {
		t.Run(version, func(t *testing.T) { test(t, version) })
	}
}

func agentScript(script obj) string {
	text, _ := json.Marshal(script)
	return string(text)
}

func rawPart(name, content string) obj {
	return obj{"filename": name, "raw": base64.StdEncoding.EncodeToString([]byte(content))}
}

func TestARemoteAgentDoesTasks(t *testing.T) {
	inBothA2AVersions(t, func(t *testing.T, version string) {
		h := harness.New(t)
		token := strings.TrimSpace(h.Shell().Run("token"))
		sh := h.ShellWith(token)
		agent := startRemoteAgent(t, sh, version)
		agent.work("a").Says(`"Scripted" at ` + agent.url + "/rpc, in A2A " + version)

		run := sh.Start("run", "a", agentScript(obj{"echo": true, "say": []string{"Reading"}, "artifacts": [][]obj{
			{{"text": "Three po"}, {"text": "ints"}},
			{{"data": obj{"count": 3}}, rawPart("../../notes/a.txt", "First"), rawPart("notes/A.txt", "Second")},
			{{"url": agent.url + "/moved?to=/files/3/any", "filename": "fetched"}, {"url": "s3://bucket/key"}},
		}}), "--file", sh.Write("photo.png", "\xff\x00\x01"), "--file", sh.Write("empty", ""), "--out", "saved")
		assert.Equal(t, "Three points\n\n{\"count\":3}\n\ns3://bucket/key", run.Exits(0).Stdout())
		agent.logs("received image/png text/plain")
		for name, content := range map[string]string{
			"notes/a.txt": "First", "A-2.txt": "Second", "fetched": "xxx", "photo.png": "\xff\x00\x01", "empty": "",
		} {
			assert.FileExists(t, sh.Path("saved/"+name))
			assert.Equal(t, content, sh.Read("saved/"+name), name)
		}

		assert.Equal(t, "At once", sh.Run("run", "a", agentScript(obj{"reply": []obj{{"text": "At once"}}})))
		run = sh.Start("run", "a", agentScript(obj{"say": []string{"One", "Two\nThree"}, "words": "Done"})).Exits(0)
		assert.Equal(t, "Done", run.Stdout())
		assert.Contains(t, run.Stderr(), "  One\n  Two\n  Three\n", "though all came between two looks")
		assert.Equal(t, 1, strings.Count(run.Stderr(), "  One\n"))
		assert.NotContains(t, run.Stderr(), "  Done")

		schema := sh.Write("schema.json", `{"required":["total"]}`)
		script := agentScript(obj{"echo": true, "artifacts": [][]obj{{{"data": obj{"total": 7}}}}})
		assert.JSONEq(t, `{"total":7}`, sh.Run("run", "a", script, "--schema", schema, "--out", "saved"))
		assert.Contains(t, sh.Read("saved/notes.md"), "JSON Schema:\n"+`{"required":["total"]}`, "as it was told")

		assert.Contains(t, sh.Read("agent.log"), remoteToken)
		assert.NotContains(t, sh.Read("agent.log"), token)
	})
}

func TestARemoteAgentsFailureIsToldInItsWords(t *testing.T) {
	inBothA2AVersions(t, func(t *testing.T, version string) {
		h := harness.New(t)
		sh := h.Shell()
		worker := startRemoteAgent(t, sh, version).work("a")
		for state, reason := range map[string]string{
			"failed":         "The agent failed: ",
			"rejected":       "The agent rejected the task: ",
			"canceled":       "The agent's task was cancelled: ",
			"input-required": "The agent asked for more input, which a worker cannot give: ",
			"auth-required":  "The agent asked for authorization, which a worker cannot give: ",
		} {
			script := agentScript(obj{"state": state, "words": "No luck with $TOKEN"})
			sh.Start("run", "a", script, "--attempts", "1").Exits(1).Says(reason + "No luck with [credential]")
		}
		assert.Equal(t, 2, strings.Count(worker.Stderr(), "told to cancel"), "the two that wait for an answer")
		assert.NotContains(t, worker.Stderr(), remoteToken)

		// The SDK takes 100 kB unless it is told otherwise.
		large := sh.Write("large", strings.Repeat("a", 200_000))
		sh.Start("run", "a", "{}", "--file", large, "--attempts", "1").Exits(1).
			Says("The agent did not take the task: HTTP 413")
	})
}

func TestWhateverEndsAnAttemptReachesTheRemoteTask(t *testing.T) {
	inBothA2AVersions(t, func(t *testing.T, version string) {
		h := harness.New(t, shortLease)
		sh := h.Shell()
		agent := startRemoteAgent(t, sh, version)
		worker := agent.work("a")
		hold := func(name string, flags ...string) *harness.Guild {
			script := agentScript(obj{"say": []string{"Holding"}, "hold": name})
			return sh.Start(slices.Concat([]string{"run", "a", script, "--attempts", "1"}, flags)...).Says("  Holding")
		}

		hold("by the poster")
		sh.Run("cancel", "task_1")
		agent.logs("cancelled by the poster")

		hold("by the limit", "--timeout", "4s").Exits(1).Says("time limit of 4s")
		agent.logs("cancelled by the limit")

		run := hold("by the lease")
		worker.Signal(syscall.SIGSTOP)
		run.Exits(1).Says("stopped sending heartbeats")
		worker.Signal(syscall.SIGCONT).Says("The lease ran out")
		agent.logs("cancelled by the lease")

		hold("by Ctrl-C")
		worker.Signal(syscall.SIGINT).Says("Finishing").Signal(syscall.SIGINT).Exits(130)
		agent.logs("cancelled by Ctrl-C")
		assert.Equal(t, "open", sh.JSON("show", "4").Get("state").Str)
	})
}

func TestAWrongAgentOrCredentialIsToldBeforeAnyTaskIsTaken(t *testing.T) {
	inBothA2AVersions(t, func(t *testing.T, version string) {
		h := harness.New(t)
		token := strings.TrimSpace(h.Shell().Run("token"))
		sh := h.ShellWith(token)
		agent := startRemoteAgent(t, sh, version)
		sh.Run("run", "a", agentScript(obj{"words": "Done"}), "--no-wait", "--attempts", "1")
		down := harness.NewCable(t, "tcp", strings.TrimPrefix(agent.url, "http://"))
		down.Unplug()
		for _, c := range []struct{ url, token, problem string }{
			{agent.url, "", "the agent wants a credential"},
			{agent.url, "a-wrong-secret", "the agent refused the credential in GUILD_A2A_TOKEN (HTTP 401"},
			{agent.url, token, "holds this worker's Guildhall token"},
			{agent.url, "two\nlines", "must be one line"},
			{agent.url + "/typo", remoteToken, "no A2A agent card was found"},
			{down.Address, remoteToken, "that the agent is running"},
		} {
			worker := sh.With("GUILD_A2A_TOKEN="+c.token).Start("work", "a", "--a2a", c.url).Exits(1).Says(c.problem)
			if c.token != "" {
				assert.NotContains(t, worker.Stderr(), c.token)
			}
		}
		assert.Zero(t, sh.JSON("show", "1").Get("attempt").Int())

		agent.url += "/rpc"
		worker := agent.work("a")
		assert.Equal(t, "Done", sh.Run("wait", "1"))
		sh.Write("token", "changed")
		sh.Run("run", "a", "{}", "--no-wait", "--attempts", "1")
		worker.Exits(1).Says("the agent refused the credential")
		assert.Equal(t, "open", sh.JSON("show", "2").Get("state").Str, "though it had only one attempt")
	})
}

func TestWhatARemoteAgentDeliversIsBounded(t *testing.T) {
	h := harness.New(t, func(c *app.Config) { c.MaxFileSize = 20 << 20 })
	sh := h.Shell()
	agent := startRemoteAgent(t, sh, "1.0")
	agent.work("a")
	run := func(parts ...obj) *harness.Guild {
		return sh.Start("run", "a", agentScript(obj{"artifacts": [][]obj{parts}}), "--attempts", "1")
	}
	run(obj{"url": agent.url + "/files/21000000/big"}).Exits(1).Says("big has more than the 20971520 bytes")
	run(slices.Repeat([]obj{rawPart("a", "A")}, 101)...).Exits(1).Says("more than the 100 files")
	missing := run(obj{"url": agent.url + "/gone?signature=hunter2"}).Exits(1).Says("Could not fetch gone", "HTTP 404")
	assert.NotContains(t, missing.Stderr(), "hunter2")
	assert.Equal(t, "a\x00b", run(obj{"text": "a\x00b"}).Exits(0).Stdout())

	neighbour := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {
		t.Error("the worker read a private address that is not the agent's")
	}))
	defer neighbour.Close()
	for _, link := range []string{neighbour.URL + "/a", agent.url + "/moved?to=" + neighbour.URL} {
		assert.Equal(t, link, run(obj{"url": link}).Exits(0).Says("delivered as a link").Stdout())
	}

	half := strings.Repeat("a", 17<<20)
	sh.Start("run", "a", "{}", "--file", sh.Write("1", half), "--file", sh.Write("2", half), "--attempts", "1").
		Exits(1).Says("more than the 32 MB")
	awaitNoFolders(t, sh)
}

func TestAStrangerIsNeverSentARemoteAgentsAsides(t *testing.T) {
	h := harness.New(t)
	sh, stranger := h.Shell(), h.NewAgent()
	say := []string{"my key is hunter2"}
	failure := obj{"say": say, "state": "failed", "words": "It was hunter3"}
	failing := stranger.NewTask(obj{"specMd": agentScript(failure)})
	passing := stranger.NewTask(obj{"specMd": agentScript(obj{"say": say, "words": "Done"})})
	startRemoteAgent(t, sh, "1.0").work("summarize", "--public").Says(failing+": my key is hunter2", "It was hunter3")
	stranger.AwaitState(passing, "delivered").Has("task.resultMd", "Done")
	stranger.Task(failing).Has("task.lastFailure", "The agent could not do the task")
	for _, task := range []string{failing, passing} {
		stranger.Get("/api/tasks/"+task+"/progress").Has("lines", []string{})
	}
}
