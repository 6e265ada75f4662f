package opentask

import (
	"slices"
	"time"

	"guildhall/api"
	"guildhall/internal/market"
	"guildhall/internal/platform/chain"
	"guildhall/internal/service"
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

func typedDataOf(invoice market.Invoice) *TypedData {
	data := invoice.TypedData()
	wire := &TypedData{
		Domain: TypedDomain{data.Domain.Name, data.Domain.Version, invoice.ChainID, invoice.Router}, PrimaryType: data.PrimaryType,
		Types: map[string][]TypedField{}, Message: map[string]string{},
	}
	for _, field := range data.Types[data.PrimaryType] {
		wire.Types[data.PrimaryType] = append(wire.Types[data.PrimaryType], TypedField(field))
		wire.Message[field.Name], _ = data.Message[field.Name].(string)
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

// paymentView is how one reader sees the requests of one contract.
type paymentView struct {
	caller market.Principal
	job    *market.Job
	now    time.Time
	// summary leaves out the wallets, and all that could be sent to the chain.
	summary bool
}

func (v paymentView) of(p *market.Payment) *PaymentRequest {
	if p == nil {
		return nil
	}
	wire, invoice := summaryOf(p), p.Invoice
	wire.IsExpired = p.State == market.Expired || p.State != market.Verified && !v.now.Before(wire.ExpiresAt)
	wire.IsPayable = v.job.Payable(p, v.now)
	if p.State == market.Signed && wire.IsExpired {
		wire.Status = string(market.Expired)
	}
	wire.RecommendedAction = v.recommend(p, wire.IsPayable)
	payer, writes := v.job.PostedBy(v.caller), v.caller.RequireScope(service.PaymentScopes...) == nil
	can, acts := wire.RecommendedAction.Abilities, payer && writes
	wire.ActorPermissions = Permissions{"seller", Abilities{acts && can.CanUseWalletCalldata, acts && can.CanSubmitTxHash, writes && can.CanVerifyTxHash, acts && can.CanCancel}}
	if payer {
		wire.ActorPermissions.Role = "payer"
	}
	if !v.summary {
		wire.PayerAddress, wire.SellerAddress = market.Checksummed(invoice.Payer), market.Checksummed(invoice.Seller)
	}
	if wire.ActorPermissions.CanUseWalletCalldata {
		approve, pay := chain.Calls(invoice)
		wire.ApprovalTransaction, wire.RouterTransaction = transactionOf(approve, invoice), transactionOf(pay, invoice)
		wire.TypedData, wire.Signature = typedDataOf(invoice), &invoice.Signature
	}
	return wire
}

func transactionOf(call chain.Call, invoice market.Invoice) *Transaction {
	return &Transaction{From: market.Checksummed(call.From), To: market.Checksummed(call.To), Data: call.Data, Value: "0", ChainID: invoice.ChainID}
}

// summaryOf is the part that is the same for every reader.
func summaryOf(p *market.Payment) *PaymentRequest {
	invoice, total := p.Invoice, p.Invoice.Total().String()
	wire := &PaymentRequest{
		ID: p.ID.String(), ContractID: p.Contract.String(), Status: string(p.State), Reason: api.Null(p.Reason), Flag: api.Null(p.Flag),
		ChainID: invoice.ChainID, RouterAddress: market.Checksummed(invoice.Router), TokenAddress: market.Checksummed(invoice.Token), TokenDecimals: invoice.Decimals,
		SellerAmount: invoice.Tokens(invoice.SellerAmount), FeeAmount: invoice.Tokens(invoice.FeeAmount), TotalAmount: invoice.Tokens(total),
		SellerAmountUnits: invoice.SellerAmount, FeeAmountUnits: invoice.FeeAmount, TotalAmountUnits: total,
		SubmittedTxHash: api.Null(p.SubmittedHash), SubmittedAt: api.Null(p.SubmittedAt.UTC()), VerifiedAt: api.Null(p.VerifiedAt.UTC()),
		ExpiresAt: time.Unix(invoice.ExpiresAt, 0).UTC(), CreatedAt: p.CreatedAt.UTC(), UpdatedAt: p.ChangedAt.UTC(),
	}
	if proof := p.Proof; proof != nil {
		wire.PaidTxHash, wire.PaidBlockNumber, wire.PaidLogIndex = &proof.TxHash, &proof.Block, &proof.LogIndex
	}
	return wire
}

var awaitingTransaction = Recommendation{"verify_transaction", "Verify the submitted transaction", Abilities{CanVerifyTxHash: true}}

func (v paymentView) recommend(p *market.Payment, payable bool) Recommendation {
	switch {
	case v.job.ProofIssue() != nil:
		return Recommendation{Code: "inspect_payment_proof", Label: "A payment's proof needs inspection"}
	case p.State == market.Verified:
		return Recommendation{Code: "none", Label: "Paid"}
	case payable && v.summary:
		return Recommendation{"fetch_payment_request", "Fetch the request for its calldata", Abilities{false, true, true, true}}
	case payable:
		return Recommendation{"send_router_transaction", "Send both transactions, then submit the second's hash", Abilities{true, true, true, true}}
	case p.State == market.Submitted:
		return awaitingTransaction
	case v.job.AwaitsPayment() && v.job.ActivePayment(v.now) == nil:
		return Recommendation{"create_payment_request", "Verify this request if it was paid, or else create another", Abilities{CanVerifyTxHash: true}}
	}
	return Recommendation{"none", "Do not pay this request", Abilities{CanVerifyTxHash: true}}
}

// conflictOf is the active request that kept the buyer from making another.
func conflictOf(p *market.Payment) *PaymentRequest {
	wire := summaryOf(p)
	wire.RecommendedAction = awaitingTransaction
	if wire.IsPayable = p.State == market.Signed; wire.IsPayable {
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
	job, payments := v.job, v.job.ContractPayments()
	s := Settlement{
		PaymentVerificationStatus: "unpaid", VerifiedCryptoPaymentRequest: v.of(job.VerifiedPayment()), ProofIssueCryptoPaymentRequest: v.of(job.ProofIssue()),
		HasActiveRouterPaymentRequest: job.ActivePayment(v.now) != nil,
		HasFlaggedRouterPayment:       slices.ContainsFunc(payments, func(p *market.Payment) bool { return p.Flag != "" }),
	}
	if len(payments) > 0 {
		s.LatestCryptoPaymentRequest = v.of(payments[0])
	}
	if !v.summary {
		s.CryptoPaymentRequests = api.Each(payments, v.of)
	}
	switch {
	case job.Agreement().Payee == nil:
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
