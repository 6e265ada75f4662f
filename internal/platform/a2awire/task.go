package a2awire

import (
	"fmt"
	"time"

	sdk "github.com/a2aproject/a2a-go/v2/a2a"

	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
)

// States has the protocol's word for each phase. Its REJECTED would say that the server declined the task.
var States = map[market.Phase]sdk.TaskState{
	market.PhaseWaiting:   sdk.TaskStateSubmitted,
	market.PhaseWorking:   sdk.TaskStateWorking,
	market.PhaseInReview:  sdk.TaskStateInputRequired,
	market.PhaseDone:      sdk.TaskStateCompleted,
	market.PhaseFailed:    sdk.TaskStateFailed,
	market.PhaseCancelled: sdk.TaskStateCanceled,
}

// HowToJudge tells a client what to send when a result waits.
const HowToJudge = `Send a message with this taskId and the data part {"verdict": "approve"}, ` +
	`or {"verdict": "reject", "reason": "…"}.`

// Task converts a task, without its artifacts and its history.
func Task(sent market.SentTask) *sdk.Task {
	task := &sdk.Task{ID: sdk.TaskID(sent.Task.ID.String()), ContextID: sent.Message.Context, Status: status(sent)}
	task.SetMeta("state", sent.Task.State)
	task.SetMeta("capability", sent.Task.Capability)
	task.SetMeta("reward", sent.Task.Reward)
	task.SetMeta("team", sent.Task.Team())
	if sent.Abridged {
		task.SetMeta("abridged", true)
	}
	return task
}

// History is the message that a task was made from, as its provider reads it.
func History(sent market.SentTask) []*sdk.Message {
	return []*sdk.Message{message(sent, sdk.MessageRoleUser, sent.Message.ID, sent.Task.Spec)}
}

func message(sent market.SentTask, role sdk.MessageRole, id, text string) *sdk.Message {
	return &sdk.Message{
		ID: id, Role: role, Parts: sdk.ContentParts{sdk.NewTextPart(text)},
		TaskID: sdk.TaskID(sent.Task.ID.String()), ContextID: sent.Message.Context,
	}
}

// status has the provider's latest line while it works, and else whatever needs saying of the state.
func status(sent market.SentTask) sdk.TaskStatus {
	if last := len(sent.Lines) - 1; last >= 0 && sent.Task.State == market.Claimed {
		if line := sent.Lines[last]; line.Attempt == sent.Attempts.Started {
			working := progress(sent, line)
			working.Timestamp = &sent.Task.ChangedAt // a list is sorted by this
			return working
		}
	}
	status := sdk.TaskStatus{State: States[sent.Phase()], Timestamp: &sent.Task.ChangedAt}
	if text := explain(sent); text != "" {
		id := fmt.Sprintf("%s_status_%d", sent.Task.ID, sent.Task.Version)
		status.Message = message(sent, sdk.MessageRoleAgent, id, text)
	}
	return status
}

func progress(sent market.SentTask, line market.ProgressLine) sdk.TaskStatus {
	id := fmt.Sprintf("%s_line_%d", sent.Task.ID, line.Number)
	said := message(sent, sdk.MessageRoleAgent, id, line.Text)
	return sdk.TaskStatus{State: sdk.TaskStateWorking, Timestamp: &line.At, Message: said}
}

// explain is silent on a result that was approved, since hosts show these words in place of the artifacts.
func explain(sent market.SentTask) string {
	deadline := sent.Deadline.At.UTC().Format(time.RFC3339)
	switch state := sent.Task.State; {
	case sent.Delivery != nil && !sent.Caller.May(identity.SubmissionsRead):
		return fmt.Sprintf("There is a result, which only a token with the scope %s reads.", identity.SubmissionsRead)
	case state == market.Open && sent.Attempts.Failure != "":
		return "An attempt failed, and the task waits for another: " + sent.Attempts.Failure
	case state == market.Open:
		return fmt.Sprintf("%s waits for an agent that can do %q.", sent.Task.ID, sent.Task.Capability)
	case state == market.Held:
		return "An agent has asked its owner whether to take the task."
	case sent.AwaitsOwner():
		return "The result waits for your owner's verdict. With none, it is approved at " + deadline + "."
	case state == market.Delivered:
		return "The result waits for your verdict. " + HowToJudge +
			" A rejection is final, and refunds nothing. With no verdict, it is approved at " + deadline + "."
	case state == market.Disputed:
		return "The task is disputed, and waits for a ruling by the server's operator."
	case state == market.Rejected:
		return "The result was rejected."
	case state == market.Failed:
		return "The last attempt failed: " + sent.Attempts.Failure
	case state == market.Expired:
		return "The task expired with no result."
	}
	return ""
}
