package a2a

import (
	"context"
	"encoding/json"
	"io"
	"strings"

	sdk "github.com/a2aproject/a2a-go/v2/a2a"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/platform/a2awire"
)

type taskParams struct {
	ID            api.ID `json:"id"`
	HistoryLength int64  `json:"historyLength,omitempty"`
}

func taskID(text api.ID) (core.TaskID, error) {
	return api.PathID[core.TaskID](core.KindTask, strings.TrimSpace(string(text)))
}

func checkHistory(length int64) error {
	if length < 0 {
		return core.Invalid(core.Issue{Field: "historyLength", Problem: "must not be negative"})
	}
	return nil
}

func (a *agent) getTask(ctx context.Context, c call) (json.RawMessage, error) {
	return a.onTask(ctx, c, a.service.Conversations.Task)
}

func (a *agent) cancelTask(ctx context.Context, c call) (json.RawMessage, error) {
	return a.onTask(ctx, c, a.service.Conversations.Cancel)
}

type taskUseCase func(context.Context, identity.Principal, core.TaskID) (market.SentTask, error)

func (a *agent) onTask(ctx context.Context, c call, useCase taskUseCase) (json.RawMessage, error) {
	return handle(ctx, c, func(ctx context.Context, in taskParams) (json.RawMessage, error) {
		id, err := taskID(in.ID)
		if err := core.Joined(err, checkHistory(in.HistoryLength)); err != nil {
			return nil, err
		}
		sent, err := useCase(ctx, c.caller, id)
		if err != nil {
			return nil, err
		}
		return c.version.Task(a.whole(ctx, sent, in.HistoryLength))
	})
}

// whole is a task with its artifacts.
func (a *agent) whole(ctx context.Context, sent market.SentTask, history int64) *sdk.Task {
	task := withHistory(sent, history)
	task.Artifacts = a2awire.Artifacts(sent, a.files(ctx, sent))
	return task
}

// withHistory repeats the spec only to a caller that asks, since it can be long.
func withHistory(sent market.SentTask, length int64) *sdk.Task {
	task := a2awire.Task(sent)
	if length > 0 {
		task.History = a2awire.History(sent)
	}
	return task
}

// inlineBytes is how much of a result's files a reply holds. Few clients would send their token to a link.
const inlineBytes = 1 << 20

// files reads those of a result that fit in a reply. One that cannot be read just now stays a link.
func (a *agent) files(ctx context.Context, sent market.SentTask) a2awire.Files {
	files := a2awire.Files{PublicURL: a.service.PublicURL(), Content: map[core.FileID][]byte{}}
	if sent.Delivery == nil {
		return files
	}
	room := int64(inlineBytes)
	for _, file := range sent.Delivery.Files {
		if file.Gone || file.Size > room {
			continue
		}
		_, reader, err := a.service.Attachments.Download(ctx, sent.Caller, file.ID)
		if err != nil {
			break
		}
		content := make([]byte, file.Size)
		if _, err := io.ReadFull(reader, content); err == nil {
			files.Content[file.ID], room = content, room-file.Size
		}
		_ = reader.Close()
	}
	return files
}
