package agentlink

import (
	"guildhall/api"
	"guildhall/api/taskview"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
)

// Task is a piece of work, with its result for those who may read it.
type Task struct {
	taskview.Common
	taskview.Link
}

var statuses = taskview.LinkStatuses

func taskOf(view market.View) Task {
	return Task{taskview.NewCommon(view, statuses), taskview.NewLink(view)}
}

// TaskPath names a task.
type TaskPath struct {
	ID string `path:"id" doc:"task_42, or just 42." example:"task_42"`
}

func (p TaskPath) parse() (core.TaskID, error) {
	return api.PathID[core.TaskID](core.KindTask, p.ID)
}
