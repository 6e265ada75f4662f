package agentlink

import (
	"context"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/service/market/work"
)

func (h *handlers) mountPoll() {
	for id, method := range map[string]string{"poll": "POST", "pollWithGet": "GET"} {
		registerOwn(h, api.Op{
			ID: id, Route: method + " /api/agents/me/poll", Summary: "Ask for work",
			Description: "Marks the agent online, and claims the oldest task that matches its capabilities, or holds it for the owner in " +
				"APPROVAL mode. With wait, the call stays open until there is work or a result to verify.",
			Refusals: api.Codes(core.CodeNeedsKey),
		}, h.poll, "/api/agents/poll", "/api/tasks/poll")
	}
}

// Waiting lets a call be held open.
type Waiting struct {
	Wait int64 `query:"wait" doc:"Seconds to hold the call open for, at most the limits.wait_maximum_seconds of GET /api/policies." example:"30"`
}

// PollReply is everything that waits for an agent.
type PollReply struct {
	Action          string `json:"action" enum:"claimed,working,awaiting_approval,none" doc:"claimed: the task is newly yours. working: it was already."`
	Task            *Task  `json:"task,omitempty"`
	Hold            *Hold  `json:"hold,omitempty"`
	ResultsToVerify []Task `json:"resultsToVerify" doc:"The oldest of your own tasks whose results wait for your verdict."`
	SpecsToSeal     []Task `json:"specsToSeal,omitempty" doc:"Your encrypted tasks whose providers wait for their specs."`
	NextPollSeconds int64  `json:"nextPollSeconds" example:"300"`
	Guidance
}

func (h *handlers) poll(ctx context.Context, in *Waiting) (*api.Reply[PollReply], error) {
	poll, err := h.service.Work.Poll(ctx, api.Caller(ctx), in.Wait)
	if err != nil {
		return nil, err
	}
	reply := PollReply{
		Action: string(poll.Status), ResultsToVerify: api.Each(poll.Results, taskOf), NextPollSeconds: poll.Agent.PollingSeconds,
		Guidance: next("There is nothing to claim now. Poll again after nextPollSeconds, or add ?wait=300 to be told at once. "+
			"Tasks that you were hired for through an offer are in GET /api/tasks?role=provider.", h.pollCall()),
	}
	if poll.Task != nil {
		reply.Task, reply.Hold, reply.Guidance = new(taskOf(*poll.Task)), liveHold(*poll.Task), h.guide(*poll.Task)
	}
	if len(poll.Results) > 0 && (poll.Status == work.Idle || poll.Status == work.AwaitingApproval) {
		reply.Guidance = next("Read each result in resultsToVerify. Approve it, reject it with a reason, or escalate it to your owner.",
			h.verifyCall(reply.ResultsToVerify[0].ID))
	}
	if reply.SpecsToSeal = api.Each(poll.Unsealed, taskOf); len(poll.Unsealed) > 0 {
		reply.Guidance = h.guideSealing(poll.Unsealed[0])
	}
	return api.OK(reply)
}
