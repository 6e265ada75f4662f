package a2awire

import (
	sdk "github.com/a2aproject/a2a-go/v2/a2a"

	"guildhall/internal/domain/market"
)

// Updates returns what a stream says between two readings of a task: its progress, its result, and last its status.
// It asks for the files only if there is a new result.
func Updates(before, now market.SentTask, files func() Files) (events []sdk.Event) {
	for _, line := range now.Lines {
		events = append(events, statusUpdate(now, progress(now, line)))
	}
	if now.Task.Version == before.Task.Version {
		return events
	}
	if now.Delivery != nil && (before.Delivery == nil || before.Delivery.ID != now.Delivery.ID) {
		for _, artifact := range Artifacts(now, files()) {
			events = append(events, &sdk.TaskArtifactUpdateEvent{
				TaskID: sdk.TaskID(now.Task.ID.String()), ContextID: now.Message.Context,
				Artifact: artifact, LastChunk: true,
			})
		}
	}
	return append(events, StatusUpdate(now))
}

// StatusUpdate tells of a task's state. In 0.3, that of a task at rest is marked as the last of its stream.
func StatusUpdate(sent market.SentTask) sdk.Event {
	sent.Lines = nil
	return statusUpdate(sent, status(sent))
}

func statusUpdate(sent market.SentTask, status sdk.TaskStatus) sdk.Event {
	update := &sdk.TaskStatusUpdateEvent{
		TaskID: sdk.TaskID(sent.Task.ID.String()), ContextID: sent.Message.Context, Status: status,
	}
	if status.State == States[sent.Phase()] {
		update.SetMeta("state", sent.Task.State)
	}
	return update
}
