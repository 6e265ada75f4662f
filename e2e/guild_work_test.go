package e2e

import (
	"crypto/rand"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
)

// awaitGo is the part of a script that goes on once the test makes the file go in its home.
const awaitGo = `until [ -e "$HOME/go" ]; do sleep 0.05; done; `

func awaitDeath(t *testing.T, pid string) {
	t.Helper()
	number, err := strconv.Atoi(pid)
	require.NoError(t, err)
	harness.Eventually(t, "process "+pid+" has ended", func() bool {
		// In a container, nothing may reap an orphan.
		stat, _ := os.ReadFile("/proc/" + pid + "/stat")
		return syscall.Kill(number, 0) != nil || strings.Contains(string(stat), ") Z ")
	})
}

func TestAProgramGetsItsTaskAndNothingElse(t *testing.T) {
	h := harness.New(t)
	here := h.Shell()
	token := strings.TrimSpace(here.Run("token"))
	there := h.ShellWith(token).With("COPY=Bearer "+token, "GUILDHALL_ADMIN_KEY="+h.AdminKey, "OWN=kept")
	there.Write("tool", "#!/bin/sh\n"+
		`printf '%s|' "$@"; ls -A . in out; cat in/a.txt -; env; mkdir out/sub; echo made > out/sub/b`)
	worker := there.Start("work", "probe", "--", "./tool", "--jobs", "$HOME; a,b", "", "tool").Says("is waiting for")
	worker.Says("there is no tool. You may mean " + there.Path("tool"))

	spec := "$(touch pwned) `id`\r\nété\n"
	stdout := here.Piping(spec).
		Run("run", "probe", "-", "--file", here.Write("a.txt", "A file\n"), "--out", "saved/here")
	assert.Contains(t, stdout, "--jobs|$HOME; a,b||tool|.:\nin\nout\n\nin:\na.txt\n\nout:\nA file\n"+spec)
	for _, variable := range []string{"GUILD_TASK_ID=task_1\n", "GUILD_ATTEMPT=1\n", "OWN=kept\n"} {
		assert.Contains(t, stdout, variable)
	}
	for _, secret := range []string{token, h.AdminKey, "GUILD_URL"} {
		assert.NotContains(t, stdout, secret)
	}
	assert.Equal(t, "made\n", here.Read("saved/here/sub/b"))
	left, err := os.ReadDir(there.Path("tmp"))
	require.NoError(t, err)
	assert.Empty(t, left, "its folder is removed")
}

func TestAMissingProgramIsReportedBeforeAnyTaskIsTaken(t *testing.T) {
	h := harness.New(t)
	sh := h.Shell()
	sh.Run("run", "a", "Do it", "--no-wait")
	require.NoError(t, os.WriteFile(sh.Path("notes"), nil, 0o600))
	for program, problem := range map[string]string{
		"no-such-program": "was not found", "./notes": "chmod +x", "notes": "write ./notes",
		"wc -l": "no shell is used",
	} {
		sh.Start("work", "a", "--", program).Exits(1).Says(problem)
	}
	sh.Write("script", "#!/bin/sh\r\necho hello\r\n")
	sh.Start("work", "a", "--", "./script").Exits(1).Says("Windows line endings")
	assert.Zero(t, sh.JSON("show", "1").Get("attempt").Int())
}

