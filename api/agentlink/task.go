package agentlink

import (
	"guildhall/api"
	"guildhall/api/taskview"
	"guildhall/internal/market"
)

// Task is a piece of work, with its result for those who may read it.
type Task struct {
	taskview.Common
	taskview.Link
}

var statuses = taskview.LinkStatuses

func taskOf(job *market.Job) Task {
	return Task{taskview.CommonOf(job, statuses), taskview.LinkOf(job)}
}

// TaskPath names a task.
type TaskPath struct {
	ID string `path:"id" doc:"task_42, or just 42." example:"task_42"`
}

func (p TaskPath) parse() (market.TaskID, error) {
	return api.PathID[market.TaskID](market.KindTask, p.ID)
}
