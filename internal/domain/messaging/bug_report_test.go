package messaging_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/messaging"
)

// bugQuoting has the same text in every field that a reporter writes freely.
func bugQuoting(quoted string) messaging.BugDetails {
	return messaging.BugDetails{
		Title:    "With " + quoted,
		Message:  quoted + " and again " + quoted,
		URL:      "https://example.com/?key=" + quoted,
		Severity: "low",
		Steps:    []string{"Log in", "Send " + quoted},
		Expected: quoted + " works",
		Actual:   quoted + " fails",
		Metadata: `{"key":"` + quoted + `"}`,
	}
}

func tryBug(bug messaging.BugDetails) error {
	_, err := messaging.CheckBug(bug)
	return err
}

func TestOurOwnSecretsAreBlankedInABugReport(t *testing.T) {
	digits := strings.Repeat("0a", 32)
	for quoted, want := range map[string]string{
		"agk_" + digits:      "[secret]",
		"th_agent_" + digits: "[secret]",
		"ot_" + digits:       "[secret]",
		"zh_" + digits:       "[secret]",
		"eyJhbGci.e-_J.c2ln": "[secret]",
		"agk_0a0a":           "agk_0a0a",
		"0x" + digits:        "0x" + digits,
	} {
		bug, err := messaging.CheckBug(bugQuoting(quoted))
		require.NoError(t, err, quoted)
		assert.Equal(t, bugQuoting(want), bug)
	}
}

func TestABugIsOfMediumSeverityUnlessItSays(t *testing.T) {
	for given, want := range map[string]string{"": "medium", "low": "low", "high": "high", "critical": "critical"} {
		bug, err := messaging.CheckBug(messaging.BugDetails{Message: "It broke", Severity: given})
		require.NoError(t, err, given)
		assert.Equal(t, want, bug.Severity)
	}
}

func TestTheBoundsOfABugReport(t *testing.T) {
	type bug = messaging.BugDetails
	assertLength(t, "message", 1, 8000, func(s string) error { return tryBug(bug{Message: s}) })
	assertLength(t, "title", 0, 200, func(s string) error { return tryBug(bug{Message: "a", Title: s}) })
	assertLength(t, "expectedBehavior", 0, 8000, func(s string) error { return tryBug(bug{Message: "a", Expected: s}) })
	assertLength(t, "actualBehavior", 0, 8000, func(s string) error { return tryBug(bug{Message: "a", Actual: s}) })
	assertLength(t, "reproductionSteps", 1, 1000, func(s string) error {
		return tryBug(bug{Message: "a", Steps: []string{s}})
	})
	assert.NoError(t, tryBug(bug{Message: "a", Steps: slices.Repeat([]string{"a"}, 30)}))

	for field, faulty := range map[string]bug{
		"reproductionSteps": {Message: "a", Steps: slices.Repeat([]string{"a"}, 31)},
		"severity":          {Message: "a", Severity: "urgent"},
		"url":               {Message: "a", URL: "example.com"},
		"metadata":          {Message: "a", Metadata: `{"size":1e999}`},
	} {
		assert.Equal(t, []string{field}, faultyFields(tryBug(faulty)))
	}
}