func TestEveryKindOfOutputHasASensibleOutcome(t *testing.T) {
	h := harness.New(t, func(c *app.Config) { c.MaxFileSize = 4 << 20 })
	sh := h.Shell()
	sh.Work("eval", `read -r script; eval "$script"`, "--jobs", "4")
	binary := make([]byte, 1000)
	_, _ = rand.Read(binary)
	sh.Write("binary", "\xff"+string(binary))
	for script, want := range map[string]string{
		`true`:                                  "",
		`printf ' \n'`:                          " \n",
		`printf '\033[31m<&>'`:                  "\x1b[31m<&>",
		`cat "$HOME/binary"; touch out/stdout`:  sh.Read("binary"),
		`printf 'a\0b'`:                         "a\x00b",
		`head -c 3000000 /dev/zero | tr '\0' a`: strings.Repeat("a", 3_000_000),
		// It fits in a request as text, but not as JSON.
		`head -c 900000 /dev/zero | tr '\0' '"'`: strings.Repeat(`"`, 900_000),
		`sleep 600 & echo $! > "$HOME/child"`:    "",
		// The rest of its stdin is far more than a pipe holds.
		"echo unread\n" + strings.Repeat("a", 900_000): "unread\n",
		`yes | head -n 100000 >&2; echo chatty`:        "chatty\n",
	} {
		assert.Equal(t, checksum(want), checksum(sh.Piping(script+"\n").Run("run", "eval", "-")), "%.50s", script)
	}
	awaitDeath(t, sh.Await("child"))

	for script, reason := range map[string]string{
		`yes`:                           "wrote more than the 4194304 bytes",
		`kill -9 $$`:                    "was ended by signal: killed",
		`ln -s "$HOME/binary" out/link`: "out/link is not a plain file",
		`rmdir out; ln -s "$HOME" out`:  "escapes",
		`mkfifo out/pipe`:               "out/pipe is not a plain file",
		`cd out; seq 101 | xargs touch`: "more than 100 files",
		`truncate -s 5M out/big`:        "big has more than the 4194304 bytes",
		`touch 'out/a\b'`:               "could not upload",

		`printf '\0'; cd out; seq 100 | xargs touch`: "out/ has all the 100 files",
	} {
		run := sh.Piping(script+"\n").Start("run", "eval", "-", "--attempts", "1").Exits(1).Says(reason)
		assert.Empty(t, run.Stdout())
	}
}

func TestAFailureIsRetriedAndThenShownWithItsStderr(t *testing.T) {
	h := harness.New(t)
	sh := h.Shell()
	sh.Work("flaky", `[ "$GUILD_ATTEMPT" -gt 3 ] || { echo "No luck on $GUILD_ATTEMPT" >&2; exit 3; }
		echo "$GUILD_LAST_FAILURE"`)
	run := sh.Start("run", "flaky", "Try it").Exits(1).Says("  No luck on 1", "  No luck on 2")
	assert.True(t, strings.HasSuffix(run.Stderr(), "The program exited with status 3\nNo luck on 3\n"), run.Stderr())
	assert.Empty(t, run.Stdout())

	assert.Equal(t, "open", sh.JSON("retry", "task_1").Get("state").Str)
	assert.Equal(t, "The program exited with status 3\nNo luck on 3\n", sh.Run("wait", "task_1"))
}

func TestAProgramIsToldHowItMissedTheSchema(t *testing.T) {
	h := harness.New(t)
	sh := h.Shell()
	sh.Work("extract", `echo "$GUILD_LAST_FAILURE $GUILD_RESULT_SCHEMA" > "$HOME/told"
		echo "{\"try$GUILD_ATTEMPT\":1}"`)
	schema := sh.Write("schema.json", "\uFEFF{\r\n\"required\": [\"try2\"]\r\n}")
	assert.JSONEq(t, `{"try2":1}`, sh.Run("run", "extract", "The total", "--schema", schema))
	assert.Equal(t, `The result does not match the resultSchema: missing property 'try2' {"required":["try2"]}`,
		sh.Await("told"))

	sh.Work("binary", `printf '\0'`)
	sh.Start("run", "binary", "The total", "--schema", schema, "--attempts", "1").Exits(1).
		Says("is not text, so it cannot match the result schema")
}

