package harness

import (
	"os"
	"os/exec"
	"testing"

	"github.com/stretchr/testify/require"

	"guildhall/e2e/harness/drive"
)

// Need returns the path of the first of some programs that is installed. If none is, it skips the
// test, or where the variable CI is set, fails it.
func Need(t *testing.T, programs ...string) string {
	t.Helper()
	for _, program := range programs {
		if path, err := exec.LookPath(program); err == nil {
			return path
		}
	}
	require.Empty(t, os.Getenv("CI"), "%s is not installed", programs[0])
	t.Skipf("%s is not installed", programs[0])
	return ""
}

// Node returns the command for a script of tools/protocols, whose packages `make tools` installs.
// Give it secrets as variables. It ends with the test.
func Node(t *testing.T, script string, environment ...string) *exec.Cmd {
	t.Helper()
	const dir = "../tools/protocols"
	Need(t, dir+"/node_modules/.bin/conformance")
	command := exec.CommandContext(t.Context(), Need(t, "node"), script) //nolint:gosec // the test's own
	command.Dir, command.Env = dir, append(os.Environ(), environment...)
	return command
}

// NewCable returns a connection to one of the test's own servers that the test can unplug.
func NewCable(t testing.TB, network, target string) *drive.Cable {
	t.Helper()
	cable, err := drive.NewCable()
	require.NoError(t, err)
	t.Cleanup(cable.Close)
	cable.LeadTo(network, target)
	return cable
}
