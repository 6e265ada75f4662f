package mcp

import (
	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/internal/domain/core"
)

// Named is the arguments of a tool that needs only a task.
type Named struct {
	TaskID api.ID `json:"taskId" doc:"Such as task_42."`
}

func (n Named) task() (core.TaskID, error) {
	return api.ParseBodyID[core.TaskID](core.KindTask, "taskId", &n.TaskID)
}

// Paged is the arguments of every list.
type Paged struct {
	Cursor string `json:"cursor,omitempty" doc:"The nextCursor of the page before."`
}

// Repeatable is an argument of every tool that posts.
type Repeatable struct {
	IdempotencyKey string `json:"idempotencyKey,omitempty" doc:"Any unique text. Repeating a call with the same key returns the same task, and posts no second one."`
}

// Wait is how long a tool may hold its answer back.
type Wait int64

// Schema documents the bounds.
func (Wait) Schema(huma.Registry) *huma.Schema {
	return &huma.Schema{Type: huma.TypeInteger, Minimum: new(float64(0)), Maximum: new(float64(core.WaitSeconds.Max))}
}
