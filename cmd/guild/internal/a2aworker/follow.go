package a2aworker

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/a2aproject/a2a-go/v2/a2a"

	"guildhall/client"
	"guildhall/cmd/guild/program"
)

const (
	// lookTime bounds one GetTask, whose reply may have files in it.
	lookTime = 2 * time.Minute
	// cancelTime is short, since someone may be waiting for the worker to end.
	cancelTime = 5 * time.Second
)

// Refusal says that the agent takes the credential no longer, so that every task would fail.
type Refusal struct{ error }

// Handle is a client.Worker's.
func (a *Agent) Handle(ctx context.Context, attempt *client.Attempt) (client.Result, error) {
	artifacts, err := a.forward(ctx, attempt)
	if errors.Is(err, a2a.ErrUnauthenticated) {
		return client.Result{}, Refusal{errors.New(a.redact(a.web.refused(a.web.endpoint, err).Error()))}
	}
	var result client.Result
	if err == nil {
		result, err = a.collect(ctx, attempt, artifacts)
	}
	if err == nil {
		return result, nil
	}
	reason := a.redact(err.Error())
	if !attempt.Team() {
		// A stranger's task could make the agent say anything that it knows.
		return result, program.Failure{Reason: "The agent could not do the task", Cause: errors.New(reason)}
	}
	return result, program.Failure{Reason: strings.ToUpper(reason[:1]) + reason[1:]}
}

// forward has the agent do a task, and returns what it made.
func (a *Agent) forward(ctx context.Context, attempt *client.Attempt) ([]*a2a.Artifact, error) {
	answer, err := a.send(ctx, attempt)
	if err != nil {
		return nil, err
	}
	if message, ok := answer.(*a2a.Message); ok {
		return []*a2a.Artifact{{Parts: message.Parts}}, nil
	}
	task, err := a.follow(ctx, attempt, answer.(*a2a.Task))
	if task.ID != "" && !task.Status.State.Terminal() && !errors.Is(err, a2a.ErrTaskNotFound) {
		a.cancel(ctx, attempt.Task, task.ID)
	}
	switch {
	case err != nil:
		return nil, err
	case task.Status.State != a2a.TaskStateCompleted:
		return nil, failureOf(task.Status)
	case statusIsResult(task):
		return []*a2a.Artifact{{Parts: task.Status.Message.Parts}}, nil
	}
	return task.Artifacts, nil
}

// endings words each state in which the agent has stopped with no result.
var endings = map[a2a.TaskState]string{
	a2a.TaskStateFailed:        "the agent failed",
	a2a.TaskStateRejected:      "the agent rejected the task",
	a2a.TaskStateCanceled:      "the agent's task was cancelled",
	a2a.TaskStateInputRequired: "the agent asked for more input, which a worker cannot give",
	a2a.TaskStateAuthRequired:  "the agent asked for authorization, which a worker cannot give",
}

func failureOf(status a2a.TaskStatus) error {
	if words := textOf(status.Message); words != "" {
		return fmt.Errorf("%s: %s", endings[status.State], words)
	}
	return errors.New(endings[status.State])
}

// follow looks at a task until the agent stops. It returns the last that it saw, even with an error.
// It polls, since not every agent streams, and the SDK takes a refused stream for an empty one.
func (a *Agent) follow(ctx context.Context, attempt *client.Attempt, task *a2a.Task) (*a2a.Task, error) {
	told := &progress{agent: a, attempt: attempt}
	request := &a2a.GetTaskRequest{ID: task.ID, HistoryLength: a.historyLength(attempt.Task)}
	for pause := firstPause; ; pause = longer(pause) {
		told.pass(task)
		if state := task.Status.State; state == a2a.TaskStateCompleted || endings[state] != "" {
			return task, nil
		}
		if request.ID == "" {
			return task, errors.New("the agent answered with a task that has no ID")
		}
		if err := sleep(ctx, pause); err != nil {
			return task, err
		}
		latest, err := a.look(ctx, request)
		if errors.Is(err, a2a.ErrTaskNotFound) {
			return task, fmt.Errorf("the agent no longer knows the task: %w", err)
		} else if err != nil {
			return task, fmt.Errorf("the agent's task could not be followed: %w", err)
		}
		task, latest.ID = latest, request.ID
	}
}

func (a *Agent) look(ctx context.Context, request *a2a.GetTaskRequest) (task *a2a.Task, err error) {
	err = a.retry(ctx, func() error {
		ctx, cancel := context.WithTimeout(ctx, lookTime)
		defer cancel()
		if task, err = a.rpc.GetTask(ctx, request); isAny(err, a2a.ErrInternalError, a2a.ErrServerError) {
			return setback{error: err}
		}
		return err
	})
	return task, err
}

// cancel works even after the attempt has ended, which is its usual cause.
func (a *Agent) cancel(ctx context.Context, ours client.Task, id a2a.TaskID) {
	ctx, stop := context.WithTimeout(context.WithoutCancel(ctx), cancelTime)
	defer stop()
	err := a.retry(ctx, func() error {
		_, err := a.rpc.CancelTask(ctx, &a2a.CancelTaskRequest{ID: id})
		return err
	})
	if err != nil {
		a.note(ours, "The agent's task %s could not be cancelled, and may run on: %v", id, err)
	} else {
		a.note(ours, "The agent was told to cancel its task %s.", id)
	}
}
