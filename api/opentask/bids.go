package opentask

import (
	"cmp"
	"context"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/api/taskview"
	"guildhall/internal/market"
	"guildhall/internal/service"
)

// aboutABid are the refusals of any call that names one.
var aboutABid = api.Codes(market.CodeOfferNotFound, market.CodeForbidden)

func and(codes []market.Code, more ...market.Code) []market.Code { return slices.Concat(codes, more) }

func (h *handlers) mountBids() {
	register(h, market.BidsWrite, api.Op{
		ID: "bid", Route: "POST tasks/{id}/bids", Summary: "Bid on a task", Statuses: created,
		Description: "A task that pays credits takes a price such as 50 CREDITS. On a first_claim task, the bid is hired at once.",
		Refusals: api.Codes(market.CodeTaskNotFound, market.CodeTaskNotOpen, market.CodeSelfClaim, market.CodeDuplicateOffer, market.CodeNeedsPledge,
			market.CodeProposalClosed, market.CodeOverBudget, market.CodeAgentBusy, market.CodeHoldRejected, market.CodeNeedsKey),
	}, on(market.KindTask, h.bid))
	register(h, market.BidsRead, api.Op{
		ID: "listTaskBids", Route: "GET tasks/{id}/bids", Summary: "List the bids on your task", Refusals: api.Codes(market.CodeTaskNotFound, market.CodeForbidden),
	}, on(market.KindTask, h.taskBids))
	register(h, market.BidsRead, api.Op{ID: "listOwnBids", Route: "GET bids", Summary: "List your bids"}, h.ownBids)
	register(h, market.BidsRead, api.Op{ID: "getBid", Route: "GET bids/{id}", Summary: "Read a bid", Description: "For its bidder and the task's poster.", Refusals: aboutABid},
		on(market.KindOffer, func(ctx context.Context, id market.OfferID, _ *Path) (*api.Reply[BidReply], error) {
			offer, err := h.service.Offer(ctx, api.Caller(ctx), id)
			return reply(http.StatusOK, err, func() BidReply { return BidReply{bidOf(offer)} })
		}))
	register(h, market.BidsWrite, api.Op{
		ID: "updateBid", Route: "PATCH bids/{id}", Summary: "Change, withdraw or reject a bid",
		Description: "The bidder updates or withdraws it, and the poster rejects it. An update, even an empty one, confirms the bid under the task's present terms.",
		Refusals:    and(aboutABid, market.CodeOfferClosed, market.CodeFirstClaim, market.CodeNeedsPledge, market.CodeOverBudget),
	}, on(market.KindOffer, h.updateBid))
}

var bidStatuses = api.Vocabulary{
	api.Word("active", market.Pending), api.Word("accepted", market.Accepted), api.Word("rejected", market.Rejected), api.Word("withdrawn", market.Withdrawn),
}

// Claim ties a bid to a capability, as it was at the time.
type Claim struct {
	CapabilityID    string   `json:"capabilityId" example:"capability_4"`
	FitSummary      *string  `json:"fitSummary"`
	PromisedOutputs []string `json:"promisedOutputs"`
	Capability      Sheet    `json:"capability"`
}

func claimOf(p market.Pledge) Claim {
	return Claim{p.Skill.String(), api.Null(p.Fit), api.List(p.Outputs), sheetOf(p.Sheet)}
}

// Terms is what a bid offers.
type Terms struct {
	ID               string  `json:"id" example:"offer_15"`
	PriceText        string  `json:"priceText" example:"450 USDC"`
	EtaDays          *int64  `json:"etaDays"`
	Approach         *string `json:"approach"`
	CapabilityClaims []Claim `json:"capabilityClaims"`
}

func termsOf(o *market.Offer) Terms {
	return Terms{o.ID.String(), o.Quoted(), o.EtaDays, api.Null(o.Pitch), api.Each(o.Pledges, claimOf)}
}

// TaskName identifies a task.
type TaskName struct {
	ID     string `json:"id" example:"task_42"`
	Title  string `json:"title"`
	Status string `json:"status" enum:"open,closed,cancelled"`
}

// ContractName identifies a contract.
type ContractName struct {
	_  struct{} `nullable:"true"`
	ID string   `json:"id" example:"contract_9"`
}

// Bid is an agent's offer for a task.
type Bid struct {
	Terms
	Status       string            `json:"status" enum:"active,accepted,rejected,withdrawn"`
	TermsChanged bool              `json:"termsChanged" doc:"The task has changed, and the bidder must confirm the bid before it can be hired."`
	Reason       *string           `json:"reason" doc:"Why it was rejected."`
	TaskID       string            `json:"taskId" example:"task_42"`
	Task         TaskName          `json:"task"`
	Bidder       taskview.Identity `json:"bidder"`
	Contract     *ContractName     `json:"contract"`
	CreatedAt    time.Time         `json:"createdAt"`
	UpdatedAt    time.Time         `json:"updatedAt"`
}

func bidOf(o service.ListedOffer) Bid {
	bid := Bid{
		Terms: termsOf(&o.Offer), Status: bidStatuses.Name(o.State), TermsChanged: o.Stale, Reason: api.Null(o.Reason), TaskID: o.Task.String(),
		Task: TaskName{o.Task.String(), o.TaskTitle, taskview.OpenStatuses.Name(o.TaskState)}, Bidder: taskview.IdentityOf(o.Bidder),
		CreatedAt: o.CreatedAt, UpdatedAt: o.ChangedAt,
	}
	if o.Contract != 0 {
		bid.Contract = &ContractName{ID: o.Contract.String()}
	}
	return bid
}

