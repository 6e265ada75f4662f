package a2aworker

import (
	"slices"
	"strings"

	"github.com/a2aproject/a2a-go/v2/a2a"

	"guildhall/client"
	"guildhall/cmd/guild/terminal"
)

// historyLength asks for the status messages that came and went between two looks.
// It does without them where the history would bring the task's files back each time.
func (a *Agent) historyLength(task client.Task) *int {
	switch {
	case len(task.Files) == 0:
		return new(20)
	case a.Version == a2a.Version:
		return new(0)
	}
	return new(1) // the JavaScript SDK of 0.3 takes 0 for all
}

// progress passes each of an agent's status messages on once.
type progress struct {
	agent   *Agent
	attempt *client.Attempt
	// seen has those of the last look.
	seen []statusMessage
	last string
}

// statusMessage is told by its text too, since some agents use one ID for all.
type statusMessage struct{ id, text string }

func (p *progress) pass(task *a2a.Task) {
	// The last status message may be the result or the failure, which are told as such.
	var outcome string
	if endings[task.Status.State] != "" || statusIsResult(task) {
		outcome = textOf(task.Status.Message)
	}
	messages := slices.DeleteFunc(slices.Clone(task.History), func(m *a2a.Message) bool {
		return m.Role != a2a.MessageRoleAgent
	})
	if task.Status.Message != nil {
		messages = append(messages, task.Status.Message)
	}
	var seen []statusMessage
	for _, message := range messages {
		said := statusMessage{message.ID, textOf(message)}
		if !slices.Contains(p.seen, said) && said.text != "" && said.text != p.last && said.text != outcome {
			p.last = said.text
			p.agent.tell(p.attempt, said.text)
		}
		seen = append(seen, said)
	}
	p.seen = seen
}

// tell sends progress to the team. That of a stranger's task stays with the worker's owner.
func (a *Agent) tell(attempt *client.Attempt, text string) {
	for line := range strings.Lines(terminal.Clean(a.redact(text))) {
		switch line = strings.TrimRight(line, " \t\n"); {
		case line == "":
		case attempt.Team():
			attempt.Progress(line)
		default:
			a.note(attempt.Task, "%s", line)
		}
	}
}

// statusIsResult reports whether an agent has answered in its last status message, and not in artifacts.
func statusIsResult(task *a2a.Task) bool {
	return task.Status.State == a2a.TaskStateCompleted && task.Status.Message != nil &&
		!slices.ContainsFunc(task.Artifacts, func(artifact *a2a.Artifact) bool { return len(artifact.Parts) > 0 })
}

// textOf returns a message's text and data, each part on a line.
func textOf(message *a2a.Message) string {
	if message == nil {
		return ""
	}
	var lines []string
	for _, part := range message.Parts {
		if text := strings.TrimSpace(part.Text() + dataOf(part)); text != "" {
			lines = append(lines, text)
		}
	}
	return strings.Join(lines, "\n")
}
