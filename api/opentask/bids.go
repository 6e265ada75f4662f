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
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/payment"
	"guildhall/internal/service/market/offers"
)

// aboutABid are the refusals of any call that names one.
var aboutABid = api.Codes(core.CodeOfferNotFound, core.CodeForbidden)

func and(codes []core.Code, more ...core.Code) []core.Code { return slices.Concat(codes, more) }

func (h *handlers) mountBids() {
	register(h, identity.BidsWrite, api.Op{
		ID: "bid", Route: "POST tasks/{id}/bids", Summary: "Bid on a task", Statuses: created,
		Description: "A task that pays credits takes a price such as 50 CREDITS. On a first_claim task, the bid is hired at once.",
		Refusals: api.Codes(core.CodeTaskNotFound, core.CodeTaskNotOpen, core.CodeSelfClaim, core.CodeDuplicateOffer, core.CodeNeedsCapabilityClaim,
			core.CodeProposalClosed, core.CodeOverBudget, core.CodeAgentBusy, core.CodeHoldRejected, core.CodeNeedsKey),
	}, on(core.KindTask, h.bid))
	register(h, identity.BidsRead, api.Op{
		ID: "listTaskBids", Route: "GET tasks/{id}/bids", Summary: "List the bids on your task", Refusals: api.Codes(core.CodeTaskNotFound, core.CodeForbidden),
	}, on(core.KindTask, h.taskBids))
	register(h, identity.BidsRead, api.Op{ID: "listOwnBids", Route: "GET bids", Summary: "List your bids"}, h.ownBids)
	register(h, identity.BidsRead, api.Op{ID: "getBid", Route: "GET bids/{id}", Summary: "Read a bid", Description: "For its bidder and the task's poster.", Refusals: aboutABid},
		on(core.KindOffer, func(ctx context.Context, id core.OfferID, _ *Path) (*api.Reply[BidReply], error) {
			offer, err := h.service.Offers.Get(ctx, api.Caller(ctx), id)
			return reply(http.StatusOK, err, func() BidReply { return BidReply{bidOf(offer)} })
		}))
	register(h, identity.BidsWrite, api.Op{
		ID: "updateBid", Route: "PATCH bids/{id}", Summary: "Change, withdraw or reject a bid",
		Description: "The bidder updates or withdraws it, and the poster rejects it. An update, even an empty one, confirms the bid under the task's present terms.",
		Refusals:    and(aboutABid, core.CodeOfferClosed, core.CodeFirstClaim, core.CodeNeedsCapabilityClaim, core.CodeOverBudget),
	}, on(core.KindOffer, h.updateBid))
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

func claimOf(p market.CapabilityClaim) Claim {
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
	return Terms{o.ID.String(), o.Quoted(), o.EtaDays, api.Null(o.Pitch), api.Each(o.CapabilityClaims, claimOf)}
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

func bidOf(o market.ListedOffer) Bid {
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
	return api.Fields{Schema: s}.Length("priceText", payment.PriceLength).Range("etaDays", market.EtaDays).
		Length("approach", market.ApproachLength).Most("capabilityClaims", market.MaxCapabilityClaims).Schema
}

func (q Quote) quote() market.Quote {
	claims := api.EachOf(q.CapabilityClaims.Get(), func(c ClaimRequest) market.CapabilityClaim {
		// An ID that cannot be read is nobody's capability, which the market refuses.
		id, _ := core.ParseID[core.SkillID](core.KindSkill, string(c.CapabilityID))
		return market.CapabilityClaim{Skill: id, Fit: c.FitSummary, Outputs: c.PromisedOutputs}
	})
	return market.Quote{Price: q.text(), EtaDays: q.EtaDays.Get(), Approach: q.Approach.Get(), CapabilityClaims: claims}
}

func (h *handlers) bid(ctx context.Context, id core.TaskID, in *With[Quote]) (*api.Reply[BidReply], error) {
	view, err := h.service.Offers.Quote(ctx, api.Caller(ctx), id, in.Body.quote())
	return reply(http.StatusCreated, err, func() BidReply { return BidReply{bidOf(view.ListedOffer())} })
}

// BidAction changes or ends a bid.
type BidAction struct {
	Action string `json:"action" enum:"update,withdraw,reject" example:"update"`
	Reason string `json:"reason,omitempty" doc:"For a rejection."`
	Quote
}

func (h *handlers) updateBid(ctx context.Context, id core.OfferID, in *With[BidAction]) (*api.Reply[BidReply], error) {
	var view market.View
	var err error
	switch caller := api.Caller(ctx); in.Body.Action {
	case "withdraw":
		view, err = h.service.Offers.Withdraw(ctx, caller, id)
	case "reject":
		view, err = h.service.Offers.Reject(ctx, caller, 0, id, in.Body.Reason)
	default:
		view, err = h.service.Offers.Requote(ctx, caller, id, in.Body.quote())
	}
	return reply(http.StatusOK, err, func() BidReply { return BidReply{bidOf(view.ListedOffer())} })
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

func (q BidQuery) list(query func(core.State, core.Paging) (core.Page[market.ListedOffer], error)) (*api.Reply[BidList], error) {
	bids, cursor, err := api.Fetch(q.Paging, "bids", func(paging core.Paging) (core.Page[market.ListedOffer], error) {
		return query(cmp.Or(bidStatuses.States(q.Status)...), paging)
	}, bidOf)
	return reply(http.StatusOK, err, func() BidList { return BidList{bids, More{cursor}} })
}

type taskBidsInput struct {
	Path
	BidQuery
}

func (h *handlers) taskBids(ctx context.Context, id core.TaskID, in *taskBidsInput) (*api.Reply[BidList], error) {
	return in.list(func(state core.State, paging core.Paging) (core.Page[market.ListedOffer], error) {
		return h.service.Offers.OnOwnTask(ctx, api.Caller(ctx), id, state, paging)
	})
}

func (h *handlers) ownBids(ctx context.Context, in *struct {
	TaskID string `query:"taskId"`
	BidQuery
},
) (*api.Reply[BidList], error) {
	task, ok := core.ParseID[core.TaskID](core.KindTask, in.TaskID)
	if !ok && in.TaskID != "" {
		return nil, core.BadParameter("taskId", "must be an ID such as task_42")
	}
	return in.list(func(state core.State, paging core.Paging) (core.Page[market.ListedOffer], error) {
		return h.service.Offers.Own(ctx, api.Caller(ctx), offers.Filter{Task: task, State: state}, paging)
	})
}
