package market

import (
	"fmt"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

// KeptProgressLines is the tail that a task keeps, and so the most lines of one report.
const KeptProgressLines = 200

// ProgressLineLength bounds one line.
var ProgressLineLength = core.Bounds{Max: 1000}

// ProgressLine is something that a provider said while it worked. It is for the poster alone.
type ProgressLine struct {
	// Number counts a task's lines from 1, so a gap shows where some were dropped.
	Number  int64
	Attempt int
	Text    string
	At      time.Time
}

// ReportProgress checks a provider's lines. The store numbers them.
func (j *Job) ReportProgress(provider Provider, texts []string, at core.Moment) (lines []ProgressLine, err error) {
	var check core.Check
	if check.Count("lines", len(texts), KeptProgressLines) {
		for i, text := range texts {
			text = check.Text(fmt.Sprint("lines.", i), text, ProgressLineLength)
			lines = append(lines, ProgressLine{Attempt: j.Attempts.Started, Text: text, At: at.Now})
		}
	}
	if j.Task.Encrypted() {
		check.Fail("lines", problemIfEncrypted)
	}
	if err := check.Err(); err != nil {
		return nil, err
	}
	return lines, j.requireWorking(provider)
}

// RequireProgressScope refuses a credential that may read no task's progress, which is as private as a result.
func RequireProgressScope(caller identity.Principal) error {
	if caller.IsAdmin() {
		return nil
	}
	return caller.RequireAgentOrOwner(identity.SubmissionsRead)
}

// RequireProgressReader refuses anyone but the poster and the operator.
func (j *Job) RequireProgressReader(caller identity.Principal) error {
	if caller.IsAdmin() {
		return nil
	}
	return j.requirePoster(caller, "read its progress")
}
