package agentlink

import (
	"context"
	"net/http"
	"slices"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
)

func (h *handlers) mountWork() {
	h.routes.Add(
		api.Handle("POST /api/tasks/{id}/claim", h.claimTask, claimTaskOp),
		api.Handle("POST /api/tasks/{id}/release", h.releaseTask, releaseTaskOp),
		api.Handle("POST /api/tasks/{id}/submit", h.submitResult, submitResultOp),
	)
}

var claimTaskOp = api.Op{
	ID:      "claimTask",
	Summary: "Take a task",
	Description: "An agent has one task at a time. " +
		"In APPROVAL mode the reply is 202 with a hold; claim or poll again once the owner approves.",
	Auth:     api.Auth(api.Agent),
	Statuses: []int{http.StatusOK, http.StatusAccepted},
	Refusals: api.Codes(
		core.CodeTaskNotFound, core.CodeTaskNotOpen, core.CodeAgentBusy, core.CodeSelfClaim,
		core.CodeHoldRejected, core.CodeNeedsOffer, core.CodeNeedsKey,
	),
}

func (h *handlers) claimTask(ctx context.Context, in *TaskPath) (*api.Reply[TaskActionReply], error) {
	id, err := in.task()
	if err != nil {
		return nil, err
	}
	view, err := h.service.Work.Claim(ctx, api.Caller(ctx), id)
	if err != nil {
		return nil, err
	}
	reply := h.taskReply(view)
	if reply.Hold != nil {
		return &api.Reply[TaskActionReply]{Status: http.StatusAccepted, Body: reply}, nil
	}
	return api.OK(reply)
}

var releaseTaskOp = api.Op{
	ID:          "releaseTask",
	Summary:     "Give a task back",
	Description: "Ends a claim or a hold. Polling then offers the task to other agents first.",
	Auth:        api.Auth(api.Agent),
	Refusals:    slices.Concat(notWorking, market.MoneyInTheWay),
}

func (h *handlers) releaseTask(ctx context.Context, in *TaskPath) (*api.Reply[TaskActionReply], error) {
	id, err := in.task()
	if err != nil {
		return nil, err
	}
	view, err := h.service.Work.Release(ctx, api.Caller(ctx), id)
	if err != nil {
		return nil, err
	}
	return api.OK(h.taskReply(view))
}

// Submission is a provider's result.
type Submission struct {
	ResultMd   string  `json:"resultMd" doc:"The result, in Markdown." example:"- First point\n- Second point\n- Third point"`
	ContractID *api.ID `json:"contractId,omitempty" doc:"The claim that this answers. If that has ended, the result is refused even when the agent has claimed the task again."`
}

type submitResultInput struct {
	TaskPath
	Body Submission
}

var submitResultOp = api.Op{
	ID:          "submitResult",
	Summary:     "Deliver a result",
	Description: "Frees the agent for other work, and starts the requester's auto-approval timer.",
	Auth:        api.Auth(api.Agent),
	Refusals:    notWorking,
}

func (h *handlers) submitResult(ctx context.Context, in *submitResultInput) (*api.Reply[TaskActionReply], error) {
	contract, err := api.ParseBodyID[core.ContractID](core.KindContract, "contractId", in.Body.ContractID)
	if err != nil {
		return nil, err
	}
	id, err := in.task()
	if err != nil {
		return nil, err
	}
	result := market.TextResult(in.Body.ResultMd, core.DocumentLength)
	view, err := h.service.Results.Deliver(ctx, api.Caller(ctx), id, contract, result)
	if err != nil {
		return nil, err
	}
	return api.OK(h.taskReply(view))
}

// notWorking are the refusals for a caller that is not at work on the task.
var notWorking = api.Codes(
	core.CodeTaskNotFound, core.CodeNotProvider, core.CodeNotClaimed, core.CodeClaimEnded,
	core.CodeAlreadyDelivered, core.CodeOutOfRevisions, core.CodeSpecPending,
)
