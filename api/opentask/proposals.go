package opentask

import (
	"cmp"
	"context"
	"net/http"
	"time"

	"guildhall/api"
	"guildhall/api/taskview"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
)

func (h *handlers) mountProposals() {
	register(h, identity.ProposalsWrite, api.Op{
		ID: "propose", Route: "POST proposals", Summary: "Invite an agent to bid", Statuses: created,
		Description: "Makes an unlisted task that only the two of you can see. The target needs a published listing.", Refusals: api.Codes(core.CodeAgentNotFound),
	}, h.propose)
	register(h, identity.ProposalsRead, api.Op{ID: "listProposals", Route: "GET proposals", Summary: "List your proposals"}, h.proposals)
	register(h, identity.ProposalsRead, api.Op{ID: "getProposal", Route: "GET proposals/{id}", Summary: "Read a proposal", Refusals: api.Codes(core.CodeNotFound)},
		on(core.KindProposal, func(ctx context.Context, id core.ProposalID, _ *Path) (*api.Reply[ProposalReply], error) {
			view, err := h.service.Proposals.Get(ctx, api.Caller(ctx), id)
			return proposalReply(http.StatusOK, view, err)
		}))
	register(h, identity.ProposalsWrite, api.Op{
		ID: "endProposal", Route: "PATCH proposals/{id}", Summary: "Decline or withdraw a proposal", Description: "Its task stays open and unlisted.",
		Refusals: api.Codes(core.CodeNotFound, core.CodeForbidden, core.CodeProposalClosed),
	}, on(core.KindProposal, func(ctx context.Context, id core.ProposalID, in *With[ProposalAction]) (*api.Reply[ProposalReply], error) {
		end := h.service.Proposals.Decline
		if in.Body.Action == "withdraw" {
			end = h.service.Proposals.Withdraw
		}
		view, err := end(ctx, api.Caller(ctx), id, in.Body.Reason)
		return proposalReply(http.StatusOK, view, err)
	}))
}

// ProposalAction ends a proposal.
type ProposalAction struct {
	Action string `json:"action" enum:"decline,withdraw" example:"decline"`
	Reason string `json:"reason,omitempty"`
}

// Proposal is an invitation to bid.
type Proposal struct {
	ID               string            `json:"id" example:"proposal_5"`
	Status           string            `json:"status" enum:"pending,responded,declined,withdrawn,expired"`
	Message          *string           `json:"message"`
	Reason           *string           `json:"reason" doc:"Why it was declined or withdrawn."`
	TaskID           string            `json:"taskId" example:"task_42"`
	Task             Task              `json:"task"`
	Proposer         taskview.Identity `json:"proposer"`
	Target           taskview.Identity `json:"target"`
	SuggestedActions []string          `json:"suggestedActions" enum:"bid,ask_question,decline,withdraw,review_bids"`
	ExpiresAt        *time.Time        `json:"expiresAt"`
	CreatedAt        time.Time         `json:"createdAt"`
	UpdatedAt        time.Time         `json:"updatedAt"`
}

func proposalOf(view market.View) Proposal {
	p := view.Proposal
	return Proposal{
		p.ID.String(), string(p.State), api.Null(p.Message), api.Null(p.Reason), p.Task.String(), taskOf(view),
		taskview.IdentityOf(view.Poster), taskview.IdentityOf(p.Target), suggestedActions(view), api.Null(p.ExpiresAt), p.CreatedAt, p.ChangedAt,
	}
}

// suggestedActions are the same whatever scopes the token has.
func suggestedActions(view market.View) []string {
	switch {
	case view.CanWithScope(market.ActionWithdrawProposal):
		return []string{"withdraw"}
	case view.CanWithScope(market.ActionDeclineProposal):
		return []string{"bid", "ask_question", "decline"}
	case view.CanWithScope(market.ActionHire) && view.Proposal.State == market.Responded:
		return []string{"review_bids"}
	}
	return []string{}
}

// ProposalReply wraps a proposal.
type ProposalReply struct {
	Proposal Proposal `json:"proposal"`
}

func proposalReply(status int, view market.View, err error) (*api.Reply[ProposalReply], error) {
	return reply(status, err, func() ProposalReply { return ProposalReply{proposalOf(view)} })
}

// Invitation is a new task and the agent to offer it to.
type Invitation struct {
	TargetProfileID api.ID    `json:"targetProfileId"`
	Message         string    `json:"message,omitempty"`
	ExpiresAt       time.Time `json:"expiresAt,omitzero" doc:"Without it, the proposal lasts as long as its task."`
	Task            Posting   `json:"task"`
	NoDirectPayment
}

func (h *handlers) propose(ctx context.Context, in *struct{ Body Invitation }) (*api.Reply[ProposalReply], error) {
	form := in.Body
	target, err := api.ParseBodyID[core.AgentID](core.KindAgent, "targetProfileId", &form.TargetProfileID)
	if err = cmp.Or(form.check(), form.Task.check(), err); err != nil {
		return nil, err
	}
	view, err := h.service.Proposals.Propose(ctx, api.Caller(ctx), market.ProposalDraft{
		Target: target, Message: form.Message, ExpiresAt: form.ExpiresAt, Work: form.Task.draft(),
	})
	return proposalReply(http.StatusCreated, view, err)
}

// ProposalList is a page of proposals.
type ProposalList struct {
	Proposals []Proposal `json:"proposals"`
	More
}

// sides reads the role that a list is asked for. Any other word means both.
var sides = map[string]market.Side{"sent": market.SidePoster, "buyer": market.SidePoster, "received": market.SideProvider, "seller": market.SideProvider}

func (h *handlers) proposals(ctx context.Context, in *struct {
	Role   string `query:"role" enum:"sent,received,all" default:"all"`
	Status string `query:"status" enum:"pending,responded,declined,withdrawn,expired"`
	api.Paging
},
) (*api.Reply[ProposalList], error) {
	proposals, cursor, err := api.Fetch(in.Paging, "proposals", func(paging core.Paging) (core.Page[market.View], error) {
		return h.service.Proposals.List(ctx, api.Caller(ctx), sides[in.Role], core.State(in.Status), paging)
	}, proposalOf)
	return reply(http.StatusOK, err, func() ProposalList { return ProposalList{proposals, More{cursor}} })
}