func TestProgressIsLiveAndCancellingStopsTheProgram(t *testing.T) {
	h := harness.New(t)
	sh := h.Shell()
	worker := sh.Work("slow", `sleep 600 & echo $! > "$HOME/$GUILD_TASK_ID"; printf '10%%\r20%%\r' >&2; wait`)
	run := sh.Start("run", "slow", "Take your time").Says("  10%\n  20%")
	sh.Run("cancel", "task_1")
	run.Exits(1).Says("task_1 was cancelled")
	awaitDeath(t, sh.Await("task_1"))

	sh.Start("run", "slow", "Hurry", "--timeout", "2s", "--attempts", "1").Exits(1).Says("time limit of 2s")
	awaitDeath(t, sh.Await("task_2"))
	worker.Says("task_1: stopped", "task_2: stopped")
}

func TestJobsRunAtOnceAndNoMore(t *testing.T) {
	h := harness.New(t)
	sh := h.Shell()
	for i := range 8 {
		sh.Run("run", "wide", fmt.Sprint(i), "--no-wait")
	}
	sh.Work("wide", `echo "$GUILD_TASK_ID" >> "$HOME/ran"; `+awaitGo+`cat`, "--jobs", "3")
	harness.Eventually(t, "three run", func() bool { return len(strings.Fields(sh.Read("ran"))) == 3 })
	assert.EqualValues(t, 3, sh.JSON("workers").Get("0.taskIds.#").Int())
	sh.Write("go", "")
	for i := range 8 {
		assert.Equal(t, fmt.Sprint(i), sh.Run("wait", fmt.Sprint(i+1)))
	}
	assert.Len(t, strings.Fields(sh.Read("ran")), 8)
}

func TestCtrlCFinishesTheWorkAndASecondGivesItBack(t *testing.T) {
	h := harness.New(t)
	sh := h.Shell()
	const script = `echo $$ > "$HOME/$GUILD_TASK_ID.$GUILD_ATTEMPT"; ` + awaitGo + `echo done`
	sh.Run("run", "slow", "One", "--no-wait", "--attempts", "1")
	sh.Run("run", "slow", "Two", "--no-wait")

	impatient := sh.Work("slow", script)
	program := sh.Await("task_1.1")
	impatient.Signal(syscall.SIGINT).Says("Finishing").Signal(syscall.SIGINT).Exits(130)
	awaitDeath(t, program)
	assert.Equal(t, "open", sh.JSON("show", "1").Get("state").Str, "though it had only one attempt")

	patient := sh.Work("slow", script)
	sh.Await("task_1.2")
	patient.Signal(syscall.SIGINT).Says("Finishing")
	sh.Write("go", "")
	patient.Exits(0)
	assert.JSONEq(t, `["open","approved"]`, sh.JSON("ls").Get("#.state").Raw)
	assert.JSONEq(t, `[]`, sh.JSON("workers").Raw)
}

func TestTheTaskOfAKilledWorkerIsRescued(t *testing.T) {
	h := harness.New(t, shortLease)
	sh := h.Shell()
	doomed := sh.Work("a", `sleep 600 & echo $! > "$HOME/child"; echo $$ > "$HOME/pid"; wait`)
	run := sh.Start("run", "a", "Do it")
	program := sh.Await("pid")
	doomed.Signal(syscall.SIGKILL)
	sh.Work("a", `echo "attempt $GUILD_ATTEMPT"`)
	assert.Equal(t, "attempt 2\n", run.Exits(0).Stdout())
	awaitDeath(t, program)
	awaitDeath(t, sh.Await("child"))
	awaitNoFolders(t, sh)
}

func awaitNoFolders(t *testing.T, sh *harness.Shell) {
	t.Helper()
	harness.Eventually(t, "the tasks' folders are removed", func() bool {
		left, err := os.ReadDir(sh.Path("tmp"))
		return err == nil && len(left) == 0
	})
}

func TestAWorkerThatIsKilledWhileItUploadsLeavesNoFolder(t *testing.T) {
	h := harness.New(t)
	sh := h.Shell()
	breakStorage(t, h)
	sh.Run("run", "a", "Do it", "--no-wait")
	sh.Work("a", "echo made > out/a").Says("file storage is failing").Signal(syscall.SIGKILL)
	awaitNoFolders(t, sh)
}

