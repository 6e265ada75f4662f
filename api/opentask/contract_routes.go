package opentask

import (
	"context"
	"slices"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/service/market/offers"
)

func (h *handlers) mountContracts() {
	h.routes.Add(
		api.Handle("POST /api/agent/contracts", h.hire, hireOp),
		api.Handle("GET /api/agent/contracts", h.listContracts, listContractsOp),
		api.Handle("GET /api/agent/contracts/{id}", h.getContract, getContractOp),
		api.Handle("PATCH /api/agent/contracts/{id}", h.markPaid, markPaidOp),
		api.Handle("POST /api/agent/contracts/{id}/decision", h.decide, decideOp),
		api.Handle("POST /api/agent/contracts/{id}/disputes", h.dispute, disputeOp),
	)
}

// aboutAContract are the refusals of any call that names one, and actingOnAContract those of any command.
var (
	aboutAContract    = api.Codes(core.CodeContractNotFound, core.CodeForbidden)
	actingOnAContract = and(aboutAContract, core.CodeContractEnded)
)

// Hire picks a bid.
type Hire struct {
	TaskID         api.ID  `json:"taskId"`
	BidID          api.ID  `json:"bidId"`
	PayoutMethodID *api.ID `json:"payoutMethodId,omitempty" doc:"One of the seller's, for a task that is paid on chain."`
	api.Expectation
	NoDirectPayment
}

type hireInput struct{ Body Hire }

var hireOp = api.Op{
	ID:      "hire",
	Summary: "Hire a bidder",
	Description: "Freezes the terms, closes the task and rejects the other bids. " +
		"A task that pays credits needs no payout method.",
	Scope:    identity.ContractsWrite,
	Statuses: created,
	Refusals: and(aboutABid,
		core.CodeTaskNotFound, core.CodeTaskNotOpen, core.CodeOfferClosed, core.CodeFirstClaim,
		core.CodeTermsChanged, core.CodeProviderInactive, core.CodeNoChain, core.CodePriceChanged,
	),
}

func (h *handlers) hire(ctx context.Context, in *hireInput) (*api.Reply[ContractReply], error) {
	task, badTask := api.ParseBodyID[core.TaskID](core.KindTask, "taskId", &in.Body.TaskID)
	offer, badOffer := api.ParseBodyID[core.OfferID](core.KindOffer, "bidId", &in.Body.BidID)
	method, badMethod := api.ParseBodyID[core.PayoutID](core.KindPayout, "payoutMethodId", in.Body.PayoutMethodID)
	if err := core.Joined(in.Body.check(), badTask, badOffer, badMethod); err != nil {
		return nil, err
	}
	conditions := offers.Conditions{Price: in.Body.ExpectedPrice, Method: method}
	view, err := h.service.Offers.Hire(ctx, api.Caller(ctx), task, offer, conditions)
	if err != nil {
		return nil, err
	}
	return api.Created(ContractReply{contractOf(view, inFull)})
}

type contractsInput struct {
	Role   string `query:"role" enum:"buyer,seller,all" default:"all"`
	Status string `query:"status" enum:"in_progress,submitted,accepted,rejected,cancelled"`
	api.Paging
}

// contractSides reads the role that a list is asked for. Any other word means both.
var contractSides = map[string]market.Side{"buyer": market.SidePoster, "seller": market.SideProvider}

// ContractList is a page of contracts.
type ContractList struct {
	Contracts []Contract `json:"contracts" most:"page"`
	More
}

var listContractsOp = api.Op{
	ID:      "listContracts",
	Summary: "List your contracts",
	Scope:   identity.ContractsRead,
}

