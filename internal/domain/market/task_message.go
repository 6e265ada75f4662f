package market

import (
	"fmt"
	"time"

	"guildhall/internal/domain/core"
)

// TaskMessage names a message that makes a task, or answers one. Its sender chooses both IDs.
type TaskMessage struct {
	ID string
	// Context groups the tasks of one conversation. It may be left out.
	Context string
}

// Check refuses IDs that could not be kept.
func (m TaskMessage) Check() error {
	var check core.Check
	check.Text("messageId", m.ID, core.ItemLength)
	check.Text("contextId", m.Context, core.LabelLength)
	return check.Err()
}

// Of returns the message as a task keeps it. One that names no conversation starts its own.
func (m TaskMessage) Of(task core.TaskID) TaskMessage {
	if m.Context == "" {
		m.Context = fmt.Sprint("context_", int64(task))
	}
	return m
}

// SentTask is a task that was made from a message, as its sender sees it.
type SentTask struct {
	View
	Message TaskMessage
	// Lines is the progress that its reader has not seen.
	Lines []ProgressLine
}

// SentFilter narrows a list of them. Zero fields do not filter.
type SentFilter struct {
	Context string
	Phase   Phase
	// Since is the earliest time of a task's last change.
	Since time.Time
}

// RequireAnswerable refuses a further message, unless the task has a result that waits for it.
func (t SentTask) RequireAnswerable(answer TaskMessage) error {
	switch phase := t.Phase(); {
	case answer.Context != "" && answer.Context != t.Message.Context:
		return core.Invalid(core.Issue{Field: "contextId", Problem: "is not that of " + t.Task.ID.String()})
	case phase.Ended():
		return t.refuse(core.CodeNothingToDecide, "%s has ended, and takes no more messages", t.Task.ID)
	case phase != PhaseInReview:
		return t.refuse(core.CodeNothingToDecide,
			"%s has no result yet, and a verdict on that is the only message that it takes", t.Task.ID)
	}
	return nil
}

// RequireCancelled refuses a task that ended in another way before it could be cancelled.
func (t SentTask) RequireCancelled() error {
	if t.Phase() != PhaseCancelled {
		return t.refuse(core.CodeTaskFinalized, "%s has ended as %s, and cannot be cancelled", t.Task.ID, t.Task.State)
	}
	return nil
}
