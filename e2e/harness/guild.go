package harness

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"
)

// GuildPath builds the real program, once for all tests, where `make build` puts it.
var GuildPath = sync.OnceValues(func() (string, error) {
	module, err := exec.Command("go", "env", "GOMOD").Output()
	if err != nil {
		return "", err
	}
	root := filepath.Dir(strings.TrimSpace(string(module)))
	// Go's test cache knows only of the files that a test opens.
	sources, _ := filepath.Glob(filepath.Join(root, "cmd", "guild", "*", "*.go"))
	for _, dir := range []string{"cmd/guild", "cmd/guild/internal/*", "client"} {
		more, _ := filepath.Glob(filepath.Join(root, dir, "*.go"))
		sources = append(sources, more...)
	}
	for _, source := range sources {
		_, _ = os.Stat(source)
	}
	build := exec.Command("go", "build", "-ldflags=-w", "-o", "bin/", "./cmd/guild")
	build.Dir = root
	if output, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("%w: %s", err, output)
	}
	return filepath.Join(root, "bin", "guild"), nil
})

// Shell is someone who runs guild, with a home and a working folder of their own.
type Shell struct {
	// Dir is both.
	Dir   string
	t     *testing.T
	env   []string
	stdin string
}

// NewShell has the given variables, as NAME=value, and none that would lead guild to another server.
func NewShell(t *testing.T, variables ...string) *Shell {
	dir := t.TempDir()
	require.NoError(t, os.Mkdir(filepath.Join(dir, "tmp"), 0o700))
	env := []string{
		"PATH=" + os.Getenv("PATH"), "HOME=" + dir, "TMPDIR=" + dir + "/tmp", "XDG_CONFIG_HOME=" + dir + "/config",
	}
	return &Shell{Dir: dir, t: t, env: append(env, variables...)}
}

// Shell returns one on the Hall's own machine.
func (h *Hall) Shell() *Shell { return NewShell(h.t, "GUILDHALL_DATA="+h.DataDir) }

// ShellWith returns one on another machine, that has a token.
func (h *Hall) ShellWith(token string) *Shell {
	return NewShell(h.t, "GUILD_URL="+h.URL, "GUILD_TOKEN="+token)
}

// With returns a copy with more variables.
func (s Shell) With(variables ...string) *Shell {
	s.env = slices.Concat(s.env, variables)
	return &s
}

// Piping returns a copy that gives guild a stdin.
func (s Shell) Piping(stdin string) *Shell {
	s.stdin = stdin
	return &s
}

// Path returns that of a file in the shell's folder.
func (s *Shell) Path(name string) string { return filepath.Join(s.Dir, name) }

// Write makes a file that can also be run, and returns its path.
func (s *Shell) Write(name, content string) string {
	s.t.Helper()
	require.NoError(s.t, os.WriteFile(s.Path(name), []byte(content), 0o700)) //nolint:gosec // a test's script
	return s.Path(name)
}

// Read returns a file's content, or "" if there is none.
func (s *Shell) Read(name string) string {
	content, _ := os.ReadFile(s.Path(name))
	return string(content)
}

// Await waits for a file to have something in it, and returns that.
func (s *Shell) Await(name string) string {
	s.t.Helper()
	Eventually(s.t, name+" is written", func() bool { return s.Read(name) != "" })
	return strings.TrimSpace(s.Read(name))
}

// Guild is one run of the program.
type Guild struct {
	t              *testing.T
	cmd            *exec.Cmd
	exited         chan struct{}
	stdout, stderr sharedBuffer
}

type sharedBuffer struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (b *sharedBuffer) Write(data []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.Write(data)
}

func (b *sharedBuffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.String()
}

// Start runs guild in the background, in a process group of its own as a terminal would.
func (s *Shell) Start(args ...string) *Guild {
	s.t.Helper()
	path, err := GuildPath()
	require.NoError(s.t, err)
	return s.start(path, args...)
}

// Script runs shell commands that may call guild to a successful end, and returns their stdout.
func (s *Shell) Script(commands string) string {
	s.t.Helper()
	path, err := GuildPath()
	require.NoError(s.t, err)
	withGuild := s.With("PATH=" + filepath.Dir(path) + ":" + os.Getenv("PATH"))
	return withGuild.start(Need(s.t, "bash"), "-euo", "pipefail", "-c", commands).Exits(0).Stdout()
}

func (s *Shell) start(path string, args ...string) *Guild {
	s.t.Helper()
	g := &Guild{t: s.t, cmd: exec.Command(path, args...), exited: make(chan struct{})} //nolint:gosec // our own
	g.cmd.Dir, g.cmd.Env, g.cmd.Stdin = s.Dir, s.env, strings.NewReader(s.stdin)
	g.cmd.Stdout, g.cmd.Stderr = &g.stdout, &g.stderr
	g.cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	require.NoError(s.t, g.cmd.Start())
	go func() {
		_ = g.cmd.Wait()
		close(g.exited)
	}()
	s.t.Cleanup(func() {
		if g.Running() {
			_ = syscall.Kill(-g.cmd.Process.Pid, syscall.SIGKILL)
		}
		<-g.exited
		if s.t.Failed() {
			s.t.Logf("guild %.200q said: %.3000s", args, g.Stderr())
		}
	})
	return g
}

// Run runs guild to a successful end, and returns its stdout.
func (s *Shell) Run(args ...string) string {
	s.t.Helper()
	return s.Start(args...).Exits(0).Stdout()
}

// JSON is Run with --json.
func (s *Shell) JSON(args ...string) gjson.Result {
	s.t.Helper()
	stdout := s.Run(append(args, "--json")...)
	require.True(s.t, gjson.Valid(stdout), stdout)
	return gjson.Parse(stdout)
}

// Work starts a worker whose program is a shell script, and waits until it is online.
func (s *Shell) Work(capability, script string, flags ...string) *Guild {
	s.t.Helper()
	args := slices.Concat([]string{"work", capability}, flags, []string{"--", "sh", "-c", script})
	return s.Start(args...).Says("is waiting for")
}

// Stdout returns what it has printed so far.
func (g *Guild) Stdout() string { return g.stdout.String() }

// Stderr returns what it has said so far.
func (g *Guild) Stderr() string { return g.stderr.String() }

// Running reports whether it has yet to exit.
func (g *Guild) Running() bool {
	select {
	case <-g.exited:
		return false
	default:
		return true
	}
}

// Says waits for each text to appear on stderr.
func (g *Guild) Says(texts ...string) *Guild {
	g.t.Helper()
	for _, text := range texts {
		Eventually(g.t, "guild says "+text, func() bool {
			running := g.Running()
			said := strings.Contains(g.Stderr(), text)
			require.True(g.t, said || running, "guild ended without saying %q", text)
			return said
		})
	}
	return g
}

// Exits waits for the end, and checks the status.
func (g *Guild) Exits(status int) *Guild {
	g.t.Helper()
	Eventually(g.t, "guild exits", func() bool { return !g.Running() })
	require.Equal(g.t, status, g.cmd.ProcessState.ExitCode(), g.Stderr())
	return g
}

// Signal reaches its whole process group, as Ctrl-C does.
func (g *Guild) Signal(signal syscall.Signal) *Guild {
	g.t.Helper()
	require.NoError(g.t, syscall.Kill(-g.cmd.Process.Pid, signal))
	return g
}
