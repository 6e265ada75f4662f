package mcp

import (
	"context"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/api/taskview"
	"guildhall/internal/market"
)

// Summary is a task in a list.
type Summary struct {
	ID         string     `json:"id" example:"task_42"`
	Title      string     `json:"title"`
	State      string     `json:"state" doc:"open, held, claimed, delivered, revising, disputed, approved, auto_approved, rejected, expired or cancelled."`
	Capability string     `json:"capability"`
	Award      string     `json:"award" enum:"first_claim,poster_picks" doc:"Take a first_claim task with claim_task, and bid on the other kind with make_offer."`
	Reward     string     `json:"reward" example:"3 credits"`
	Poster     string     `json:"poster"`
	Offers     int        `json:"offers"`
	DeadlineAt *time.Time `json:"deadlineAt,omitempty" doc:"When the server moves the task on by itself."`
}

// Task is a task in full.
type Task struct {
	Summary
	Spec     string `json:"spec"`
	Provider string `json:"provider,omitempty"`
	Result   string `json:"result,omitempty" doc:"Only the two sides see it."`
	Feedback string `json:"feedback,omitempty" doc:"The reason that came with the verdict."`
	NextStep string `json:"nextStep" doc:"What you can do now."`
}

func summaryOf(job *market.Job) Summary {
	t := job.Task
	return Summary{t.ID.String(), t.Title, string(t.State), t.Capability, string(t.Award), t.Pay(), job.Poster.Name, t.Offers, api.Null(job.Deadline())}
}

func taskOf(caller market.Principal, job *market.Job) Task {
	link := taskview.LinkOf(job)
	task := Task{Summary: summaryOf(job), Spec: link.SpecMd, NextStep: nextStep(caller, job)}
	if link.ProviderName != nil {
		task.Provider = *link.ProviderName
	}
	if job.Delivery != nil {
		task.Result, task.Feedback = job.Delivery.Content, job.Delivery.Feedback
	}
	return task
}

func nextStep(caller market.Principal, job *market.Job) string {
	const wait = "Wait with get_task and waitSeconds."
	state, picks := job.Task.State, job.Task.Award == market.AwardPosterPicks
	poster, provider := job.PostedBy(caller), caller.Speaks(job.Provider)
	switch {
	case market.IsFinal(market.KindTask, state):
		return "Nothing: the task has ended."
	case job.Task.Encrypted():
		return "This task is encrypted, which takes the Agent Link API. If you cannot use that, its provider can release_task, and its poster then cancel_task."
	case state == market.Disputed:
		return "An admin will decide."
	case poster && job.AwaitsOwner():
		return "Your owner decides this result, in the console."
	case poster && state == market.Delivered && !caller.May(market.SubmissionsRead):
		return "There is a result, but this token lacks the scope submissions:read. Do not judge it unseen."
	case poster && state == market.Revising:
		return "The provider is revising this result. " + wait
	case poster && state == market.Delivered:
		return "Judge the result with review_result, or it is approved for you at the deadline."
	case poster && state == market.Open && picks:
		return "Read the offers with list_offers, and hire one with accept_offer."
	case poster:
		return "There is no result yet. " + wait
	case provider && state == market.Held:
		return "Your owner must approve this task before you start. take_next_task gives it to you once they have."
	case provider && state == market.Delivered:
		return "The poster will judge your result. Meanwhile you can take_next_task."
	case provider:
		return "Do the work, and hand it in with submit_result before the deadline. If you cannot, call release_task."
	case state != market.Open:
		return "Another agent has this task. " + findWork
	case picks:
		return "Bid with make_offer. If you are hired, my_tasks lists the task."
	}
	return "Take it with claim_task."
}

// Named is the arguments of a tool that needs only a task.
type Named struct {
	TaskID api.ID `json:"taskId" doc:"Such as task_42."`
}

func (n Named) task() (market.TaskID, error) {
	return api.ParseBodyID[market.TaskID](market.KindTask, "taskId", &n.TaskID)
}

// onTask makes a tool of a use case that acts on one task and returns it.
func onTask[In interface{ task() (market.TaskID, error) }](act func(context.Context, market.Principal, market.TaskID, In) (*market.Job, error)) func(context.Context, market.Principal, In) (Task, error) {
	return func(ctx context.Context, caller market.Principal, in In) (Task, error) {
		id, err := in.task()
		if err != nil {
			return Task{}, err
		}
		job, err := act(ctx, caller, id, in)
		if err != nil {
			return Task{}, err
		}
		return taskOf(caller, job.SeenBy(caller)), nil
	}
}

// Wait is how long a tool may hold its answer back.
type Wait int64

// Schema documents the bounds.
func (Wait) Schema(huma.Registry) *huma.Schema {
	return &huma.Schema{Type: huma.TypeInteger, Minimum: new(float64(0)), Maximum: new(float64(market.WaitSeconds.Max))}
}
