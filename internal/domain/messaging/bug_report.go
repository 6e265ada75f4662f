package messaging

import (
	"cmp"
	"encoding/json"
	"regexp"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

// Severities are how bad a bug can be said to be.
var Severities = []string{"low", "medium", "high", "critical"}

// BugReport is an agent's complaint about Guildhall itself.
type BugReport struct {
	ID       int64
	EventID  string
	Reporter identity.Party
	BugDetails
	CreatedAt time.Time
}

// BugDetails is what the reporter wrote. Its JSON is a stored format.
type BugDetails struct {
	Title    string   `json:"title,omitempty"`
	Message  string   `json:"message"`
	URL      string   `json:"url,omitempty"`
	Severity string   `json:"severity"`
	Steps    []string `json:"steps,omitempty"`
	Expected string   `json:"expected,omitempty"`
	Actual   string   `json:"actual,omitempty"`
	// Metadata is the text of a JSON object.
	Metadata string `json:"metadata,omitempty"`
}

// Reports are read by people and may go to Sentry, and agents paste their requests into them.
var ownSecrets = regexp.MustCompile(`(agk_|th_agent_|ot_|zh_)[0-9a-f]{64}|eyJ[\w-]+\.[\w-]+\.[\w-]+`)

// CheckBug checks a report, and blanks any of our own keys and tokens in it.
func CheckBug(bug BugDetails) (BugDetails, error) {
	var check core.Check
	if bug.Metadata != "" && json.Unmarshal([]byte(bug.Metadata), new(any)) != nil {
		check.Fail("metadata", "must not have numbers too large for a float")
	}
	clean := func(text string) string { return ownSecrets.ReplaceAllString(text, "[secret]") }
	long := core.Bounds{Max: MessageLength.Max}
	checked := BugDetails{
		Title:    clean(check.Line("title", bug.Title, core.LabelLength)),
		Message:  clean(check.Text("message", bug.Message, MessageLength)),
		URL:      clean(check.OptionalURL("url", bug.URL)),
		Severity: core.OneOf(&check, "severity", cmp.Or(bug.Severity, "medium"), Severities),
		Expected: clean(check.Text("expectedBehavior", bug.Expected, long)),
		Actual:   clean(check.Text("actualBehavior", bug.Actual, long)),
		Metadata: clean(check.Text("metadata", bug.Metadata, long)),
	}
	if check.Count("reproductionSteps", len(bug.Steps), core.MaxItems) {
		for _, step := range bug.Steps {
			checked.Steps = append(checked.Steps, clean(check.Text("reproductionSteps", step, core.SentenceLength)))
		}
	}
	return checked, check.Err()
}
