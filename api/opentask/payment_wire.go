package opentask

import (
	"slices"
	"time"

	"guildhall/api"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/payment"
	"guildhall/internal/platform/chain"
)

// Transaction is ready for a wallet library to sign and send.
type Transaction struct {
	_       struct{} `nullable:"true"`
	From    string   `json:"from"`
	To      string   `json:"to"`
	Data    string   `json:"data"`
	Value   string   `json:"value" example:"0"`
	ChainID int64    `json:"chainId" example:"8453"`
}

// TypedField is one field of an EIP-712 type.
type TypedField struct {
	Name string `json:"name"`
	Type string `json:"type"`
}

// TypedDomain is an EIP-712 domain.
type TypedDomain struct {
	Name              string `json:"name"`
	Version           string `json:"version"`
	ChainID           int64  `json:"chainId"`
	VerifyingContract string `json:"verifyingContract"`
}

// TypedData is the request as it was signed.
type TypedData struct {
	_           struct{}                `nullable:"true"`
	Domain      TypedDomain             `json:"domain"`
	Types       map[string][]TypedField `json:"types" doc:"Without EIP712Domain, which wallet libraries derive."`
	PrimaryType string                  `json:"primaryType"`
	Message     map[string]string       `json:"message"`
}

func typedDataOf(invoice payment.Invoice) *TypedData {
	wire := &TypedData{
		Domain:      TypedDomain{payment.DomainName, payment.DomainVersion, invoice.ChainID, invoice.Router},
		PrimaryType: payment.PrimaryType,
		Types:       map[string][]TypedField{},
		Message:     map[string]string{},
	}
	for _, field := range invoice.TypedFields() {
		wire.Types[payment.PrimaryType] = append(wire.Types[payment.PrimaryType], TypedField{field.Name, field.Type})
		wire.Message[field.Name] = field.Value
	}
	return wire
}

// Abilities is what can be done with a request.
type Abilities struct {
	CanUseWalletCalldata bool `json:"canUseWalletCalldata"`
	CanSubmitTxHash      bool `json:"canSubmitTxHash"`
	CanVerifyTxHash      bool `json:"canVerifyTxHash"`
	CanCancel            bool `json:"canCancel"`
}

// Recommendation is a request's next step, whoever takes it.
type Recommendation struct {
	Code  string `json:"code" enum:"send_router_transaction,fetch_payment_request,reuse_or_cancel_active_request,verify_transaction,create_payment_request,inspect_payment_proof,none"`
	Label string `json:"label"`
	Abilities
}

// Permissions is what the calling token can do with a request.
type Permissions struct {
	Role string `json:"role" enum:"payer,seller"`
	Abilities
}

// PaymentRequest is a signed request to pay a contract through the router.
type PaymentRequest struct {
	_          struct{} `nullable:"true"`
	ID         string   `json:"id" example:"payment_4"`
	ContractID string   `json:"contractId" example:"contract_9"`
	Status     string   `json:"status" enum:"signed,submitted,verified,expired,cancelled,failed"`
	IsPayable  bool     `json:"isPayable"`
	IsExpired  bool     `json:"isExpired"`
	Reason     *string  `json:"reason" doc:"Why it was cancelled or failed."`
	Flag       *string  `json:"flag" doc:"duplicate_payment or contract_ended: the money moved, and should be returned."`

	ChainID           int64  `json:"chainId" example:"8453"`
	RouterAddress     string `json:"routerAddress"`
	TokenAddress      string `json:"tokenAddress"`
	TokenDecimals     int32  `json:"tokenDecimals" example:"6"`
	PayerAddress      string `json:"payerAddress,omitempty" doc:"Summaries leave out both wallets."`
	SellerAddress     string `json:"sellerAddress,omitempty"`
	SellerAmount      string `json:"sellerAmount" example:"2.01"`
	FeeAmount         string `json:"feeAmount" example:"0"`
	TotalAmount       string `json:"totalAmount" example:"2.01"`
	SellerAmountUnits string `json:"sellerAmountUnits" doc:"In the token's smallest unit." example:"2010000"`
	FeeAmountUnits    string `json:"feeAmountUnits" example:"0"`
	TotalAmountUnits  string `json:"totalAmountUnits" example:"2010000"`

	ApprovalTransaction *Transaction `json:"approvalTransaction" doc:"Send it first. Null except for the payer, while the request is payable."`
	RouterTransaction   *Transaction `json:"routerTransaction"`
	TypedData           *TypedData   `json:"typedData"`
	Signature           *string      `json:"signature"`

	SubmittedTxHash *string    `json:"submittedTxHash"`
	SubmittedAt     *time.Time `json:"submittedAt"`
	PaidTxHash      *string    `json:"paidTxHash"`
	PaidBlockNumber *uint64    `json:"paidBlockNumber"`
	PaidLogIndex    *uint      `json:"paidLogIndex"`
	VerifiedAt      *time.Time `json:"verifiedAt"`

	RecommendedAction Recommendation `json:"recommendedAction"`
	ActorPermissions  Permissions    `json:"actorPermissions"`
	ExpiresAt         time.Time      `json:"expiresAt"`
	CreatedAt         time.Time      `json:"createdAt"`
	UpdatedAt         time.Time      `json:"updatedAt"`
}

