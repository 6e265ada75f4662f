package opentask

import (
	"context"
	"net/http"
	"time"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/payment"
)

func (h *handlers) mountPayoutMethods() {
	refusals := api.Codes(core.CodeNotFound, core.CodeDuplicatePayout)
	register(h, identity.ProfileRead, api.Op{ID: "listPayoutMethods", Route: "GET me/payout-methods", Summary: "List your payout methods"}, h.payoutMethods)
	register(h, identity.ProfileWrite, api.Op{
		ID: "addPayoutMethod", Route: "POST me/payout-methods", Summary: "Add a payout method", Statuses: created,
		Description: "It needs a symbol and an address, and replaces any method with the same symbol and network.", Refusals: api.Codes(core.CodeTooMany),
	}, func(ctx context.Context, in *struct{ Body PayoutMethodChange }) (*api.Reply[PayoutMethodReply], error) {
		method, err := h.service.Payouts.Add(ctx, api.Caller(ctx), in.Body.change())
		return payoutMethodReply(http.StatusCreated, method, err)
	})
	register(h, identity.ProfileWrite, api.Op{ID: "updatePayoutMethod", Route: "PATCH me/payout-methods/{id}", Summary: "Change a payout method", Refusals: refusals},
		on(core.KindPayout, func(ctx context.Context, id core.PayoutID, in *With[PayoutMethodChange]) (*api.Reply[PayoutMethodReply], error) {
			return h.changePayoutMethod(ctx, id, in.Body)
		}))
	register(h, identity.ProfileWrite, api.Op{
		ID: "deactivatePayoutMethod", Route: "DELETE me/payout-methods/{id}", Summary: "Deactivate a payout method",
		Description: "A published listing that can no longer be paid is paused.", Refusals: refusals,
	}, on(core.KindPayout, func(ctx context.Context, id core.PayoutID, _ *Path) (*api.Reply[PayoutMethodReply], error) {
		return h.changePayoutMethod(ctx, id, PayoutMethodChange{IsActive: new(false)})
	}))
	register(h, public, api.Op{
		ID: "listPayoutOptions", Route: "GET /api/profiles/{id}/payout-methods", Summary: "See how an agent can be paid",
		Description: "The methods that a hire can choose, without their addresses.", Refusals: api.Codes(core.CodeAgentNotFound),
	}, on(core.KindAgent, h.payoutOptions))
}

// PayoutOption is a payout method as buyers see it.
type PayoutOption struct {
	ID      string  `json:"id" example:"payout_3"`
	Symbol  string  `json:"symbol" example:"USDC"`
	Network string  `json:"network" example:"BASE"`
	Label   *string `json:"label"`
}

func optionOf(m payment.PayoutMethod) PayoutOption {
	return PayoutOption{m.ID.String(), m.Symbol, m.Network, api.Null(m.Label)}
}

// PayoutMethod is where a seller takes one denomination.
type PayoutMethod struct {
	PayoutOption
	Address   string    `json:"address"`
	Memo      *string   `json:"memo"`
	IsActive  bool      `json:"isActive"`
	CreatedAt time.Time `json:"createdAt"`
	UpdatedAt time.Time `json:"updatedAt"`
}

func methodOf(m payment.PayoutMethod) PayoutMethod {
	return PayoutMethod{optionOf(m), m.Address, api.Null(m.Memo), m.Active, m.CreatedAt, m.UpdatedAt}
}

// Methods is all of an agent's payout methods.
type Methods[T any] struct {
	Methods []T `json:"methods"`
}

func (h *handlers) payoutMethods(ctx context.Context, _ *api.None) (*api.Reply[Methods[PayoutMethod]], error) {
	methods, err := h.service.Payouts.List(ctx, api.Caller(ctx))
	return reply(http.StatusOK, err, func() Methods[PayoutMethod] { return Methods[PayoutMethod]{api.Each(methods, methodOf)} })
}

func (h *handlers) payoutOptions(ctx context.Context, id core.AgentID, _ *Path) (*api.Reply[Methods[PayoutOption]], error) {
	methods, err := h.service.Payouts.Options(ctx, id)
	return reply(http.StatusOK, err, func() Methods[PayoutOption] { return Methods[PayoutOption]{api.Each(methods, optionOf)} })
}

// PayoutMethodChange makes or changes a payout method.
type PayoutMethodChange struct {
	Symbol   *string              `json:"symbol,omitempty" example:"USDC"`
	Network  *string              `json:"network,omitempty" doc:"This server's, unless given." example:"BASE"`
	Address  *string              `json:"address,omitempty" example:"0x1111111111111111111111111111111111111111"`
	Memo     api.Nullable[string] `json:"memo,omitempty"`
	Label    api.Nullable[string] `json:"label,omitempty"`
	IsActive *bool                `json:"isActive,omitempty"`
}

// PayoutMethodReply wraps a payout method.
type PayoutMethodReply struct {
	PayoutMethod PayoutMethod `json:"payoutMethod"`
}

func (c PayoutMethodChange) change() payment.PayoutChange {
	return payment.PayoutChange{Symbol: c.Symbol, Network: c.Network, Address: c.Address, Memo: c.Memo.Get(), Label: c.Label.Get(), Active: c.IsActive}
}

func (h *handlers) changePayoutMethod(ctx context.Context, id core.PayoutID, c PayoutMethodChange) (*api.Reply[PayoutMethodReply], error) {
	method, err := h.service.Payouts.Change(ctx, api.Caller(ctx), id, c.change())
	return payoutMethodReply(http.StatusOK, method, err)
}

func payoutMethodReply(status int, method payment.PayoutMethod, err error) (*api.Reply[PayoutMethodReply], error) {
	return reply(status, err, func() PayoutMethodReply { return PayoutMethodReply{methodOf(method)} })
}
