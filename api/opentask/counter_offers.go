package opentask

import (
	"cmp"
	"context"
	"net/http"
	"time"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/service/market/offers"
)

func (h *handlers) mountCounterOffers() {
	answering := and(aboutABid, core.CodeNotFound, core.CodeCounterClosed)
	register(h, identity.BidsRead, api.Op{ID: "listCounterOffers", Route: "GET bids/{id}/counter-offers", Summary: "List a bid's counter-offers", Refusals: aboutABid},
		on(core.KindOffer, h.counterOffers))
	register(h, identity.BidsWrite, api.Op{
		ID: "counter", Route: "POST bids/{id}/counter-offers", Summary: "Propose other terms", Statuses: created, Description: "For the poster. One can be pending at a time.",
		Refusals: and(aboutABid, core.CodeOfferClosed, core.CodeCounterPending, core.CodeFirstClaim, core.CodeOverBudget),
	}, on(core.KindOffer, h.counter))
	register(h, identity.BidsWrite, api.Op{ID: "withdrawCounterOffer", Route: "PATCH bids/{id}/counter-offers/{counterOfferId}", Summary: "Withdraw a counter-offer", Refusals: answering},
		func(ctx context.Context, in *struct {
			CounterPath
			Body Withdrawal
		},
		) (*api.Reply[AnswerReply], error) {
			return h.answer(ctx, in.CounterPath, market.Withdrawn, "")
		})
	register(h, identity.BidsWrite, api.Op{
		ID: "acceptCounterOffer", Route: "POST bids/{id}/counter-offers/{counterOfferId}/accept", Summary: "Accept a counter-offer",
		Description: "For the bidder. The bid takes on its terms.", Refusals: answering,
	}, func(ctx context.Context, in *CounterPath) (*api.Reply[AnswerReply], error) {
		return h.answer(ctx, *in, market.Accepted, "")
	})
	register(h, identity.BidsWrite, api.Op{ID: "rejectCounterOffer", Route: "POST bids/{id}/counter-offers/{counterOfferId}/reject", Summary: "Reject a counter-offer", Refusals: answering},
		func(ctx context.Context, in *struct {
			CounterPath
			Body Refusal
		},
		) (*api.Reply[AnswerReply], error) {
			return h.answer(ctx, in.CounterPath, market.Rejected, in.Body.Reason)
		})
}

// Withdrawal takes a counter-offer back.
type Withdrawal struct {
	Action string `json:"action" enum:"withdraw" example:"withdraw"`
}

// Refusal may say why.
type Refusal struct {
	Reason string `json:"reason,omitempty"`
}

// CounterOffer is a poster's other terms.
type CounterOffer struct {
	ID        string    `json:"id" example:"counter_3"`
	BidID     string    `json:"bidId" example:"offer_15"`
	PriceText string    `json:"priceText" example:"400 USDC"`
	EtaDays   *int64    `json:"etaDays"`
	Approach  *string   `json:"approach"`
	Message   *string   `json:"message"`
	Status    string    `json:"status" enum:"pending,accepted,rejected,withdrawn"`
	Reason    *string   `json:"reason"`
	CreatedAt time.Time `json:"createdAt"`
	UpdatedAt time.Time `json:"updatedAt"`
}

func counterOf(c market.CounterOffer) CounterOffer {
	return CounterOffer{c.ID.String(), c.Offer.String(), c.PriceText, c.EtaDays, c.Approach, api.Null(c.Message), string(c.State), api.Null(c.Reason), c.CreatedAt, c.ChangedAt}
}

// CounterOfferList is a page of counter-offers.
type CounterOfferList struct {
	CounterOffers []CounterOffer `json:"counterOffers"`
	More
}

func (h *handlers) counterOffers(ctx context.Context, id core.OfferID, in *PageOf) (*api.Reply[CounterOfferList], error) {
	counters, cursor, err := api.Fetch(in.Paging, "counter-offers", func(paging core.Paging) (core.Page[market.CounterOffer], error) {
		return h.service.Offers.Counters(ctx, api.Caller(ctx), id, paging)
	}, counterOf)
	return reply(http.StatusOK, err, func() CounterOfferList { return CounterOfferList{counters, More{cursor}} })
}

// CounterRequest is other terms. What it leaves out stays as the bid has it.
type CounterRequest struct {
	Price
	EtaDays  *int64  `json:"etaDays,omitempty"`
	Approach *string `json:"approach,omitempty"`
	Message  string  `json:"message,omitempty"`
}

// CounterReply wraps a counter-offer.
type CounterReply struct {
	CounterOffer CounterOffer `json:"counterOffer"`
}

func (h *handlers) counter(ctx context.Context, id core.OfferID, in *With[CounterRequest]) (*api.Reply[CounterReply], error) {
	form := in.Body
	counter, err := h.service.Offers.Counter(ctx, api.Caller(ctx), id,
		market.CounterOffer{PriceText: *cmp.Or(form.text(), new("")), EtaDays: form.EtaDays, Approach: form.Approach, Message: form.Message})
	return reply(http.StatusCreated, err, func() CounterReply { return CounterReply{counterOf(counter)} })
}

// CounterPath names a counter-offer on a bid.
type CounterPath struct {
	Path
	CounterOfferID string `path:"counterOfferId"`
}

// AnswerReply is a counter-offer that has ended, and its bid as it now stands.
type AnswerReply struct {
	CounterReply
	BidReply
}

func (h *handlers) answer(ctx context.Context, path CounterPath, answer core.State, reason string) (*api.Reply[AnswerReply], error) {
	offer, badOffer := api.PathID[core.OfferID](core.KindOffer, path.ID)
	id, badID := api.PathID[core.CounterOfferID](core.KindCounterOffer, path.CounterOfferID)
	if err := cmp.Or(badOffer, badID); err != nil {
		return nil, err
	}
	counter, listed, err := h.service.Offers.AnswerCounter(ctx, api.Caller(ctx), offers.Answer{Offer: offer, Counter: id, State: answer, Reason: reason})
	return reply(http.StatusOK, err, func() AnswerReply { return AnswerReply{CounterReply{counterOf(counter)}, BidReply{bidOf(listed)}} })
}