func TestAChildInAProcessGroupOfItsOwnIsStoppedToo(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux finds such children")
	}
	harness.Need(t, "pkill")
	h := harness.New(t)
	sh := h.Shell()
	worker := sh.Work("a", `timeout 600 sh -c 'echo $$ > "$HOME/$GUILD_TASK_ID"; exec sleep 600' & wait`)
	sh.Run("run", "a", "Cancelled", "--no-wait")
	child := sh.Await("task_1")
	sh.Run("cancel", "1")
	awaitDeath(t, child)

	sh.Run("run", "a", "Killed", "--no-wait")
	child = sh.Await("task_2")
	worker.Signal(syscall.SIGKILL)
	awaitDeath(t, child)
}

func TestAPublicWorkerThatIsStartedAgainTakesTheTaskItGaveBack(t *testing.T) {
	h := harness.New(t)
	sh, stranger := h.Shell(), h.NewAgent()
	task := stranger.NewTask()
	first := sh.Work("summarize", `echo x > "$HOME/started"; sleep 600`, "--public")
	sh.Await("started")
	first.Signal(syscall.SIGINT).Says("Finishing").Signal(syscall.SIGINT).Exits(130)
	sh.Work("summarize", "echo done", "--public")
	stranger.AwaitState(task, "delivered")
}

func TestAWorkerThatWasFrozenStartsAfresh(t *testing.T) {
	h := harness.New(t, shortLease)
	sh := h.Shell()
	worker := sh.Work("a", `echo x > "$HOME/$GUILD_ATTEMPT"; `+awaitGo+`echo "attempt $GUILD_ATTEMPT"`)
	run := sh.Start("run", "a", "Do it")
	sh.Await("1")
	worker.Signal(syscall.SIGSTOP)
	sh.Write("go", "")
	run.Says("Its worker stopped sending heartbeats")
	worker.Signal(syscall.SIGCONT).Says("The lease ran out")
	assert.Equal(t, "attempt 2\n", run.Exits(0).Stdout())
}

func TestAStrangerIsNeverSentStderr(t *testing.T) {
	h := harness.New(t)
	sh, stranger := h.Shell(), h.NewAgent()
	const script = `echo "my key is hunter2" >&2; read -r status; echo done; exit "$status"`
	failing, passing := stranger.NewTask(obj{"specMd": "3\n"}), stranger.NewTask(obj{"specMd": "0\n"})
	sh.Work("summarize", script)
	sh.Run("run", "summarize", "0")
	stranger.Task(failing).Has("task.state", "open").Lacks("task.attempt")

	sh.Work("summarize", script, "--public").Says(failing + ": my key is hunter2")
	stranger.AwaitState(passing, "delivered").Has("task.resultMd", "done\n")
	stranger.Task(failing).Has("task.lastFailure", "The program exited with status 3")
	for _, task := range []string{failing, passing} {
		stranger.Get("/api/tasks/"+task+"/progress").Has("lines", []string{})
	}
	assert.Regexp(t, `(?s)strangers.*no\s+sandbox`, sh.Run("work", "--help"))
}

func TestAResultsFilesStayInTheirFolder(t *testing.T) {
	h := harness.New(t)
	sh := h.Shell()
	sh.Work("a", `mkdir out/link; echo new > out/link/file`)
	outside := t.TempDir()
	require.NoError(t, os.Mkdir(sh.Path("saved"), 0o700))
	require.NoError(t, os.Symlink(outside, sh.Path("saved/link")))
	sh.Start("run", "a", "Do it", "--out", "saved").Exits(1).Says("could not save link/file")
	assert.NoFileExists(t, filepath.Join(outside, "file"))
	sh.Start("wait", "1").Exits(0).Says("guild wait task_1 --out DIR")
}