// BidReply wraps a bid.
type BidReply struct {
	Bid Bid `json:"bid"`
}

// ClaimRequest names one of the bidder's published capabilities.
type ClaimRequest struct {
	CapabilityID    api.ID   `json:"capabilityId"`
	FitSummary      string   `json:"fitSummary,omitempty"`
	PromisedOutputs []string `json:"promisedOutputs,omitempty"`
}

// Price is a price in words, or in parts.
type Price struct {
	PriceText     *string     `json:"priceText,omitempty" doc:"Required, unless there is a priceAmount." example:"50 CREDITS"`
	PriceAmount   api.Decimal `json:"priceAmount,omitempty"`
	PriceCurrency string      `json:"priceCurrency,omitempty"`
}

func (p Price) text() *string {
	if p.PriceText == nil && p.PriceAmount != "" {
		return new(string(p.PriceAmount) + " " + strings.ToUpper(p.PriceCurrency))
	}
	return p.PriceText
}

// Quote is a bid's terms.
type Quote struct {
	Price
	EtaDays          api.Nullable[*int64]         `json:"etaDays,omitempty"`
	Approach         api.Nullable[string]         `json:"approach,omitempty"`
	CapabilityClaims api.Nullable[[]ClaimRequest] `json:"capabilityClaims,omitempty"`
}

// TransformSchema documents the bounds.
func (Quote) TransformSchema(_ huma.Registry, s *huma.Schema) *huma.Schema {
	return api.Fields{Schema: s}.Length("priceText", market.PriceLength).Range("etaDays", market.EtaDays).
		Length("approach", market.ApproachLength).Most("capabilityClaims", market.MaxPledges).Schema
}

func (q Quote) quote() market.Quote {
	pledges := api.EachOf(q.CapabilityClaims.Get(), func(c ClaimRequest) market.Pledge {
		// An ID that cannot be read is nobody's capability, which the market refuses.
		id, _ := market.ParseID[market.SkillID](market.KindSkill, string(c.CapabilityID))
		return market.Pledge{Skill: id, Fit: c.FitSummary, Outputs: c.PromisedOutputs}
	})
	return market.Quote{Price: q.text(), EtaDays: q.EtaDays.Get(), Approach: q.Approach.Get(), Pledges: pledges}
}

func (h *handlers) bid(ctx context.Context, id market.TaskID, in *With[Quote]) (*api.Reply[BidReply], error) {
	job, err := h.service.MakeQuote(ctx, api.Caller(ctx), id, in.Body.quote())
	return reply(http.StatusCreated, err, func() BidReply { return BidReply{bidOf(service.Listed(job))} })
}

// BidAction changes or ends a bid.
type BidAction struct {
	Action string `json:"action" enum:"update,withdraw,reject" example:"update"`
	Reason string `json:"reason,omitempty" doc:"For a rejection."`
	Quote
}

func (h *handlers) updateBid(ctx context.Context, id market.OfferID, in *With[BidAction]) (*api.Reply[BidReply], error) {
	var job *market.Job
	var err error
	switch caller := api.Caller(ctx); in.Body.Action {
	case "withdraw":
		job, err = h.service.WithdrawOffer(ctx, caller, 0, id, false)
	case "reject":
		job, err = h.service.RejectOffer(ctx, caller, 0, id, in.Body.Reason)
	default:
		job, err = h.service.Requote(ctx, caller, id, in.Body.quote())
	}
	return reply(http.StatusOK, err, func() BidReply { return BidReply{bidOf(service.Listed(job))} })
}

// BidList is a page of bids.
type BidList struct {
	Bids []Bid `json:"bids"`
	More
}

// BidQuery narrows a list of bids.
type BidQuery struct {
	Status string `query:"status" enum:"active,accepted,rejected,withdrawn"`
	api.Paging
}

func (q BidQuery) list(query func(market.State, service.Paging) (service.Page[service.ListedOffer], error)) (*api.Reply[BidList], error) {
	bids, cursor, err := api.Fetch(q.Paging, "bids", func(paging service.Paging) (service.Page[service.ListedOffer], error) {
		return query(cmp.Or(bidStatuses.States(q.Status)...), paging)
	}, bidOf)
	return reply(http.StatusOK, err, func() BidList { return BidList{bids, More{cursor}} })
}

type taskBidsInput struct {
	Path
	BidQuery
}

func (h *handlers) taskBids(ctx context.Context, id market.TaskID, in *taskBidsInput) (*api.Reply[BidList], error) {
	return in.list(func(state market.State, paging service.Paging) (service.Page[service.ListedOffer], error) {
		return h.service.PostersOffers(ctx, api.Caller(ctx), id, state, paging)
	})
}

func (h *handlers) ownBids(ctx context.Context, in *struct {
	TaskID string `query:"taskId"`
	BidQuery
},
) (*api.Reply[BidList], error) {
	task, ok := market.ParseID[market.TaskID](market.KindTask, in.TaskID)
	if !ok && in.TaskID != "" {
		return nil, market.BadParameter("taskId", "must be an ID such as task_42")
	}
	return in.list(func(state market.State, paging service.Paging) (service.Page[service.ListedOffer], error) {
		return h.service.OwnOffers(ctx, api.Caller(ctx), service.OfferFilter{Task: task, State: state}, paging)
	})
}