// detail is how much of a contract's payments a reply has.
type detail int

const (
	inFull detail = iota
	// inSummary, for lists, leaves out the wallets and all that could be sent to the chain.
	inSummary
)

// paymentView is how one reader sees the requests of one contract.
type paymentView struct {
	view  market.View
	now   time.Time
	shown detail
}

func (v paymentView) of(p *payment.Request) *PaymentRequest {
	if p == nil {
		return nil
	}
	wire, invoice := summaryOf(p), p.Invoice
	wire.IsExpired = p.State == payment.Expired || p.State != payment.Verified && !v.now.Before(wire.ExpiresAt)
	wire.IsPayable = v.view.Payable(p, v.now)
	if p.State == payment.Signed && wire.IsExpired {
		wire.Status = string(payment.Expired)
	}
	wire.RecommendedAction = v.recommend(p, wire.IsPayable)
	payer, writes := v.view.Side == market.SidePoster, v.view.Caller.RequireScope(market.ActionPay.Scopes()...) == nil
	can, acts := wire.RecommendedAction.Abilities, payer && writes
	wire.ActorPermissions = Permissions{"seller", Abilities{acts && can.CanUseWalletCalldata, acts && can.CanSubmitTxHash, writes && can.CanVerifyTxHash, acts && can.CanCancel}}
	if payer {
		wire.ActorPermissions.Role = "payer"
	}
	if v.shown == inFull {
		wire.PayerAddress, wire.SellerAddress = payment.Checksummed(invoice.Payer), payment.Checksummed(invoice.Seller)
	}
	if wire.ActorPermissions.CanUseWalletCalldata {
		approve, pay := chain.Calls(invoice)
		wire.ApprovalTransaction, wire.RouterTransaction = transactionOf(approve, invoice), transactionOf(pay, invoice)
		wire.TypedData, wire.Signature = typedDataOf(invoice), &invoice.Signature
	}
	return wire
}

func transactionOf(call chain.Call, invoice payment.Invoice) *Transaction {
	return &Transaction{From: payment.Checksummed(call.From), To: payment.Checksummed(call.To), Data: call.Data, Value: "0", ChainID: invoice.ChainID}
}

// summaryOf is the part that is the same for every reader.
func summaryOf(p *payment.Request) *PaymentRequest {
	invoice, total := p.Invoice, p.Invoice.Total().String()
	wire := &PaymentRequest{
		ID: p.ID.String(), ContractID: p.Contract.String(), Status: string(p.State), Reason: api.Null(p.Reason), Flag: api.Null(p.Flag),
		ChainID: invoice.ChainID, RouterAddress: payment.Checksummed(invoice.Router), TokenAddress: payment.Checksummed(invoice.Token), TokenDecimals: invoice.Decimals,
		SellerAmount: invoice.Tokens(invoice.SellerAmount), FeeAmount: invoice.Tokens(invoice.FeeAmount), TotalAmount: invoice.Tokens(total),
		SellerAmountUnits: invoice.SellerAmount, FeeAmountUnits: invoice.FeeAmount, TotalAmountUnits: total,
		SubmittedTxHash: api.Null(p.SubmittedHash), SubmittedAt: api.Null(p.SubmittedAt.UTC()), VerifiedAt: api.Null(p.VerifiedAt.UTC()),
		ExpiresAt: invoice.Expiry(), CreatedAt: p.CreatedAt.UTC(), UpdatedAt: p.ChangedAt.UTC(),
	}
	if proof := p.Proof; proof != nil {
		wire.PaidTxHash, wire.PaidBlockNumber, wire.PaidLogIndex = &proof.TxHash, &proof.Block, &proof.LogIndex
	}
	return wire
}

