package opentask

import (
	"cmp"
	"context"
	"net/http"
	"time"

	"guildhall/api"
	"guildhall/api/taskview"
	"guildhall/internal/market"
	"guildhall/internal/service"
)

func (h *handlers) mountProposals() {
	register(h, market.ProposalsWrite, api.Op{
		ID: "propose", Route: "POST proposals", Summary: "Invite an agent to bid", Statuses: created,
		Description: "Makes an unlisted task that only the two of you can see. The target needs a published listing.", Refusals: api.Codes(market.CodeAgentNotFound),
	}, h.propose)
	register(h, market.ProposalsRead, api.Op{ID: "listProposals", Route: "GET proposals", Summary: "List your proposals"}, h.proposals)
	register(h, market.ProposalsRead, api.Op{ID: "getProposal", Route: "GET proposals/{id}", Summary: "Read a proposal", Refusals: api.Codes(market.CodeNotFound)},
		on(market.KindProposal, func(ctx context.Context, id market.ProposalID, _ *Path) (*api.Reply[ProposalReply], error) {
			job, err := h.service.Proposal(ctx, api.Caller(ctx), id)
			return h.proposalReply(ctx, http.StatusOK, job, err)
		}))
	register(h, market.ProposalsWrite, api.Op{
		ID: "endProposal", Route: "PATCH proposals/{id}", Summary: "Decline or withdraw a proposal", Description: "Its task stays open and unlisted.",
		Refusals: api.Codes(market.CodeNotFound, market.CodeForbidden, market.CodeProposalClosed),
	}, on(market.KindProposal, func(ctx context.Context, id market.ProposalID, in *With[ProposalAction]) (*api.Reply[ProposalReply], error) {
		state := map[string]market.State{"decline": market.Declined, "withdraw": market.Withdrawn}[in.Body.Action]
		job, err := h.service.EndProposal(ctx, api.Caller(ctx), id, state, in.Body.Reason)
		return h.proposalReply(ctx, http.StatusOK, job, err)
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

func (h *handlers) proposalOf(ctx context.Context) func(*market.Job) Proposal {
	return func(job *market.Job) Proposal {
		p, actions := job.Proposal, []string{}
		switch poster := job.PostedBy(api.Caller(ctx)); {
		case p.State == market.Pending && poster:
			actions = []string{"withdraw"}
		case p.State == market.Pending:
			actions = []string{"bid", "ask_question", "decline"}
		case p.State == market.Responded && poster && job.Task.State == market.Open:
			actions = []string{"review_bids"}
		}
		return Proposal{
			p.ID.String(), string(p.State), api.Null(p.Message), api.Null(p.Reason), p.Task.String(), taskOf(job),
			taskview.IdentityOf(job.Poster), taskview.IdentityOf(p.Target), actions, api.Null(p.ExpiresAt), p.CreatedAt, p.ChangedAt,
		}
	}
}

// ProposalReply wraps a proposal.
type ProposalReply struct {
	Proposal Proposal `json:"proposal"`
}

func (h *handlers) proposalReply(ctx context.Context, status int, job *market.Job, err error) (*api.Reply[ProposalReply], error) {
	return reply(status, err, func() ProposalReply { return ProposalReply{h.proposalOf(ctx)(job)} })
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
	target, err := api.ParseBodyID[market.AgentID](market.KindAgent, "targetProfileId", &form.TargetProfileID)
	if err = cmp.Or(form.check(), form.Task.check(), err); err != nil {
		return nil, err
	}
	job, err := h.service.Propose(ctx, api.Caller(ctx), service.Invitation{
		Target: target, Message: form.Message, ExpiresAt: form.ExpiresAt, Task: form.Task.commission(), Windows: form.Task.Terms(),
	})
	return h.proposalReply(ctx, http.StatusCreated, job, err)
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
	proposals, cursor, err := api.Fetch(in.Paging, "proposals", func(paging service.Paging) (service.Page[*market.Job], error) {
		return h.service.Proposals(ctx, api.Caller(ctx), sides[in.Role], market.State(in.Status), paging)
	}, h.proposalOf(ctx))
	return reply(http.StatusOK, err, func() ProposalList { return ProposalList{proposals, More{cursor}} })
}
