package a2aworker

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"mime"
	"net/http"
	"path"
	"strings"
	"time"

	"github.com/a2aproject/a2a-go/v2/a2a"
	"github.com/google/uuid"

	"guildhall/client"
)

const (
	// mostSent bounds a task's files. They travel inside the message, since a link would need Guildhall's token.
	mostSent = 32 << 20
	// mostSends bounds the copies of a message that may have arrived, since an agent need not notice a repeat.
	mostSends = 3
)

// send returns the agent's first answer. An agent that blocks has until the attempt ends.
func (a *Agent) send(ctx context.Context, attempt *client.Attempt) (answer a2a.SendMessageResult, err error) {
	message, err := messageOf(ctx, attempt)
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	request := &a2a.SendMessageRequest{
		Message: message,
		Config:  &a2a.SendMessageConfig{ReturnImmediately: true, HistoryLength: a.historyLength(attempt.Task)},
	}
	// Only the answer has the ID by which to cancel, so a send that is under way outlasts the attempt a little.
	sending, abort := context.WithCancel(context.WithoutCancel(ctx))
	defer abort()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(cancelTime, abort) })()

	sends := 0
	err = a.retry(ctx, func() error {
		answer, err = a.rpc.SendMessage(sending, request)
		if passing, ok := errors.AsType[setback](err); ok && !passing.harmless {
			if sends++; sends == mostSends {
				return passing.error
			}
		}
		return err
	})
	if err != nil && sending.Err() != nil {
		a.note(attempt.Task, "The agent has not named its task, so that cannot be cancelled.")
	}
	if err != nil {
		return nil, fmt.Errorf("the agent did not take the task: %w", err)
	}
	return answer, nil
}

func messageOf(ctx context.Context, attempt *client.Attempt) (*a2a.Message, error) {
	parts := []*a2a.Part{a2a.NewTextPart(attempt.Spec)}
	if len(attempt.ResultSchema) > 0 {
		// It is said in words, since a model is seldom shown a message's metadata.
		asked := "\n\nAnswer with JSON that matches this JSON Schema:\n" + string(attempt.ResultSchema)
		if attempt.LastRefusal != "" {
			asked += "\n\nAn earlier answer was refused. " + attempt.LastRefusal
		}
		parts = append(parts, a2a.NewTextPart(asked))
	}
	var size int64
	for _, file := range attempt.Files {
		size += file.Size
	}
	if size > mostSent {
		return nil, fmt.Errorf("the task's files have more than the %d MB that go to an A2A agent", mostSent>>20)
	}
	for _, file := range attempt.Files {
		var content bytes.Buffer
		content.Grow(max(1, int(file.Size))) // an empty file must not be a nil
		if err := attempt.Client.Download(ctx, file, &content); err != nil {
			return nil, fmt.Errorf("could not read %s: %w", file.Name, err)
		}
		part := a2a.NewRawPart(content.Bytes())
		part.Filename, part.MediaType = file.Name, mediaTypeOf(file.Name, content.Bytes())
		parts = append(parts, part)
	}
	// Contracts are numbered by each server, and several may use one agent.
	name := fmt.Sprint(attempt.Client.URL, "/", attempt.ContractID, "/", attempt.CreatedAt.UnixMicro())
	id := uuid.NewSHA1(uuid.NameSpaceURL, []byte(name))
	return &a2a.Message{ID: id.String(), Role: a2a.MessageRoleUser, Parts: parts}, nil
}

func mediaTypeOf(name string, content []byte) string {
	bare, _, _ := strings.Cut(cmp.Or(mime.TypeByExtension(path.Ext(name)), http.DetectContentType(content)), ";")
	return bare
}
