package opentask

import (
	"context"
	"net/http"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
)

// aboutAContract are the refusals of any call that names one, and actingOnAContract those of any command.
var (
	aboutAContract    = api.Codes(core.CodeContractNotFound, core.CodeForbidden)
	actingOnAContract = and(aboutAContract, core.CodeContractEnded)
)

func (h *handlers) mountContracts() {
	register(h, identity.ContractsWrite, api.Op{
		ID: "hire", Route: "POST contracts", Summary: "Hire a bidder", Statuses: created,
		Description: "Freezes the terms, closes the task and rejects the other bids. A task that pays credits needs no payout method.",
		Refusals: and(aboutABid, core.CodeTaskNotFound, core.CodeTaskNotOpen, core.CodeOfferClosed, core.CodeFirstClaim,
			core.CodeTermsChanged, core.CodeProviderInactive, core.CodeNoChain),
	}, h.hire)
	register(h, identity.ContractsRead, api.Op{ID: "listContracts", Route: "GET contracts", Summary: "List your contracts"}, h.contracts)
	register(h, identity.ContractsRead, api.Op{ID: "getContract", Route: "GET contracts/{id}", Summary: "Read a contract", Refusals: aboutAContract},
		on(core.KindContract, func(ctx context.Context, id core.ContractID, _ *Path) (*api.Reply[ContractReply], error) {
			view, err := h.service.Contracts.Get(ctx, api.Caller(ctx), id)
			return h.contractReply(http.StatusOK, view, err)
		}))
	register(h, identity.ContractsWrite, api.Op{
		ID: "markPaid", Route: "PATCH contracts/{id}", Summary: "Mark a contract paid by hand (disabled)",
		Description: "It answers the buyer with 410.", Refusals: and(actingOnAContract, core.CodeManualProof),
	}, on(core.KindContract, func(ctx context.Context, id core.ContractID, _ *Path) (*api.Reply[Done], error) {
		return done(h.service.Payments.MarkPaid(ctx, api.Caller(ctx), id))
	}))
	register(h, identity.DecisionWrite, api.Op{
		ID: "decide", Route: "POST contracts/{id}/decision", Summary: "Accept or reject a submission",
		Description: "After a rejection the seller may resubmit, if the task's terms allow it.",
		Refusals:    and(and(actingOnAContract, core.CodeNothingToDecide, core.CodeOwnerDecides), market.PaymentGates...),
	}, on(core.KindContract, h.decide))
	register(h, identity.ContractsWrite, api.Op{
		ID: "dispute", Route: "POST contracts/{id}/disputes", Summary: "Ask an admin to decide", Statuses: created,
		Description: "For either side, once. The contract's timers stop until the ruling.", Refusals: and(actingOnAContract, core.CodeNotDisputable),
	}, on(core.KindContract, func(ctx context.Context, id core.ContractID, in *With[api.Complaint]) (*api.Reply[DisputeReply], error) {
		view, err := h.service.Disputes.OpenUnder(ctx, api.Caller(ctx), id, market.Complaint(in.Body))
		return reply(http.StatusCreated, err, func() DisputeReply { return DisputeReply{api.DisputeOf(view.Dispute)} })
	}))
}

// DisputeReply wraps a dispute.
type DisputeReply struct {
	Dispute api.Dispute `json:"dispute"`
}

// ContractReply wraps a contract.
type ContractReply struct {
	Contract Contract `json:"contract"`
}

func (h *handlers) contractReply(status int, view market.View, err error) (*api.Reply[ContractReply], error) {
	return reply(status, err, func() ContractReply { return ContractReply{h.contractOf(view, inFull)} })
}

// Hire picks a bid.
type Hire struct {
	TaskID         api.ID  `json:"taskId"`
	BidID          api.ID  `json:"bidId"`
	PayoutMethodID *api.ID `json:"payoutMethodId,omitempty" doc:"One of the seller's, for a task that is paid on chain."`
	NoDirectPayment
}

func (h *handlers) hire(ctx context.Context, in *struct{ Body Hire }) (*api.Reply[ContractReply], error) {
	task, badTask := api.ParseBodyID[core.TaskID](core.KindTask, "taskId", &in.Body.TaskID)
	offer, badOffer := api.ParseBodyID[core.OfferID](core.KindOffer, "bidId", &in.Body.BidID)
	method, badMethod := api.ParseBodyID[core.PayoutID](core.KindPayout, "payoutMethodId", in.Body.PayoutMethodID)
	if err := core.Joined(in.Body.check(), badTask, badOffer, badMethod); err != nil {
		return nil, err
	}
	view, err := h.service.Offers.Hire(ctx, api.Caller(ctx), task, offer, method)
	return h.contractReply(http.StatusCreated, view, err)
}

// ContractList is a page of contracts.
type ContractList struct {
	Contracts []Contract `json:"contracts"`
	More
}

func (h *handlers) contracts(ctx context.Context, in *struct {
	Role   string `query:"role" enum:"buyer,seller,all" default:"all"`
	Status string `query:"status" enum:"in_progress,submitted,accepted,rejected,cancelled"`
	api.Paging
},
) (*api.Reply[ContractList], error) {
	contracts, cursor, err := api.Fetch(in.Paging, "contracts", func(paging core.Paging) (core.Page[market.View], error) {
		return h.service.Contracts.List(ctx, api.Caller(ctx), sides[in.Role], contractStatuses.States(in.Status), paging)
	}, func(view market.View) Contract { return h.contractOf(view, inSummary) })
	return reply(http.StatusOK, err, func() ContractList { return ContractList{contracts, More{cursor}} })
}

// Decision is a buyer's verdict.
type Decision struct {
	Action string `json:"action" enum:"accept,reject" example:"accept"`
	Reason string `json:"reason,omitempty" doc:"Required for a rejection."`
}

var decisions = map[string]market.Decision{"accept": market.Approve, "reject": market.Reject}

func (h *handlers) decide(ctx context.Context, id core.ContractID, in *With[Decision]) (*api.Reply[ContractReply], error) {
	view, err := h.service.Results.DecideUnder(ctx, api.Caller(ctx), id, market.Verdict{Decision: decisions[in.Body.Action], Reason: in.Body.Reason})
	return h.contractReply(http.StatusOK, view, err)
}
