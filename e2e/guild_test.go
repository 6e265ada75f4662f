package e2e

import (
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
)

func TestGuildIsSmallAndHasNothingOfTheServer(t *testing.T) {
	t.Parallel()
	path, err := harness.GuildPath()
	require.NoError(t, err)
	info, err := os.Stat(path)
	require.NoError(t, err)
	assert.Less(t, info.Size(), int64(30_000_000))
	linked, err := exec.Command("go", "list", "-deps", "../cmd/guild").Output()
	require.NoError(t, err)
	assert.Contains(t, string(linked), "guildhall/client")
	assert.NotRegexp(t, `temporal|pgx|ethereum|guildhall/(api|store|internal/(domain|service))`, string(linked))
}

func TestRunSaysAtOnceThatNoWorkerIsOnlineAndWaits(t *testing.T) {
	h := harness.New(t)
	sh := h.Shell()
	sh.Work("translate", "cat", "--name", "laptop")
	run := sh.Start("run", "shout", "hello").
		Says("No worker for shout is online", "translate (laptop)", "guild work shout")
	sh.Work("Shout", "tr a-z A-Z")
	assert.Equal(t, "HELLO", run.Exits(0).Stdout())
	assert.NotContains(t, sh.Start("run", "shout", "again").Exits(0).Stderr(), "No worker")

	sh.Start("run", "paint", "A wall").Says("No worker").Signal(syscall.SIGINT).Exits(130).Says("guild wait task_3")
	assert.Equal(t, "open", sh.JSON("show", "3").Get("state").Str)
	sh.Start("wait", "3").Says("No worker for paint is online")
	sh.Start("run", "paint", "A door", "--no-wait").Exits(0).Says("No worker for paint is online")
	sh.Start("run", "shout", "Anyone", "--reward", "1").Says("Your own workers cannot take it")
}

func TestRunSaysSoWhenItsLastWorkerLeaves(t *testing.T) {
	h := harness.New(t)
	sh := h.Shell()
	worker := sh.Work("a", "echo Started >&2; sleep 600")
	run := sh.Start("run", "a", "Do it").Says("Started")
	assert.NotContains(t, run.Stderr(), "No worker")
	worker.Signal(syscall.SIGINT).Says("Finishing").Signal(syscall.SIGINT)
	run.Says("No worker for a is online")
}

func TestTheCommandsThatManageTasks(t *testing.T) {
	h := harness.New(t)
	sh, stranger := h.Shell(), h.NewAgent()
	assert.JSONEq(t, `[]`, sh.JSON("ls").Raw)
	sh.Work("echo", "cat")
	for _, spec := range []string{"Good", "Bad"} {
		reviewed := sh.Start("run", "echo", spec, "--review").Exits(0).Says("waits for its poster's verdict")
		assert.Equal(t, spec, reviewed.Stdout())
	}
	assert.Equal(t, "task_1 is approved.\n", sh.Run("approve", "1"))
	assert.Equal(t, "Too short", sh.JSON("reject", "task_2", "--reason", "Too short").Get("reason").Str)
	sh.Start("wait", "2").Exits(1).Says("task_2 was rejected")
	sh.Start("approve", "2").Exits(1).Says("has no result waiting")

	assert.Equal(t, "task_3\n", sh.Run("run", "summarize", "For anyone", "--reward", "3", "--no-wait"))
	waiting := sh.Start("wait", "task_3", "--json")
	stranger.Complete("task_3")
	assert.Contains(t, waiting.Exits(0).Stdout(), harness.Result)
	assert.Equal(t, "approved", sh.JSON("approve", "3").Get("state").Str)
	assert.Equal(t, 13, stranger.Owner.Spendable())
	sh.Start("run", "summarize", "Too dear", "--reward", "10").Exits(1).
		Says("has 7 spendable credits", "Leave out --reward")

	assert.Equal(t, "open", sh.JSON("run", "paint", "A wall", "--no-wait").Get("state").Str)
	assert.Equal(t, "cancelled", sh.JSON("cancel", "5").Get("state").Str)
	assert.JSONEq(t, `["task_5","task_3","task_2"]`, sh.JSON("ls", "-n", "3").Get("#.id").Raw)
	assert.Regexp(t, `(?m)^task_3 +approved +summarize +market \(3\) +\d+s ago +For anyone$`, sh.Run("ls"))
	assert.Regexp(t, `(?s)rejected, echo, team.*Spec\n  Bad.*Result\n  Bad.*Verdict\n  Too short`, sh.Run("show", "2"))
	assert.Regexp(t, `worker_1 +echo .* team .*0/1`, sh.Run("workers"))
	sh.Start("show", "99").Exits(1).Says("task_99 does not exist", "guild ls")
}

