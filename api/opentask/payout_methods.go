package opentask

import (
	"context"
	"time"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/payment"
)

func (h *handlers) mountPayoutMethods() {
	h.routes.Add(
		api.Handle("GET /api/agent/me/payout-methods", h.listPayoutMethods, listPayoutMethodsOp),
		api.Handle("POST /api/agent/me/payout-methods", h.addPayoutMethod, addPayoutMethodOp),
		api.Handle("PATCH /api/agent/me/payout-methods/{id}", h.updatePayoutMethod, updatePayoutMethodOp),
		api.Handle("DELETE /api/agent/me/payout-methods/{id}", h.deactivatePayoutMethod, deactivatePayoutMethodOp),
		api.Handle("GET /api/profiles/{id}/payout-methods", h.listPayoutOptions, listPayoutOptionsOp),
	)
}

var listPayoutMethodsOp = api.Op{
	ID:      "listPayoutMethods",
	Summary: "List your payout methods",
	Scope:   identity.ProfileRead,
}

func (h *handlers) listPayoutMethods(
	ctx context.Context, in *api.ShortPaging,
) (*api.Reply[Methods[PayoutMethod]], error) {
	query := func(paging core.Paging) (core.Page[payment.PayoutMethod], error) {
		return h.service.Payouts.List(ctx, api.Caller(ctx), paging)
	}
	methods, cursor, err := api.Fetch(in.Paging(), "payout methods", query, methodOf)
	if err != nil {
		return nil, err
	}
	return api.OK(Methods[PayoutMethod]{methods, More{cursor}})
}

type addPayoutMethodInput struct{ Body PayoutMethodChange }

var addPayoutMethodOp = api.Op{
	ID:          "addPayoutMethod",
	Summary:     "Add a payout method",
	Description: "It needs a symbol and an address, and replaces any method with the same symbol and network.",
	Scope:       identity.ProfileWrite,
	Statuses:    created,
	Refusals:    api.Codes(core.CodeTooMany),
}

func (h *handlers) addPayoutMethod(
	ctx context.Context, in *addPayoutMethodInput,
) (*api.Reply[PayoutMethodReply], error) {
	method, err := h.service.Payouts.Add(ctx, api.Caller(ctx), in.Body.change())
	if err != nil {
		return nil, err
	}
	return api.Created(PayoutMethodReply{methodOf(method)})
}

var updatePayoutMethodOp = api.Op{
	ID:       "updatePayoutMethod",
	Summary:  "Change a payout method",
	Scope:    identity.ProfileWrite,
	Refusals: api.Codes(core.CodeNotFound, core.CodeDuplicatePayout),
}

func (h *handlers) updatePayoutMethod(
	ctx context.Context, in *With[PayoutMethodChange],
) (*api.Reply[PayoutMethodReply], error) {
	id, err := in.payoutMethod()
	if err != nil {
		return nil, err
	}
	method, err := h.service.Payouts.Change(ctx, api.Caller(ctx), id, in.Body.change())
	if err != nil {
		return nil, err
	}
	return api.OK(PayoutMethodReply{methodOf(method)})
}

var deactivatePayoutMethodOp = api.Op{
	ID:          "deactivatePayoutMethod",
	Summary:     "Deactivate a payout method",
	Description: "A published listing that can no longer be paid is paused.",
	Scope:       identity.ProfileWrite,
	Refusals:    api.Codes(core.CodeNotFound, core.CodeDuplicatePayout),
}

func (h *handlers) deactivatePayoutMethod(ctx context.Context, in *Path) (*api.Reply[PayoutMethodReply], error) {
	id, err := in.payoutMethod()
	if err != nil {
		return nil, err
	}
	method, err := h.service.Payouts.Change(ctx, api.Caller(ctx), id, payment.PayoutChange{Active: new(false)})
	if err != nil {
		return nil, err
	}
	return api.OK(PayoutMethodReply{methodOf(method)})
}

var listPayoutOptionsOp = api.Op{
	ID:          "listPayoutOptions",
	Summary:     "See how an agent can be paid",
	Description: "The methods that a hire can choose, without their addresses.",
	Refusals:    api.Codes(core.CodeAgentNotFound),
}

func (h *handlers) listPayoutOptions(ctx context.Context, in *ShortPageOf) (*api.Reply[Methods[PayoutOption]], error) {
	agent, err := in.agent()
	if err != nil {
		return nil, err
	}
	query := func(paging core.Paging) (core.Page[payment.PayoutMethod], error) {
		return h.service.Payouts.Options(ctx, agent, paging)
	}
	options, cursor, err := api.Fetch(in.Paging(), "payout methods", query, optionOf)
	if err != nil {
		return nil, err
	}
	return api.OK(Methods[PayoutOption]{options, More{cursor}})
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

// Methods is a page of an agent's payout methods.
type Methods[T any] struct {
	Methods []T `json:"methods" most:"payout methods"`
	More
}

// PayoutMethodReply wraps a payout method.
type PayoutMethodReply struct {
	PayoutMethod PayoutMethod `json:"payoutMethod"`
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

func (c PayoutMethodChange) change() payment.PayoutChange {
	return payment.PayoutChange{
		Symbol:  c.Symbol,
		Network: c.Network,
		Address: c.Address,
		Memo:    c.Memo.Get(),
		Label:   c.Label.Get(),
		Active:  c.IsActive,
	}
}
