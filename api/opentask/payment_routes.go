package opentask

import (
	"cmp"
	"context"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/payment"
	"guildhall/internal/service/payment/payments"
)

func (h *handlers) mountPayments() {
	const requests, orWrite = "contracts/{id}/crypto-payment-requests", " The scope contracts:write will also do."
	acting := and(actingOnAContract, core.CodeNotFound, core.CodePaymentClosed, core.CodeInspectProof)
	register(h, identity.PaymentsRead, api.Op{
		ID: "listPaymentRequests", Route: "GET " + requests, Summary: "List a contract's payment requests",
		Description: "All of them, newest first. The scope contracts:read will also do.", Refusals: aboutAContract,
	}, on(core.KindContract, func(ctx context.Context, id core.ContractID, _ *Path) (*api.Reply[PaymentRequestList], error) {
		view, err := h.service.Payments.List(ctx, api.Caller(ctx), id)
		return reply(http.StatusOK, err, func() PaymentRequestList {
			return PaymentRequestList{PaymentRequests: api.Each(view.ContractPayments(), h.viewOf(view).of)}
		})
	}))
	register(h, identity.PaymentsWrite, api.Op{
		ID: "requestPayment", Route: "POST " + requests, Summary: "Get a signed payment request", Statuses: []int{http.StatusCreated, http.StatusOK},
		Description: "For the buyer. The status is 200 if reuseActive found one." + orWrite,
		Refusals: and(actingOnAContract, core.CodeNotPayable, core.CodePaymentActive, core.CodeAlreadyPaid, core.CodeInspectProof,
			core.CodeNoChain, core.CodeTooMany),
	}, on(core.KindContract, h.requestPayment))
	register(h, identity.PaymentsWrite, api.Op{
		ID: "cancelPaymentRequest", Route: "POST " + requests + "/{paymentRequestId}/cancel", Summary: "Cancel a payment request",
		Description: "For the payer, before a hash is submitted. The router still takes its signature until it expires." + orWrite, Refusals: acting,
	}, onPayment(h, h.service.Payments.Cancel, func(body Refusal) string { return body.Reason }))
	register(h, identity.PaymentsWrite, api.Op{
		ID: "submitPayment", Route: "POST " + requests + "/{paymentRequestId}/submit", Summary: "Submit a transaction's hash",
		Description: "For the payer. It is verified by itself once it is confirmed." + orWrite, Refusals: acting,
	}, onPayment(h, h.service.Payments.Submit, func(body TxHash) string { return body.TxHash }))
	register(h, identity.PaymentsWrite, api.Op{
		ID: "verifyPayment", Route: "POST " + requests + "/{paymentRequestId}/verify", Summary: "Verify a transaction now",
		Statuses: []int{http.StatusOK, http.StatusAccepted}, Refusals: and(acting, core.CodeWrongTransaction, core.CodeNoChain),
		Description: "For either side, even after the request has ended. The status is 202 while the chain has no confirmed answer." + orWrite,
	}, onPayment(h, h.service.Payments.Verify, func(body TxHash) string { return body.TxHash }))
}

func (h *handlers) viewOf(view market.View) paymentView {
	return paymentView{view, h.service.Now(), inFull}
}

// PaymentRequestList is all of a contract's requests.
type PaymentRequestList struct {
	PaymentRequests []*PaymentRequest `json:"paymentRequests"`
	More
}

// PaymentReply wraps a request. The other fields come with a 202.
type PaymentReply struct {
	PaymentRequest    *PaymentRequest `json:"paymentRequest"`
	Code              string          `json:"code,omitempty" enum:"crypto_payment_pending"`
	Reason            string          `json:"reason,omitempty" enum:"receipt_unavailable,confirmations"`
	RetryAfterSeconds int             `json:"retryAfterSeconds,omitempty"`
}

func (h *handlers) paymentReply(status int, result payments.Outcome, err error) (*api.Reply[PaymentReply], error) {
	var code string
	if result.Awaits != "" {
		status, code = http.StatusAccepted, "crypto_payment_pending"
	}
	return reply(status, err, func() PaymentReply {
		return PaymentReply{h.viewOf(result.Contract).of(result.Request), code, result.Awaits, api.Seconds(result.RetryAfter)}
	})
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

func (h *handlers) requestPayment(ctx context.Context, id core.ContractID, in *With[PaymentForm]) (*api.Reply[PaymentReply], error) {
	form, status := in.Body, http.StatusOK
	result, err := h.service.Payments.Request(ctx, api.Caller(ctx), id,
		payment.Form{Payer: form.PayerAddress, Amount: string(form.SellerAmount), Lifetime: form.ExpiresInMinutes, ReuseActive: form.ReuseActive})
	if err == nil && result.Created {
		status = http.StatusCreated
	}
	return h.paymentReply(status, result, err)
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

// paymentAction is a use case that takes one text besides the request.
type paymentAction func(context.Context, identity.Principal, core.ContractID, core.PaymentID, string) (payments.Outcome, error)

func onPayment[T any](h *handlers, action paymentAction, text func(T) string) func(context.Context, *PaymentInput[T]) (*api.Reply[PaymentReply], error) {
	return func(ctx context.Context, in *PaymentInput[T]) (*api.Reply[PaymentReply], error) {
		contract, badContract := api.PathID[core.ContractID](core.KindContract, in.ID)
		id, badID := api.PathID[core.PaymentID](core.KindPayment, in.PaymentRequestID)
		if err := cmp.Or(badContract, badID); err != nil {
			return nil, err
		}
		result, err := action(ctx, api.Caller(ctx), contract, id, text(in.Body))
		return h.paymentReply(http.StatusOK, result, err)
	}
}