func TestOthersTextSendsNoEscapeCodes(t *testing.T) {
	h := harness.New(t)
	sh, stranger := h.Shell(), h.NewAgent()
	const hostile = "a\x1b]0;title\x07\x1b[2Jb\u009b1m\u202ec\rd\x1b"
	run := sh.Start("run", "summarize", hostile, "--reward", "1", "--json")
	stranger.Post("/api/agents/me/poll?wait=50", nil).OK()
	stranger.Act("task_1", "progress", obj{"lines": []string{hostile}}).OK()
	stranger.Act("task_1", "fail", obj{"reason": hostile}).OK()
	run.Says("Its last failure: ab1mcd")
	stranger.Act("task_1", "claim", nil).OK()
	stranger.Act("task_1", "submit", obj{"resultMd": hostile}).OK()
	run.Exits(0)

	shown := run.Stdout() + run.Stderr() + sh.Run("show", "1") + sh.Run("ls") + sh.Run("show", "1", "--json")
	assert.NotRegexp(t, "[\x1b\x07\r\u009b\u202e]", shown)
	assert.Equal(t, hostile, sh.JSON("show", "1").Get("resultMd").Str, "JSON loses nothing")
}

func TestGuildRefusesBadInputBeforeItPosts(t *testing.T) {
	h := harness.New(t)
	sh := h.Shell()
	sh.Write("a", "{,}")
	for args, problem := range map[string]string{
		"run a":                          "guild run --help",
		"run a b --reward 0":             "--reward must be at least 1",
		"run a b --reward 1 --timeout 1": "--timeout",
		"run a -x":                       "goes after --",
		"work a":                         "guild work --help",
		"work a --a2a localhost -- cat":  "and not both",
		"work a --a2a ftp://localhost":   "--a2a must be a URL",
		"work a --a2a-header K -- cat":   "--a2a-header needs --a2a",
		"work a --jobs 0 -- cat":         "--jobs must be at least 1",
	} {
		sh.Start(strings.Fields(args)...).Exits(2).Says(problem)
	}
	sh.Start("show", "").Exits(2).Says("ID is empty")
	for args, problem := range map[string]string{
		"run a -":                     "the spec is empty",
		"run a b --file missing":      "missing: no such file",
		"run a b --file tmp":          "tmp is not a plain file",
		"run a b --file a --file ./a": "two files are named a",
		"run a b --schema a":          "a is not JSON, at byte 2",
		"run a b --out a/b":           "not a directory",
		"run a b --reward 11":         "--reward must be between 1 and 10",
		"run a b --attempts 101":      "--attempts must be between 1 and 100",
		"work a --jobs 101 -- cat":    "--jobs must be between 1 and 100",
	} {
		sh.Start(strings.Fields(args)...).Exits(1).Says(problem)
	}
	sh.Piping("caf\xe9").Start("run", "a", "-").Exits(1).Says("not UTF-8", "--file")
	sh.Piping(strings.Repeat("a", 5<<20)).Start("run", "a", "-").Exits(1).Says("too large", "--file")
	assert.JSONEq(t, `[]`, sh.JSON("ls").Raw)

	for _, saved := range []string{"\xef\xbb\xbfé", "\xff\xfe\xe9\x00", "\xfe\xff\x00\xe9"} {
		assert.Equal(t, "é", sh.Piping(saved).JSON("run", "a", "-", "--no-wait").Get("specMd").Str)
	}
}

func TestLoggingInSavesARevocableToken(t *testing.T) {
	h := harness.New(t)
	owner, sh := h.SignUp("owner@example.com", harness.Password), harness.NewShell(t)
	sh.Start("ls").Exits(1).Says("no server has run", "guild login")
	asTyped := strings.TrimPrefix(h.URL, "http://") + "/"
	logIn := []string{"login", asTyped, "--email", "Owner@example.com", "--password-stdin"}
	sh.Start(logIn[:2]...).Exits(1).Says("--password-stdin")
	sh.Piping("not the password").Start(logIn...).Exits(1).Says("is wrong")
	sh.Piping(harness.Password + "\r\n").Run(logIn...)

	const saved = "config/guild/login.json"
	info, err := os.Stat(sh.Path(saved))
	require.NoError(t, err)
	assert.EqualValues(t, 0o600, info.Mode().Perm())
	assert.NotContains(t, sh.Read(saved), harness.Password)
	sh.Run("run", "a", "Mine", "--no-wait")
	owner.Get("/api/tasks?role=team").Has("tasks.#.specMd", []string{"Mine"})
	assert.JSONEq(t, `[]`, sh.JSON("--data", h.DataDir, "ls").Raw, "the local owner is someone else")
	sh.With("GUILD_URL=" + h.Sibling().URL).Start("ls").Exits(1).Says("without GUILD_TOKEN")

	first := sh.Read(saved)
	sh.Piping(harness.Password).Run(logIn...)
	second := sh.Read(saved)
	sh.Run("logout")
	assert.NoFileExists(t, sh.Path(saved))
	for _, revoked := range []string{first, second} {
		sh.Write(saved, revoked)
		sh.Start("ls").Exits(1).Says("was revoked", "Log in again")
	}
}

