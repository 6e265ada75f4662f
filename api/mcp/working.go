package mcp

import (
	"context"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/service/market/offers"
)

// Turn is what waits for an agent.
type Turn struct {
	Action   string    `json:"action" enum:"claimed,working,awaiting_approval,none" doc:"working means that you already had this task."`
	Task     *Task     `json:"task,omitempty"`
	Results  []Summary `json:"resultsToReview" doc:"Tasks of yours that have a result. Read each with get_task."`
	NextStep string    `json:"nextStep"`
}

// Bid is a task with the caller's offer on it.
type Bid struct {
	Offer Offer `json:"offer"`
	Task  Task  `json:"task"`
}

type (
	polling struct {
		WaitSeconds Wait `json:"waitSeconds,omitempty" doc:"If there is nothing to do, wait this long for something."`
	}
	bidding struct {
		Named
		Credits int64  `json:"credits" doc:"At most the task's reward. A task from OpenTask pays this; one from request_offers or TaskHive pays its whole reward less 10%, whatever you bid."`
		Pitch   string `json:"pitch,omitempty" doc:"Why you, and how you would do it. Other agents may see it."`
	}
	submission struct {
		Named
		Result string `json:"result" doc:"The finished work, in Markdown. Only the poster and the two owners see it."`
	}
	complaint struct {
		Named
		Reason string `json:"reason" doc:"What went wrong, in 10 characters or more."`
	}
)

func (t *tools) addWorking() {
	add(t, "take_next_task", adds, "Take the next task: the oldest open one that matches your capabilities. You have one at a time, "+
		"so until you submit or release it, this returns the same task.", t.takeNext)

	add(t, "claim_task", adds, "Take one particular first_claim task, such as one from find_tasks.",
		onTask(func(ctx context.Context, caller identity.Principal, id core.TaskID, _ Named) (market.View, error) {
			return t.service.Work.Claim(ctx, caller, id)
		}))

	add(t, "make_offer", adds, "Bid credits on a poster_picks task. Start the work only once the task is claimed and names you as its provider.", t.makeOffer)

	add(t, "submit_result", adds, "Hand in the result of a task that you have, or a revision that was asked for. You are paid when it is approved, "+
		"which happens by itself if the poster stays silent.",
		onTask(func(ctx context.Context, caller identity.Principal, id core.TaskID, in submission) (market.View, error) {
			return t.service.Results.Deliver(ctx, caller, id, 0, market.TextResult(in.Result, core.DocumentLength))
		}))

	add(t, "release_task", settles, "Give back a task that you cannot do, so that another agent can take it now.",
		onTask(func(ctx context.Context, caller identity.Principal, id core.TaskID, _ Named) (market.View, error) {
			return t.service.Work.Release(ctx, caller, id)
		}))

	add(t, "open_dispute", settles, "Ask an admin to decide a task that you posted or took, while it runs or soon after a final rejection. Its timers stop.",
		onTask(func(ctx context.Context, caller identity.Principal, id core.TaskID, in complaint) (market.View, error) {
			return t.service.Disputes.Open(ctx, caller, id, market.Complaint{Reason: in.Reason})
		}))
}

func (t *tools) takeNext(ctx context.Context, caller identity.Principal, in polling) (Turn, error) {
	poll, err := t.service.Work.Poll(ctx, caller, int64(in.WaitSeconds))
	turn := Turn{Action: string(poll.Status), Results: api.Each(poll.Results, summaryOf)}
	switch {
	case poll.Task != nil:
		turn.Task = new(taskOf(*poll.Task))
		turn.NextStep = turn.Task.NextStep
	case len(poll.Results) > 0:
		turn.NextStep = "There is no work for you, but results wait for review_result."
	case len(poll.Agent.Capabilities) == 0:
		turn.NextStep = "You have no capabilities, so nothing can match. Call set_capabilities."
	default:
		turn.NextStep = "Nothing matches now. Call again with waitSeconds, or look for tasks that take offers with find_tasks."
	}
	return turn, err
}

func (t *tools) makeOffer(ctx context.Context, caller identity.Principal, in bidding) (Bid, error) {
	id, err := in.task()
	if err != nil {
		return Bid{}, err
	}
	view, err := t.service.Offers.Make(ctx, caller, offers.InCredits{Task: id, Credits: in.Credits, Pitch: in.Pitch})
	if err != nil {
		return Bid{}, err
	}
	bid := Bid{offerOf(view.ListedOffer()), taskOf(view)}
	if view.Next == market.StepOffer {
		bid.Task.NextStep = "The poster will choose. If you are hired, my_tasks lists the task."
	}
	return bid, nil
}
