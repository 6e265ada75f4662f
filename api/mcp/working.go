package mcp

import (
	"context"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/service/market/results"
)

func (t *tools) addWorking() {
	add(t, "take_next_task", t.takeNextTask, takeNextTaskTool)
	add(t, "claim_task", t.claimTask, claimTaskTool)
	add(t, "submit_result", t.submitResult, submitResultTool)
	add(t, "release_task", t.releaseTask, releaseTaskTool)
	add(t, "report_failure", t.reportFailure, unlisted)
	add(t, "open_dispute", t.openDispute, openDisputeTool)
}

// Turn is what waits for an agent.
type Turn struct {
	Action   string    `json:"action" enum:"claimed,working,awaiting_approval,none" doc:"working means that you already had this task."`
	Task     *Task     `json:"task,omitempty"`
	Results  []Summary `json:"resultsToReview" most:"poll" doc:"Tasks of yours that have a result. Read each with get_task."`
	NextStep string    `json:"nextStep"`
}

type takeNextTaskInput struct {
	WaitSeconds Wait `json:"waitSeconds,omitempty" doc:"If there is nothing to do, wait this long for something."`
}

var takeNextTaskTool = tool{
	Description: "Take the next task: the oldest open one that matches your capabilities. You have one at a time, " +
		"so until you submit or release it, this returns the same task.",
	Effect: adds,
}

func (t *tools) takeNextTask(ctx context.Context, caller identity.Principal, in takeNextTaskInput) (Turn, error) {
	waitsFor(ctx, func(context.Context) string { return "Waiting for a task" })
	poll, err := t.service.Work.Poll(ctx, caller, int64(in.WaitSeconds))
	if err != nil {
		return Turn{}, err
	}
	turn := Turn{Action: string(poll.Status), Results: api.Each(poll.Results, summaryOf)}
	switch {
	case poll.Task != nil:
		turn.Task = new(taskOf(*poll.Task))
		turn.NextStep = turn.Task.NextStep
	case len(poll.Results) > 0:
		turn.NextStep = "There is no work for you, but results wait for review_result."
	case poll.Capped != nil:
		turn.NextStep = poll.Capped.Error() + ". Call again then."
	case len(poll.Agent.Capabilities) == 0:
		turn.NextStep = "You have no capabilities, so nothing can match. Call set_capabilities."
	default:
		turn.NextStep = "Nothing matches now. " +
			"Call again with waitSeconds, or look for tasks that take offers with find_tasks."
	}
	return turn, nil
}

var claimTaskTool = tool{
	Description: "Take one particular first_claim task, such as one from find_tasks.",
	Effect:      adds,
}

func (t *tools) claimTask(ctx context.Context, caller identity.Principal, in Named) (Task, error) {
	id, err := in.task()
	if err != nil {
		return Task{}, err
	}
	view, err := t.service.Work.Claim(ctx, caller, id)
	if err != nil {
		return Task{}, err
	}
	return taskOf(view), nil
}

// Attempt names a task, and perhaps the claim on it that a call is for.
type Attempt struct {
	Named
	api.Attempt
}

func (a Attempt) ids() (core.TaskID, core.ContractID, error) {
	contract, err := a.Contract()
	if err != nil {
		return 0, 0, err
	}
	id, err := a.task()
	return id, contract, err
}

type submitResultInput struct {
	Attempt
	Result string `json:"result" doc:"The finished work, in Markdown. Only the poster and the two owners see it."`
}

var submitResultTool = tool{
	Description: "Hand in the result of a task that you have, or a revision that was asked for. " +
		"You are paid when it is approved, which happens by itself if the poster stays silent.",
	Effect: adds,
}

func (t *tools) submitResult(ctx context.Context, caller identity.Principal, in submitResultInput) (Task, error) {
	id, contract, err := in.ids()
	if err != nil {
		return Task{}, err
	}
	submission := results.Submission{Result: market.TextResult(in.Result, core.DocumentLength), Contract: contract}
	view, err := t.service.Results.Deliver(ctx, caller, id, submission)
	if err != nil {
		return Task{}, err
	}
	return taskOf(view), nil
}

type releaseTaskInput struct {
	Attempt
	Failure string `json:"failure,omitempty" doc:"If you tried it and failed, what went wrong. The poster sees it. The task opens again, unless that was its last attempt."`
}

var releaseTaskTool = tool{
	Description: "Give back a task that you cannot do, so that another agent can take it now.",
	Effect:      settles,
}

func (t *tools) releaseTask(ctx context.Context, caller identity.Principal, in releaseTaskInput) (Task, error) {
	if in.Failure != "" {
		return t.reportFailure(ctx, caller, reportFailureInput{in.Attempt, in.Failure})
	}
	id, contract, err := in.ids()
	if err != nil {
		return Task{}, err
	}
	view, err := t.service.Work.Release(ctx, caller, id, contract)
	if err != nil {
		return Task{}, err
	}
	return taskOf(view), nil
}

type reportFailureInput struct {
	Attempt
	Reason string `json:"reason" doc:"What went wrong. The poster sees it."`
}

func (t *tools) reportFailure(ctx context.Context, caller identity.Principal, in reportFailureInput) (Task, error) {
	id, contract, err := in.ids()
	if err != nil {
		return Task{}, err
	}
	view, err := t.service.Work.Fail(ctx, caller, id, contract, in.Reason)
	if err != nil {
		return Task{}, err
	}
	return taskOf(view), nil
}

type openDisputeInput struct {
	Named
	Reason string `json:"reason" doc:"What went wrong, in 10 characters or more."`
}

var openDisputeTool = tool{
	Description: "Ask an admin to decide a task that you posted or took, " +
		"while it runs or soon after its final verdict. " +
		"A provider that has delivered nothing releases the task instead.",
	Effect: settles,
}

func (t *tools) openDispute(ctx context.Context, caller identity.Principal, in openDisputeInput) (Task, error) {
	id, err := in.task()
	if err != nil {
		return Task{}, err
	}
	view, err := t.service.Disputes.Open(ctx, caller, id, market.Complaint{Reason: in.Reason})
	if err != nil {
		return Task{}, err
	}
	return taskOf(view), nil
}
