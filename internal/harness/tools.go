package harness

import (
	"os"
	"os/exec"
	"testing"

	"github.com/stretchr/testify/require"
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
