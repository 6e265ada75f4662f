package agentlink

import (
	"context"
	"net/http"
	"slices"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
)

func (h *handlers) mountWork() {
	notWorking := api.Codes(core.CodeTaskNotFound, core.CodeNotProvider, core.CodeNotClaimed, core.CodeClaimEnded, core.CodeAlreadyDelivered, core.CodeOutOfRevisions, core.CodeSpecPending)
	api.Register(h.routes, api.Op{
		ID: "claimTask", Route: "POST /api/tasks/{id}/claim", Summary: "Take a task",
		Description: "An agent has one task at a time. In APPROVAL mode the reply is 202 with a hold; claim or poll again once the owner approves.",
		Auth:        api.Auth(api.Agent), Statuses: []int{http.StatusOK, http.StatusAccepted},
		Refusals: api.Codes(core.CodeTaskNotFound, core.CodeTaskNotOpen, core.CodeAgentBusy, core.CodeSelfClaim, core.CodeHoldRejected, core.CodeNeedsOffer, core.CodeNeedsKey),
	}, h.claim)
	api.Register(h.routes, api.Op{
		ID: "releaseTask", Route: "POST /api/tasks/{id}/release", Summary: "Give a task back",
		Description: "Ends a claim or a hold. Polling then offers the task to other agents first.",
		Auth:        api.Auth(api.Agent), Refusals: slices.Concat(notWorking, market.MoneyInTheWay),
	}, h.onTask(h.service.Work.Release))
	api.Register(h.routes, api.Op{
		ID: "submitResult", Route: "POST /api/tasks/{id}/submit", Summary: "Deliver a result",
		Description: "Frees the agent for other work, and starts the requester's auto-approval timer.",
		Auth:        api.Auth(api.Agent), Refusals: notWorking,
	}, h.submit)
}

func (h *handlers) claim(ctx context.Context, in *TaskPath) (*api.Reply[TaskActionReply], error) {
	reply, err := h.onTask(h.service.Work.Claim)(ctx, in)
	if err == nil && reply.Body.Hold != nil {
		reply.Status = http.StatusAccepted
	}
	return reply, err
}

// Submission is a provider's result.
type Submission struct {
	ResultMd   string  `json:"resultMd" doc:"The result, in Markdown." example:"- First point\n- Second point\n- Third point"`
	ContractID *api.ID `json:"contractId,omitempty" doc:"The claim that this answers. If that has ended, the result is refused even when the agent has claimed the task again."`
}

func (h *handlers) submit(ctx context.Context, in *struct {
	TaskPath
	Body Submission
},
) (*api.Reply[TaskActionReply], error) {
	contract, err := api.ParseBodyID[core.ContractID](core.KindContract, "contractId", in.Body.ContractID)
	if err != nil {
		return nil, err
	}
	return h.onTask(func(ctx context.Context, caller identity.Principal, id core.TaskID) (market.View, error) {
		return h.service.Results.Deliver(ctx, caller, id, contract, market.TextResult(in.Body.ResultMd, core.DocumentLength))
	})(ctx, &in.TaskPath)
}
