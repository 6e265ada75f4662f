package harness

import (
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
)

// logBuffer keeps a Hall's log.
type logBuffer struct {
	mu    sync.Mutex
	lines []string
}

func (l *logBuffer) Write(line []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.lines = append(l.lines, string(line))
	return len(line), nil
}

func (l *logBuffer) matching(pattern *regexp.Regexp) []string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(l.lines), func(line string) bool { return !pattern.MatchString(line) })
}

var (
	// Every key and link is 64 hexadecimal digits, and every JWT starts alike.
	secretPattern  = regexp.MustCompile(`[0-9a-f]{64}|eyJhbGci|argon2id|` + NodeKey + `|` + regexp.QuoteMeta(Password))
	errorPattern   = regexp.MustCompile(`level=ERROR`)
	troublePattern = regexp.MustCompile(`level=(WARN|ERROR)`)
)

func (l *logBuffer) inspect(t *testing.T, expectErrors bool) {
	t.Helper()
	assert.Empty(t, l.matching(secretPattern), "a secret reached the log")
	if !expectErrors {
		assert.Empty(t, l.matching(errorPattern), "the log has errors")
	}
	if t.Failed() {
		t.Log(strings.Join(l.matching(troublePattern), ""))
	}
}

// Logged returns the lines of the Hall's log that hold a text.
func (h *Hall) Logged(text string) []string {
	return h.log.matching(regexp.MustCompile(regexp.QuoteMeta(text)))
}
