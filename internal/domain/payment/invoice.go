package payment

import (
	"time"

	"github.com/shopspring/decimal"
)

// Routing is all that a PaymentRouted event says. Amounts are in the token's smallest unit.
// Its JSON is a stored format.
type Routing struct {
	ChainID      int64  `json:"chainId"`
	Router       string `json:"router"`
	ID           string `json:"id"`
	Payer        string `json:"payer"`
	Seller       string `json:"seller"`
	Token        string `json:"token"`
	SellerAmount string `json:"sellerAmount"`
	FeeAmount    string `json:"feeAmount"`
}

// Invoice is a signed request for a routing. Its JSON is a stored format.
type Invoice struct {
	Routing
	// ExpiresAt is in Unix seconds.
	ExpiresAt int64  `json:"expiresAt"`
	Decimals  int32  `json:"decimals"`
	Signer    string `json:"signer"`
	Signature string `json:"signature"`
}

// Expiry returns when the router stops taking the invoice.
func (i Invoice) Expiry() time.Time { return time.Unix(i.ExpiresAt, 0).UTC() }

// Total is what the payer spends, in the token's smallest unit.
func (i Invoice) Total() decimal.Decimal { return amountOf(i.SellerAmount).Add(amountOf(i.FeeAmount)) }

// Tokens writes an amount of the smallest unit in whole tokens.
func (i Invoice) Tokens(units string) string { return amountOf(units).Shift(-i.Decimals).String() }

// Proof is a PaymentRouted event in a confirmed block. Its JSON is a stored format.
type Proof struct {
	Routing
	TxHash   string `json:"txHash"`
	Block    uint64 `json:"block"`
	LogIndex uint   `json:"logIndex"`
}

// Why a transaction has no answer yet.
const (
	AwaitsReceipt       = "receipt_unavailable"
	AwaitsConfirmations = "confirmations"
)

// Receipt is what the chain says of a transaction.
type Receipt struct {
	// Awaits is empty once the rest can be believed.
	Awaits   string
	Reverted bool
	// Proofs are its PaymentRouted events, whoever emitted them.
	Proofs []Proof
}

// ProofOf finds the event that pays an invoice, or else says why there is none.
func (r Receipt) ProofOf(invoice Invoice) (proof *Proof, reason string) {
	for _, proof := range r.Proofs {
		if proof.Routing == invoice.Routing {
			return &proof, ""
		}
	}
	if r.Reverted {
		return nil, "transaction_reverted"
	}
	return nil, "no_matching_event"
}