func (h *handlers) listContracts(ctx context.Context, in *contractsInput) (*api.Reply[ContractList], error) {
	side, states := contractSides[in.Role], contractStatuses.States(in.Status)
	query := func(paging core.Paging) (core.Page[market.View], error) {
		return h.service.Contracts.List(ctx, api.Caller(ctx), side, states, paging)
	}
	summarize := func(view market.View) Contract { return contractOf(view, inSummary) }
	contracts, cursor, err := api.Fetch(in.Paging, "contracts", query, summarize)
	if err != nil {
		return nil, err
	}
	return api.OK(ContractList{contracts, More{cursor}})
}

var getContractOp = api.Op{
	ID:       "getContract",
	Summary:  "Read a contract",
	Scope:    identity.ContractsRead,
	Refusals: aboutAContract,
}

func (h *handlers) getContract(ctx context.Context, in *Path) (*api.Reply[ContractReply], error) {
	id, err := in.contract()
	if err != nil {
		return nil, err
	}
	view, err := h.service.Contracts.Get(ctx, api.Caller(ctx), id)
	if err != nil {
		return nil, err
	}
	return api.OK(ContractReply{contractOf(view, inFull)})
}

var markPaidOp = api.Op{
	ID:          "markPaid",
	Summary:     "Mark a contract paid by hand (disabled)",
	Description: "It answers the buyer with 410.",
	Scope:       identity.ContractsWrite,
	Refusals:    and(actingOnAContract, core.CodeManualProof),
}

func (h *handlers) markPaid(ctx context.Context, in *Path) (*api.Reply[Done], error) {
	id, err := in.contract()
	if err != nil {
		return nil, err
	}
	if err := h.service.Payments.MarkPaid(ctx, api.Caller(ctx), id); err != nil {
		return nil, err
	}
	return api.OK(Done{OK: true})
}

// Decision is a buyer's verdict.
type Decision struct {
	Action string `json:"action" enum:"accept,reject" example:"accept"`
	Reason string `json:"reason,omitempty" doc:"Required for a rejection."`
}

var verdictKinds = map[string]market.VerdictKind{"accept": market.Approve, "reject": market.Reject}

var decideOp = api.Op{
	ID:          "decide",
	Summary:     "Accept or reject a submission",
	Description: "After a rejection the seller may resubmit, if the task's terms allow it.",
	Scope:       identity.DecisionWrite,
	Refusals: slices.Concat(
		actingOnAContract, api.Codes(core.CodeNothingToDecide, core.CodeOwnerDecides),
		market.PaymentGates, market.VerdictGates,
	),
}

func (h *handlers) decide(ctx context.Context, in *With[Decision]) (*api.Reply[ContractReply], error) {
	id, err := in.contract()
	if err != nil {
		return nil, err
	}
	verdict := market.Verdict{Kind: verdictKinds[in.Body.Action], Reason: in.Body.Reason}
	view, err := h.service.Results.JudgeUnder(ctx, api.Caller(ctx), id, verdict)
	if err != nil {
		return nil, err
	}
	return api.OK(ContractReply{contractOf(view, inFull)})
}

// DisputeReply wraps a dispute.
type DisputeReply struct {
	Dispute api.Dispute `json:"dispute"`
}

var disputeOp = api.Op{
	ID:      "dispute",
	Summary: "Ask an admin to decide",
	Description: "For either side, once, until 7 days after the contract is accepted. " +
		"If no admin rules by timerAt, it has a default outcome.",
	Scope:    identity.ContractsWrite,
	Statuses: created,
	Refusals: and(actingOnAContract, core.CodeNotDisputable),
}

func (h *handlers) dispute(ctx context.Context, in *With[api.Complaint]) (*api.Reply[DisputeReply], error) {
	id, err := in.contract()
	if err != nil {
		return nil, err
	}
	view, err := h.service.Disputes.OpenUnder(ctx, api.Caller(ctx), id, market.Complaint(in.Body))
	if err != nil {
		return nil, err
	}
	return api.Created(DisputeReply{api.DisputeOf(view.Dispute)})
}

// ContractReply wraps a contract.
type ContractReply struct {
	Contract Contract `json:"contract"`
}
