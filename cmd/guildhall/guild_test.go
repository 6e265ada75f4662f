package main

import (
	"os"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/e2e/harness"
)

func TestTheReadmesFirstCommandsGiveItsResult(t *testing.T) {
	t.Parallel()
	readme, err := os.ReadFile("../../README.md")
	require.NoError(t, err)
	const opening = `(?m)^bin/guild (work \w+ -- [^#\n]+).*\n^bin/guild (run \w+) '([^']+)' +# (.+)$`
	shown := regexp.MustCompile(opening).FindStringSubmatch(string(readme))
	require.NotNil(t, shown)

	// With the data folder where it is by default.
	sh := harness.NewShell(t)
	serve(t, sh.Path(".local/share/guildhall"))
	sh = sh.With("XDG_DATA_HOME=" + sh.Path(".local/share"))
	sh.Start(strings.Fields(shown[1])...)
	assert.Equal(t, shown[4], sh.Run(append(strings.Fields(shown[2]), shown[3])...))
}

func TestWorkRidesOutAServerThatIsKilledOrRestarted(t *testing.T) {
	t.Parallel()
	data := t.TempDir()
	server := serve(t, data, "--minute", "2s")
	address := strings.TrimSuffix(strings.TrimPrefix(server.shown("API"), "http://"), "/api")
	sh := harness.NewShell(t, "GUILDHALL_DATA="+data)
	const script = `task=$HOME/$GUILD_TASK_ID; echo ran >> "$task"; until [ -e "$task.go" ]; do sleep 0.05; done
		echo "Said while it was down" >&2; cp in/a out/b; echo "attempt $GUILD_ATTEMPT"; echo x > "$task.done"`
	worker := sh.Work("slow", script, "--jobs", "2")

	for i, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGTERM} {
		finishes, runsOn := []string{"task_1", "task_3"}[i], []string{"task_2", "task_4"}[i]
		// The first one's time limit passes while the server is down, though its program kept to it.
		const limit = 8 * time.Second
		file := sh.Write("a", finishes)
		first := sh.Start("run", "slow", "One", "--file", file, "--out", finishes+".out", "--timeout", limit.String())
		sh.Await(finishes)
		limitPasses := time.Now().Add(limit)
		second := sh.Start("run", "slow", "Two", "--file", file)
		sh.Await(runsOn)

		require.NoError(t, server.cmd.Process.Signal(signal))
		server.exitCode()
		sh.Write(finishes+".go", "")
		sh.Await(finishes + ".done")
		first.Says("does not answer")
		harness.Eventually(t, "the lease and the limit have passed", func() bool {
			return time.Now().After(limitPasses)
		})

		server = serve(t, data, "--minute", "2s", "--listen", address)
		assert.Equal(t, "attempt 1\n", first.Exits(0).Says("Said while it was down").Stdout())
		assert.Equal(t, finishes, sh.Read(finishes+".out/b"))
		sh.Write(runsOn+".go", "")
		assert.Equal(t, "attempt 1\n", second.Exits(0).Stdout())
		assert.Equal(t, "ran\nran\n", sh.Read(finishes)+sh.Read(runsOn))
	}
	assert.NotContains(t, worker.Stderr(), "The lease ran out")
}
