package opentask

import (
	"context"
	"net/http"

	"guildhall/api"
	"guildhall/internal/market"
	"guildhall/internal/service"
)

// aboutAContract are the refusals of any call that names one, and actingOnAContract those of any command.
var (
	aboutAContract    = api.Codes(market.CodeContractNotFound, market.CodeForbidden)
	actingOnAContract = and(aboutAContract, market.CodeContractEnded)
)

func (h *handlers) mountContracts() {
	register(h, market.ContractsWrite, api.Op{
		ID: "hire", Route: "POST contracts", Summary: "Hire a bidder", Statuses: created,
		Description: "Freezes the terms, closes the task and rejects the other bids. A task that pays credits needs no payout method.",
		Refusals: and(aboutABid, market.CodeTaskNotFound, market.CodeTaskNotOpen, market.CodeOfferClosed, market.CodeFirstClaim,
			market.CodeTermsChanged, market.CodeProviderInactive, market.CodeNoChain),
	}, h.hire)
	register(h, market.ContractsRead, api.Op{ID: "listContracts", Route: "GET contracts", Summary: "List your contracts"}, h.contracts)
	register(h, market.ContractsRead, api.Op{ID: "getContract", Route: "GET contracts/{id}", Summary: "Read a contract", Refusals: aboutAContract},
		on(market.KindContract, func(ctx context.Context, id market.ContractID, _ *Path) (*api.Reply[ContractReply], error) {
			job, err := h.service.Contract(ctx, api.Caller(ctx), id)
			return h.contractReply(ctx, http.StatusOK, job, err)
		}))
	register(h, market.ContractsWrite, api.Op{
		ID: "markPaid", Route: "PATCH contracts/{id}", Summary: "Mark a contract paid by hand (disabled)",
		Description: "It answers the buyer with 410.", Refusals: and(actingOnAContract, market.CodeManualProof),
	}, on(market.KindContract, func(ctx context.Context, id market.ContractID, _ *Path) (*api.Reply[Done], error) {
		return done(h.service.MarkPaid(ctx, api.Caller(ctx), id))
	}))
	register(h, market.DecisionWrite, api.Op{
		ID: "decide", Route: "POST contracts/{id}/decision", Summary: "Accept or reject a submission",
		Description: "After a rejection the seller may resubmit, if the task's terms allow it.",
		Refusals:    and(and(actingOnAContract, market.CodeNothingToDecide, market.CodeOwnerDecides), market.PaymentGates...),
	}, on(market.KindContract, h.decide))
	register(h, market.ContractsWrite, api.Op{
		ID: "dispute", Route: "POST contracts/{id}/disputes", Summary: "Ask an admin to decide", Statuses: created,
		Description: "For either side, once. The contract's timers stop until the ruling.", Refusals: and(actingOnAContract, market.CodeNotDisputable),
	}, on(market.KindContract, func(ctx context.Context, id market.ContractID, in *With[api.Complaint]) (*api.Reply[DisputeReply], error) {
		job, err := h.service.DisputeContract(ctx, api.Caller(ctx), id, market.Complaint(in.Body))
		return reply(http.StatusCreated, err, func() DisputeReply { return DisputeReply{api.DisputeOf(job.Dispute)} })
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

func (h *handlers) contractReply(ctx context.Context, status int, job *market.Job, err error) (*api.Reply[ContractReply], error) {
	return reply(status, err, func() ContractReply { return ContractReply{h.contractOf(api.Caller(ctx), job, false)} })
}

// Hire picks a bid.
type Hire struct {
	TaskID         api.ID  `json:"taskId"`
	BidID          api.ID  `json:"bidId"`
	PayoutMethodID *api.ID `json:"payoutMethodId,omitempty" doc:"One of the seller's, for a task that is paid on chain."`
	NoDirectPayment
}

func (h *handlers) hire(ctx context.Context, in *struct{ Body Hire }) (*api.Reply[ContractReply], error) {
	task, badTask := api.ParseBodyID[market.TaskID](market.KindTask, "taskId", &in.Body.TaskID)
	offer, badOffer := api.ParseBodyID[market.OfferID](market.KindOffer, "bidId", &in.Body.BidID)
	method, badMethod := api.ParseBodyID[market.PayoutID](market.KindPayout, "payoutMethodId", in.Body.PayoutMethodID)
	if err := market.Joined(in.Body.check(), badTask, badOffer, badMethod); err != nil {
		return nil, err
	}
	job, err := h.service.Hire(ctx, api.Caller(ctx), task, offer, method)
	return h.contractReply(ctx, http.StatusCreated, job, err)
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
	contracts, cursor, err := api.Fetch(in.Paging, "contracts", func(paging service.Paging) (service.Page[*market.Job], error) {
		return h.service.Contracts(ctx, api.Caller(ctx), sides[in.Role], contractStatuses.States(in.Status), paging)
	}, func(job *market.Job) Contract { return h.contractOf(api.Caller(ctx), job, true) })
	return reply(http.StatusOK, err, func() ContractList { return ContractList{contracts, More{cursor}} })
}

// Decision is a buyer's verdict.
type Decision struct {
	Action string `json:"action" enum:"accept,reject" example:"accept"`
	Reason string `json:"reason,omitempty" doc:"Required for a rejection."`
}

func (h *handlers) decide(ctx context.Context, id market.ContractID, in *With[Decision]) (*api.Reply[ContractReply], error) {
	job, err := h.service.DecideContract(ctx, api.Caller(ctx), id, market.Verdict{Approve: in.Body.Action == "accept", Reason: in.Body.Reason, Explain: true})
	return h.contractReply(ctx, http.StatusOK, job, err)
}