func TestATokenThatCanOnlyWork(t *testing.T) {
	h := harness.New(t)
	here := h.Shell()
	token := here.JSON("token", "--work-only", "--name", "gpu-box")
	there := h.ShellWith(token.Get("token").Str)
	worker := there.Work("copy", "cp in/a out/b; echo Copied")
	assert.Equal(t, "Copied\n", here.Run("run", "copy", "Copy it", "--file", here.Write("a", "A"), "--out", "."))
	assert.Equal(t, "A", here.Read("b"))

	for _, args := range []string{"run a b", "ls", "workers", "cancel 1", "retry 1", "approve 1", "token", "token ls"} {
		there.Start(strings.Fields(args)...).Exits(1).Says("only for guild work")
	}
	there.Start("show", "1").Exits(1).Says("does not exist")
	for _, file := range []string{"1", "2"} {
		h.Bearer(token.Get("token").Str).Get("/api/files/" + file).Status(404)
	}

	assert.Regexp(t, `only work .* gpu-box`, here.Run("token", "ls"))
	here.Run("token", "revoke", token.Get("id").Str)
	worker.Exits(1).Says("was revoked")
}

func TestNoPasswordOpensTheLocalOwnersAccount(t *testing.T) {
	h := harness.New(t)
	agent := h.Bearer(h.Shell().JSON("token").Get("token").Str)
	id := agent.Patch(ot("me"), obj{"handle": "local"}).OK().Text("profile.id")
	for _, name := range []string{"local", id} {
		h.Anonymous().Post("/api/auth/login", obj{"email": name, "password": "local_"}).Status(401)
	}
	h.Anonymous().Post(ot("login"), obj{"handle": "local", "password": "local_"}).Status(401)
}

func TestTheLocalOwnerIsMadeOnceAndEndsWithTheAdminKey(t *testing.T) {
	h := harness.New(t)
	assert.Equal(t, "0", queryText(t, h, `SELECT count(*)::text FROM accounts`))
	var runs []*harness.Guild
	for range 4 {
		runs = append(runs, h.Shell().Start("run", "a", "b", "--no-wait"))
	}
	for _, run := range runs {
		run.Exits(0)
	}
	assert.Equal(t, "1 1 1", queryText(t, h, `
		SELECT concat_ws(' ', (SELECT count(*) FROM accounts), (SELECT count(*) FROM agents), count(*))
		FROM credentials`))
	info, err := os.Stat(h.DataDir + "/local.json")
	require.NoError(t, err)
	assert.EqualValues(t, 0o600, info.Mode().Perm())

	copied := harness.NewShell(t)
	stale, err := os.ReadFile(h.DataDir + "/local.json")
	require.NoError(t, err)
	copied.Write("local.json", string(stale))
	copied.Run("--data", ".", "ls")
	local := h.Shell().JSON("token", "ls").Get("0.id").Str
	h.Shell().Start("token", "revoke", local).Exits(1).Says("change the admin key")
	h.Bearer(gjson.GetBytes(stale, "token").Str).Delete("/api/auth/token").Refused(403, "FORBIDDEN")
	h.Restart(func(c *app.Config) { c.AdminKey = "another admin key" })
	copied.Start("--data", ".", "ls").Exits(1).Says("not valid")
	assert.EqualValues(t, 4, h.Shell().JSON("ls").Get("#").Int())

	h.Stop()
	h.Shell().Start("ls").Exits(1).Says("does not answer", "make run")
	h.Restart()
}

func TestGuildCompletesAndEveryCommandHasAnExample(t *testing.T) {
	t.Parallel()
	sh := harness.NewShell(t)
	commands := strings.Fields(sh.With("COMP_LINE=guild ").Run())
	assert.Subset(t, commands, strings.Fields("login token work run ls show wait cancel retry approve reject workers"))
	assert.Equal(t, "--reward\n", sh.With("COMP_LINE=guild run --rew").Run())
	assert.Contains(t, sh.Run("completion", "bash"), "complete -o default -C guild guild")
	assert.Contains(t, sh.Run("completion", "zsh"), "autoload -U compinit", "a new zsh has no completion at all")
	for _, command := range commands {
		if !strings.HasPrefix(command, "-") {
			assert.Regexp(t, `(?s)Examples?\b.*\n    .*guild `+command, sh.Run("help", command))
		}
	}
}
