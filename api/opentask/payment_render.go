package opentask

import (
	"slices"
	"time"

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
	now   time.Time
	shown detail
}

func (h *handlers) paymentsOf(view market.View, shown detail) paymentRenderer {
	return paymentRenderer{view: view, now: h.service.Now(), shown: shown}
}

func (r paymentRenderer) settlement() Settlement {
	requests := r.view.ContractPayments()
	flagged := func(p *payment.Request) bool { return p.Flag != "" }
	s := Settlement{
		PaymentVerificationStatus:      "unpaid",
		HasActiveRouterPaymentRequest:  r.view.ActivePayment(r.now) != nil,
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
	wire, invoice := summaryOf(p), p.Invoice
	pastExpiry := !r.now.Before(wire.ExpiresAt)
	wire.IsExpired = p.State == payment.Expired || (p.State != payment.Verified && pastExpiry)
	wire.IsPayable = r.view.Payable(p, r.now)
	if p.State == payment.Signed && wire.IsExpired {
		wire.Status = string(payment.Expired)
	}
	wire.RecommendedAction = r.recommend(p, wire.IsPayable)
	wire.ActorPermissions = r.permissions(wire.RecommendedAction.Abilities)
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

var (
	onlyVerify     = Abilities{CanVerifyTxHash: true}
	allButCalldata = Abilities{CanSubmitTxHash: true, CanVerifyTxHash: true, CanCancel: true}
	allAbilities   = Abilities{
		CanUseWalletCalldata: true, CanSubmitTxHash: true, CanVerifyTxHash: true, CanCancel: true,
	}

	awaitingTransaction = Recommendation{"verify_transaction", "Verify the submitted transaction", onlyVerify}
)

func (r paymentRenderer) recommend(p *payment.Request, payable bool) Recommendation {
	switch {
	case r.view.ProofIssue() != nil:
		return Recommendation{Code: "inspect_payment_proof", Label: "A payment's proof needs inspection"}
	case p.State == payment.Verified:
		return Recommendation{Code: "none", Label: "Paid"}
	case payable && r.shown == inSummary:
		return Recommendation{
			Code:      "fetch_payment_request",
			Label:     "Fetch the request for its calldata",
			Abilities: allButCalldata,
		}
	case payable:
		return Recommendation{
			Code:      "send_router_transaction",
			Label:     "Send both transactions, then submit the second's hash",
			Abilities: allAbilities,
		}
	case p.State == payment.Submitted:
		return awaitingTransaction
	case r.view.AwaitsPayment() && r.view.ActivePayment(r.now) == nil:
		return Recommendation{
			Code:      "create_payment_request",
			Label:     "Verify this request if it was paid, or else create another",
			Abilities: onlyVerify,
		}
	}
	return Recommendation{Code: "none", Label: "Do not pay this request", Abilities: onlyVerify}
}

// permissions narrows what can be done with a request to what the reader's side and token allow.
func (r paymentRenderer) permissions(possible Abilities) Permissions {
	var allowed Abilities
	if r.view.Caller.RequireScope(market.ActionPay.Scopes()...) == nil {
		allowed = possible
	}
	if r.view.Side == market.SidePoster {
		return Permissions{Role: "payer", Abilities: allowed}
	}
	return Permissions{Role: "seller", Abilities: Abilities{CanVerifyTxHash: allowed.CanVerifyTxHash}}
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
	wire.RecommendedAction = awaitingTransaction
	if wire.IsPayable {
		wire.RecommendedAction = Recommendation{
			Code:      "reuse_or_cancel_active_request",
			Label:     "Fetch and pay the active request, or cancel it",
			Abilities: allButCalldata,
		}
	}
	wire.ActorPermissions = Permissions{Role: "payer", Abilities: wire.RecommendedAction.Abilities}
	return wire
}
