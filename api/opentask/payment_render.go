package opentask

import (
	"slices"

	"guildhall/api"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/payment"
	"guildhall/internal/platform/chain"
)

// detail is how much of a contract's payments a reply has.
type detail int

const (
	inFull detail = iota
	// inSummary, for lists, leaves out the wallets and all that could be sent to the chain.
	inSummary
)

// paymentRenderer shows the payment requests of one contract to one reader.
type paymentRenderer struct {
	view  market.View
	shown detail
}

func (r paymentRenderer) settlement() Settlement {
	requests := r.view.ContractPayments()
	flagged := func(p *payment.Request) bool { return p.Flag != "" }
	s := Settlement{
		PaymentVerificationStatus:      "unpaid",
		HasActiveRouterPaymentRequest:  r.view.ActivePayment(r.view.At) != nil,
		HasFlaggedRouterPayment:        slices.ContainsFunc(requests, flagged),
		VerifiedCryptoPaymentRequest:   r.request(r.view.VerifiedPayment()),
		ProofIssueCryptoPaymentRequest: r.request(r.view.ProofIssue()),
	}
	if len(requests) > 0 {
		s.LatestCryptoPaymentRequest = r.request(requests[0])
	}
	if r.shown == inFull {
		s.CryptoPaymentRequests = api.Each(requests, r.request)
	}
	switch {
	case r.view.Agreement().Payee == nil:
		s.PaymentVerificationStatus = "not_required"
	case s.ProofIssueCryptoPaymentRequest != nil:
		s.PaymentVerificationStatus, s.HasRouterPaymentProofIssue = "proof_issue", true
	case s.VerifiedCryptoPaymentRequest != nil:
		s.PaymentVerificationStatus, s.HasRouterVerifiedPayment = "router_verified", true
	case s.HasActiveRouterPaymentRequest:
		s.PaymentVerificationStatus = "pending"
	}
	return s
}

func (r paymentRenderer) request(p *payment.Request) *PaymentRequest {
	if p == nil {
		return nil
	}
	seen, wire, invoice := r.view.PaymentView(p), summaryOf(p), p.Invoice
	wire.IsExpired, wire.IsPayable = seen.RunOut, seen.Next == market.PaymentSend
	if p.State == payment.Signed && seen.RunOut {
		wire.Status = string(payment.Expired)
	}
	wire.RecommendedAction = recommend(seen.Next, r.shown)
	wire.ActorPermissions = Permissions{Role: "seller", Abilities: abilitiesOf(seen.Actions, r.shown)}
	if r.view.Side == market.SidePoster {
		wire.ActorPermissions.Role = "payer"
	}
	if r.shown == inFull {
		wire.PayerAddress, wire.SellerAddress = payment.Checksummed(invoice.Payer), payment.Checksummed(invoice.Seller)
	}
	if wire.ActorPermissions.CanUseWalletCalldata {
		approve, pay := chain.Calls(invoice)
		wire.ApprovalTransaction, wire.RouterTransaction = transactionOf(approve, invoice), transactionOf(pay, invoice)
		wire.TypedData, wire.Signature = typedDataOf(invoice), &invoice.Signature
	}
	return wire
}

var recommendations = map[market.PaymentStep]struct{ code, label string }{
	market.PaymentSend:    {"send_router_transaction", "Send both transactions, then submit the second's hash"},
	market.PaymentVerify:  {"verify_transaction", "Verify the submitted transaction"},
	market.PaymentRenew:   {"create_payment_request", "Verify this request if it was paid, or else create another"},
	market.PaymentAvoid:   {"none", "Do not pay this request"},
	market.PaymentDone:    {"none", "Paid"},
	market.PaymentInspect: {"inspect_payment_proof", "A payment's proof needs inspection"},
}

func recommend(step market.PaymentStep, shown detail) Recommendation {
	words := recommendations[step]
	if step == market.PaymentSend && shown == inSummary {
		words.code, words.label = "fetch_payment_request", "Fetch the request for its calldata"
	}
	return Recommendation{Code: words.code, Label: words.label, Abilities: abilitiesOf(step.Actions(), shown)}
}

func abilitiesOf(actions market.PaymentActions, shown detail) Abilities {
	return Abilities{
		CanUseWalletCalldata: actions.Send && shown == inFull,
		CanSubmitTxHash:      actions.Submit,
		CanVerifyTxHash:      actions.Verify,
		CanCancel:            actions.Cancel,
	}
}

// summaryOf is the part of a request that is the same for every reader.
func summaryOf(p *payment.Request) *PaymentRequest {
	invoice, total := p.Invoice, p.Invoice.Total().String()
	wire := &PaymentRequest{
		ID:         p.ID.String(),
		ContractID: p.Contract.String(),
		Status:     string(p.State),
		Reason:     api.Null(p.Reason),
		Flag:       api.Null(p.Flag),

		ChainID:           invoice.ChainID,
		RouterAddress:     payment.Checksummed(invoice.Router),
		TokenAddress:      payment.Checksummed(invoice.Token),
		TokenDecimals:     invoice.Decimals,
		SellerAmount:      invoice.Tokens(invoice.SellerAmount),
		FeeAmount:         invoice.Tokens(invoice.FeeAmount),
		TotalAmount:       invoice.Tokens(total),
		SellerAmountUnits: invoice.SellerAmount,
		FeeAmountUnits:    invoice.FeeAmount,
		TotalAmountUnits:  total,

		SubmittedTxHash: api.Null(p.SubmittedHash),
		SubmittedAt:     api.Null(p.SubmittedAt.UTC()),
		VerifiedAt:      api.Null(p.VerifiedAt.UTC()),
		ExpiresAt:       invoice.Expiry(),
		CreatedAt:       p.CreatedAt.UTC(),
		UpdatedAt:       p.ChangedAt.UTC(),
	}
	if proof := p.Proof; proof != nil {
		wire.PaidTxHash, wire.PaidBlockNumber, wire.PaidLogIndex = &proof.TxHash, &proof.Block, &proof.LogIndex
	}
	return wire
}

// conflictOf is the active request that kept the buyer from making another.
func conflictOf(p *payment.Request) *PaymentRequest {
	wire := summaryOf(p)
	wire.IsPayable = p.State == payment.Signed
	wire.RecommendedAction = recommend(market.PaymentVerify, inSummary)
	if wire.IsPayable {
		wire.RecommendedAction = Recommendation{
			Code:      "reuse_or_cancel_active_request",
			Label:     "Fetch and pay the active request, or cancel it",
			Abilities: abilitiesOf(market.PaymentSend.Actions(), inSummary),
		}
	}
	wire.ActorPermissions = Permissions{Role: "payer", Abilities: wire.RecommendedAction.Abilities}
	return wire
}
