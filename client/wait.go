package client

import (
	"context"
	"fmt"
	"net/http"
	"time"
)

// Progress is where a task stands, with lines that its providers have sent.
type Progress struct {
	Lines []ProgressLine `json:"lines"`
	State State          `json:"state"`
	// Version rises with each change of state.
	Version     int    `json:"version"`
	Attempt     int    `json:"attempt"`
	LastFailure string `json:"lastFailure,omitempty"`
}

// ProgressLine is a provider's text, so it is not to be trusted with a terminal.
type ProgressLine struct {
	// Number counts from 1. A gap shows where lines were dropped.
	Number  int64     `json:"number"`
	Attempt int       `json:"attempt"`
	Text    string    `json:"text"`
	At      time.Time `json:"at"`
}

// Progress returns the tail that a task has kept.
func (c *Client) Progress(ctx context.Context, id string) (Progress, error) {
	return get[Progress](ctx, c, taskPath(id)+"/progress")
}

// Wait returns one of the caller's tasks once it has a result or has ended without one, which is no error.
// If onProgress is set, it is given each change of state, and each line once.
func (c *Client) Wait(ctx context.Context, id string, onProgress func(Progress)) (Task, error) {
	const held = 50 * time.Second
	var line int64
	version := 0
	for {
		path := fmt.Sprintf("%s/progress?after=%d&version=%d&wait=%.0f", taskPath(id), line, version, held.Seconds())
		asked := time.Now()
		news, err := call[Progress](ctx, c, request{method: http.MethodGet, path: path, held: held})
		if err != nil {
			return Task{}, err
		}
		if len(news.Lines) == 0 && news.Version == version {
			if err := pace(ctx, asked); err != nil {
				return Task{}, err
			}
			continue
		}
		if version = news.Version; len(news.Lines) > 0 {
			line = news.Lines[len(news.Lines)-1].Number
		}
		if onProgress != nil {
			onProgress(news)
		}
		if !news.State.EndsWait() {
			continue
		}
		// Someone may have retried it meanwhile.
		if task, err := c.Task(ctx, id); err != nil || task.State.EndsWait() {
			return task, err
		}
	}
}
