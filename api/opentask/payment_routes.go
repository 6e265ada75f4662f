package opentask

import (
	"context"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/payment"
	"guildhall/internal/service/payment/payments"
)

func (h *handlers) mountPayments() {
	h.routes.Add(
		api.Handle("GET /api/agent/contracts/{id}/crypto-payment-requests", h.listPayments, listPaymentsOp),
		api.Handle("POST /api/agent/contracts/{id}/crypto-payment-requests", h.requestPayment, requestPaymentOp),
		api.Handle("POST /api/agent/contracts/{id}/crypto-payment-requests/{paymentRequestId}/cancel",
			h.cancelPayment, cancelPaymentOp),
		api.Handle("POST /api/agent/contracts/{id}/crypto-payment-requests/{paymentRequestId}/submit",
			h.submitPayment, submitPaymentOp),
		api.Handle("POST /api/agent/contracts/{id}/crypto-payment-requests/{paymentRequestId}/verify",
			h.verifyPayment, verifyPaymentOp),
	)
}

const orContractsWrite = " The scope contracts:write will also do."

// actingOnAPayment are the refusals of any command that names a payment request.
var actingOnAPayment = and(actingOnAContract, core.CodeNotFound, core.CodePaymentClosed, core.CodeInspectProof)

// PaymentRequestList is a page of a contract's requests.
type PaymentRequestList struct {
	PaymentRequests []*PaymentRequest `json:"paymentRequests" most:"payments"`
	More
}

var listPaymentsOp = api.Op{
	ID:          "listPaymentRequests",
	Summary:     "List a contract's payment requests",
	Description: "Newest first. The scope contracts:read will also do.",
	Scope:       identity.PaymentsRead,
	Refusals:    aboutAContract,
}

func (h *handlers) listPayments(ctx context.Context, in *ShortPageOf) (*api.Reply[PaymentRequestList], error) {
	contract, err := in.contract()
	if err != nil {
		return nil, err
	}
	query := func(paging core.Paging) (core.Page[payments.Outcome], error) {
		return h.service.Payments.List(ctx, api.Caller(ctx), contract, paging)
	}
	requests, cursor, err := api.Fetch(in.Paging(), "payment requests", query, requestOf)
	if err != nil {
		return nil, err
	}
	return api.OK(PaymentRequestList{requests, More{cursor}})
}

func requestOf(outcome payments.Outcome) *PaymentRequest {
	return paymentRenderer{outcome.Contract, inFull}.request(outcome.Request)
}

// PaymentForm asks for a request.
type PaymentForm struct {
	PayerAddress     string      `json:"payerAddress" example:"0x3333333333333333333333333333333333333333"`
	SellerAmount     api.Decimal `json:"sellerAmount,omitempty" doc:"In whole tokens, to pay more than the price."`
	ExpiresInMinutes *int64      `json:"expiresInMinutes,omitempty"`
	ReuseActive      bool        `json:"reuseActive,omitempty" doc:"Return the active request, if it has the same payer and amount."`
}

// TransformSchema documents the bounds.
func (PaymentForm) TransformSchema(_ huma.Registry, s *huma.Schema) *huma.Schema {
	return api.Fields{Schema: s}.Range("expiresInMinutes", payment.Lifetime).Schema
}

var requestPaymentOp = api.Op{
	ID:          "requestPayment",
	Summary:     "Get a signed payment request",
	Description: "For the buyer. The status is 200 if reuseActive found one." + orContractsWrite,
	Scope:       identity.PaymentsWrite,
	Statuses:    []int{http.StatusCreated, http.StatusOK},
	Refusals: and(actingOnAContract,
		core.CodeNotPayable, core.CodePaymentActive, core.CodeAlreadyPaid, core.CodeInspectProof,
		core.CodeNoChain, core.CodeTooMany, core.CodePayoutStopped,
	),
}

func (h *handlers) requestPayment(ctx context.Context, in *With[PaymentForm]) (*api.Reply[PaymentReply], error) {
	contract, err := in.contract()
	if err != nil {
		return nil, err
	}
	outcome, err := h.service.Payments.Request(ctx, api.Caller(ctx), contract, payment.Form{
		Payer:       in.Body.PayerAddress,
		Amount:      string(in.Body.SellerAmount),
		Lifetime:    in.Body.ExpiresInMinutes,
		ReuseActive: in.Body.ReuseActive,
	})
	if err != nil {
		return nil, err
	}
	if outcome.Created {
		return paymentReply(http.StatusCreated, outcome), nil
	}
	return paymentReply(http.StatusOK, outcome), nil
}