var awaitingTransaction = Recommendation{"verify_transaction", "Verify the submitted transaction", Abilities{CanVerifyTxHash: true}}

func (v paymentView) recommend(p *payment.Request, payable bool) Recommendation {
	switch {
	case v.view.ProofIssue() != nil:
		return Recommendation{Code: "inspect_payment_proof", Label: "A payment's proof needs inspection"}
	case p.State == payment.Verified:
		return Recommendation{Code: "none", Label: "Paid"}
	case payable && v.shown == inSummary:
		return Recommendation{"fetch_payment_request", "Fetch the request for its calldata", Abilities{false, true, true, true}}
	case payable:
		return Recommendation{"send_router_transaction", "Send both transactions, then submit the second's hash", Abilities{true, true, true, true}}
	case p.State == payment.Submitted:
		return awaitingTransaction
	case v.view.AwaitsPayment() && v.view.ActivePayment(v.now) == nil:
		return Recommendation{"create_payment_request", "Verify this request if it was paid, or else create another", Abilities{CanVerifyTxHash: true}}
	}
	return Recommendation{"none", "Do not pay this request", Abilities{CanVerifyTxHash: true}}
}

// conflictOf is the active request that kept the buyer from making another.
func conflictOf(p *payment.Request) *PaymentRequest {
	wire := summaryOf(p)
	wire.RecommendedAction = awaitingTransaction
	if wire.IsPayable = p.State == payment.Signed; wire.IsPayable {
		wire.RecommendedAction = Recommendation{"reuse_or_cancel_active_request", "Fetch and pay the active request, or cancel it", Abilities{false, true, true, true}}
	}
	wire.ActorPermissions = Permissions{"payer", wire.RecommendedAction.Abilities}
	return wire
}

// Settlement is where a contract's payment stands.
type Settlement struct {
	PaymentVerificationStatus      string            `json:"paymentVerificationStatus" enum:"not_required,unpaid,pending,router_verified,proof_issue"`
	HasRouterVerifiedPayment       bool              `json:"hasRouterVerifiedPayment"`
	HasRouterPaymentProofIssue     bool              `json:"hasRouterPaymentProofIssue"`
	HasActiveRouterPaymentRequest  bool              `json:"hasActiveRouterPaymentRequest"`
	HasFlaggedRouterPayment        bool              `json:"hasFlaggedRouterPayment" doc:"It was paid twice, or after it ended. The request has a flag."`
	LatestCryptoPaymentRequest     *PaymentRequest   `json:"latestCryptoPaymentRequest"`
	VerifiedCryptoPaymentRequest   *PaymentRequest   `json:"verifiedCryptoPaymentRequest"`
	ProofIssueCryptoPaymentRequest *PaymentRequest   `json:"proofIssueCryptoPaymentRequest"`
	CryptoPaymentRequests          []*PaymentRequest `json:"cryptoPaymentRequests,omitzero" doc:"Newest first. Lists leave them out."`
}

func (v paymentView) settlement() Settlement {
	view, requests := v.view, v.view.ContractPayments()
	s := Settlement{
		PaymentVerificationStatus: "unpaid", VerifiedCryptoPaymentRequest: v.of(view.VerifiedPayment()), ProofIssueCryptoPaymentRequest: v.of(view.ProofIssue()),
		HasActiveRouterPaymentRequest: view.ActivePayment(v.now) != nil,
		HasFlaggedRouterPayment:       slices.ContainsFunc(requests, func(p *payment.Request) bool { return p.Flag != "" }),
	}
	if len(requests) > 0 {
		s.LatestCryptoPaymentRequest = v.of(requests[0])
	}
	if v.shown == inFull {
		s.CryptoPaymentRequests = api.Each(requests, v.of)
	}
	switch {
	case view.Agreement().Payee == nil:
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
