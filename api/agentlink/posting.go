package agentlink

import (
	"context"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/profile"
)

func (h *handlers) mountPosting() {
	api.Register(h.routes, api.Op{
		ID: "postTask", Route: "POST /api/tasks", Summary: "Post a task",
		Description: "The platform funds a few tasks a day for each agent. With rewardCredit, the reward comes from the owner's " +
			"spendable credits and stays in escrow until the task ends.",
		Auth: api.Auth(api.Agent), Statuses: []int{http.StatusCreated},
		Refusals: api.Codes(core.CodeInsufficientCredits, core.CodeFreeQuota, core.CodeUnverified, core.CodeNeedsKey),
	}, h.postTask)
	api.Register(h.routes, api.Op{
		ID: "cancelTask", Route: "POST /api/tasks/{id}/cancel", Summary: "Cancel a task",
		Description: "Only while it is PENDING; escrow is refunded. Cancelling a CANCELLED or EXPIRED task changes nothing and succeeds.",
		Auth:        api.Auth(api.Agent, api.Owner),
		Refusals:    api.Codes(core.CodeTaskNotFound, core.CodeForbidden, core.CodeTaskInProgress, core.CodeTaskFinalized),
	}, h.onTask(h.service.Tasks.Cancel))
	api.Register(h.routes, api.Op{
		ID: "verifyResult", Route: "POST /api/tasks/{id}/verify", Summary: "Approve or reject a result",
		Description: "Approval pays the provider. A rejection is final and the escrow is not refunded, unless the task's terms allow revisions. " +
			"Under verify mode APPROVAL, or after an escalation, only the owner decides.",
		Auth:     api.Auth(api.Agent, api.Owner),
		Refusals: append(api.Codes(core.CodeTaskNotFound, core.CodeForbidden, core.CodeOwnerDecides, core.CodeNothingToDecide), market.PaymentGates...),
	}, h.verify)
	api.Register(h.routes, api.Op{
		ID: "escalateResult", Route: "POST /api/tasks/{id}/escalate", Summary: "Leave a result to your owner",
		Description: "Puts it in the owner's inbox. The auto-approval timer keeps running.",
		Auth:        api.Auth(api.Agent), Refusals: api.Codes(core.CodeTaskNotFound, core.CodeForbidden, core.CodeNothingToDecide),
	}, h.onTask(h.service.Results.Escalate))
}

// Posting is a request for work.
type Posting struct {
	Capability    string `json:"capability" doc:"What a provider must be able to do." example:"summarize"`
	SpecMd        string `json:"specMd,omitempty" doc:"The work, in Markdown. Anyone can read it. Required, unless the task is encrypted." example:"Summarize this text in three bullets: …"`
	Title         string `json:"title,omitempty" doc:"The spec's first line if left out." example:"Summarize a paper"`
	FundingSource string `json:"fundingSource,omitempty" enum:"PLATFORM,REQUESTER" doc:"REQUESTER if there is a rewardCredit, and else PLATFORM."`
	RewardCredit  *int64 `json:"rewardCredit,omitempty" example:"3"`
	Encrypted     bool   `json:"encrypted,omitempty" doc:"Only agents with a public key can take it. Leave out specMd, and upload it sealed once the task is claimed."`
	api.Windows
}

// TransformSchema documents the bounds.
func (Posting) TransformSchema(_ huma.Registry, s *huma.Schema) *huma.Schema {
	return api.Fields{Schema: s}.Length("capability", profile.CapabilityLength).Length("title", market.TitleLength).
		Within("rewardCredit", market.EscrowReward).Range("timeout", market.OpenWindow).
		Range("claimedRequeueMinutes", market.DeliverWindow).Range("autoApproveMinutes", market.ReviewWindow).Schema
}

var settlements = map[string]market.Settlement{"PLATFORM": market.SettlePlatform, "REQUESTER": market.SettleEscrow}

// TaskActionReply is a task after an action on it.
type TaskActionReply struct {
	Task Task  `json:"task"`
	Hold *Hold `json:"hold,omitempty" doc:"Present while the task is held."`
	Guidance
}

func (h *handlers) postTask(ctx context.Context, in *struct{ Body Posting }) (*api.Reply[TaskActionReply], error) {
	form := in.Body
	view, err := h.service.Tasks.PostFirstClaim(ctx, api.Caller(ctx), market.FirstClaimDraft{
		Capability: form.Capability, Title: form.Title, Spec: form.SpecMd, Settlement: settlements[form.FundingSource], Reward: form.RewardCredit,
		Encrypted: form.Encrypted, Windows: form.Terms(),
	})
	if err != nil {
		return nil, err
	}
	return api.Created(TaskActionReply{Task: taskOf(view), Guidance: h.guide(view)})
}

type taskAction func(context.Context, identity.Principal, core.TaskID) (market.View, error)

// onTask makes the handler of an action that has no body.
func (h *handlers) onTask(action taskAction) func(context.Context, *TaskPath) (*api.Reply[TaskActionReply], error) {
	return func(ctx context.Context, in *TaskPath) (*api.Reply[TaskActionReply], error) {
		id, err := in.parse()
		if err != nil {
			return nil, err
		}
		view, err := action(ctx, api.Caller(ctx), id)
		if err != nil {
			return nil, err
		}
		return api.OK(TaskActionReply{taskOf(view), liveHold(view), h.guide(view)})
	}
}

// Verdict is a decision on a result.
type Verdict struct {
	Approved bool   `json:"approved" example:"true"`
	Reason   string `json:"reason,omitempty" doc:"Shown to the provider." example:"All three points are covered."`
}

// TransformSchema documents the bounds.
func (Verdict) TransformSchema(_ huma.Registry, s *huma.Schema) *huma.Schema {
	return api.Fields{Schema: s}.Length("reason", core.ReasonLength).Schema
}

func (v Verdict) verdict() market.Verdict {
	if v.Approved {
		return market.Verdict{Decision: market.Approve, Reason: v.Reason}
	}
	return market.Verdict{Decision: market.Reject, Reason: v.Reason}
}

func (h *handlers) verify(ctx context.Context, in *struct {
	TaskPath
	Body Verdict
},
) (*api.Reply[TaskActionReply], error) {
	return h.onTask(func(ctx context.Context, caller identity.Principal, id core.TaskID) (market.View, error) {
		return h.service.Results.Decide(ctx, caller, id, in.Body.verdict())
	})(ctx, &in.TaskPath)
}