var cancelPaymentOp = api.Op{
	ID:      "cancelPaymentRequest",
	Summary: "Cancel a payment request",
	Description: "For the payer, before a hash is submitted. " +
		"The router still takes its signature until it expires." + orContractsWrite,
	Scope:    identity.PaymentsWrite,
	Refusals: actingOnAPayment,
}

func (h *handlers) cancelPayment(ctx context.Context, in *PaymentInput[Refusal]) (*api.Reply[PaymentReply], error) {
	contract, id, err := in.ids()
	if err != nil {
		return nil, err
	}
	outcome, err := h.service.Payments.Cancel(ctx, api.Caller(ctx), contract, id, in.Body.Reason)
	if err != nil {
		return nil, err
	}
	return paymentReply(http.StatusOK, outcome), nil
}

var submitPaymentOp = api.Op{
	ID:          "submitPayment",
	Summary:     "Submit a transaction's hash",
	Description: "For the payer. It is verified by itself once it is confirmed." + orContractsWrite,
	Scope:       identity.PaymentsWrite,
	Refusals:    actingOnAPayment,
}

func (h *handlers) submitPayment(ctx context.Context, in *PaymentInput[TxHash]) (*api.Reply[PaymentReply], error) {
	contract, id, err := in.ids()
	if err != nil {
		return nil, err
	}
	outcome, err := h.service.Payments.Submit(ctx, api.Caller(ctx), contract, id, in.Body.TxHash)
	if err != nil {
		return nil, err
	}
	return paymentReply(http.StatusOK, outcome), nil
}

var verifyPaymentOp = api.Op{
	ID:      "verifyPayment",
	Summary: "Verify a transaction now",
	Description: "For either side, even after the request has ended. " +
		"The status is 202 while the chain has no confirmed answer." + orContractsWrite,
	Scope:    identity.PaymentsWrite,
	Limit:    api.VerifyLimit,
	Statuses: []int{http.StatusOK, http.StatusAccepted},
	Refusals: and(actingOnAPayment, core.CodeWrongTransaction, core.CodeNoChain),
}

func (h *handlers) verifyPayment(ctx context.Context, in *PaymentInput[TxHash]) (*api.Reply[PaymentReply], error) {
	contract, id, err := in.ids()
	if err != nil {
		return nil, err
	}
	outcome, err := h.service.Payments.Verify(ctx, api.Caller(ctx), contract, id, in.Body.TxHash)
	if err != nil {
		return nil, err
	}
	return paymentReply(http.StatusOK, outcome), nil
}

// TxHash names a transaction.
type TxHash struct {
	TxHash string `json:"txHash,omitempty" doc:"Required, except to verify the hash that was submitted."`
}

// PaymentInput names a request on a contract.
type PaymentInput[T any] struct {
	Path
	PaymentRequestID string `path:"paymentRequestId"`
	Body             T
}

func (in PaymentInput[T]) ids() (core.ContractID, core.PaymentID, error) {
	contract, err := in.contract()
	if err != nil {
		return 0, 0, err
	}
	id, err := api.PathID[core.PaymentID](core.KindPayment, in.PaymentRequestID)
	return contract, id, err
}

// PaymentReply wraps a request. The other fields come with a 202.
type PaymentReply struct {
	PaymentRequest    *PaymentRequest `json:"paymentRequest"`
	Code              string          `json:"code,omitempty" enum:"crypto_payment_pending"`
	Reason            string          `json:"reason,omitempty" enum:"receipt_unavailable,confirmations"`
	RetryAfterSeconds int             `json:"retryAfterSeconds,omitempty"`
}

// paymentReply has the given status, or 202 while the chain has no confirmed answer.
func paymentReply(status int, outcome payments.Outcome) *api.Reply[PaymentReply] {
	reply := PaymentReply{
		PaymentRequest:    requestOf(outcome),
		Reason:            outcome.Awaits,
		RetryAfterSeconds: api.Seconds(outcome.RetryAfter),
	}
	if outcome.Awaits != "" {
		status, reply.Code = http.StatusAccepted, "crypto_payment_pending"
	}
	return &api.Reply[PaymentReply]{Status: status, Body: reply}
}
