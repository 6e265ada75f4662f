package market

import (
	"strconv"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/math"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/ethereum/go-ethereum/signer/core/apitypes"
	"github.com/shopspring/decimal"
)

// Router is the deployment that on-chain contracts are paid through. Addresses are in lower case, here and below.
type Router struct {
	Denomination
	ChainID                int64
	Address, Token, Signer string
	Decimals               int32
	FeeBasisPoints         int64
}

// units returns an amount in the token's smallest unit, unless it is finer than that.
func (r Router) units(amount decimal.Decimal) (decimal.Decimal, bool) {
	units := amount.Shift(r.Decimals)
	return units, units.IsInteger()
}

// Routing is all that a PaymentRouted event says. Amounts are in the token's smallest unit. Its JSON is a stored format.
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

// Total is what the payer spends, in the token's smallest unit.
func (o Invoice) Total() decimal.Decimal { return amountOf(o.SellerAmount).Add(amountOf(o.FeeAmount)) }

// Tokens writes an amount of the smallest unit in whole tokens.
func (o Invoice) Tokens(units string) string { return amountOf(units).Shift(-o.Decimals).String() }

// amountOf reads a stored amount. A damaged one is zero, which then matches nothing.
func amountOf(text string) decimal.Decimal {
	amount, _ := decimal.NewFromString(text)
	return amount
}

// TypedData is the invoice as EIP-712 describes it, and as the router hashes it.
func (o Invoice) TypedData() apitypes.TypedData {
	fields := func(list string) (types []apitypes.Type) {
		for field := range strings.SplitSeq(list, ",") {
			kind, name, _ := strings.Cut(field, " ")
			types = append(types, apitypes.Type{Name: name, Type: kind})
		}
		return types
	}
	return apitypes.TypedData{
		PrimaryType: "PaymentRequest",
		Types: apitypes.Types{
			"EIP712Domain":   fields("string name,string version,uint256 chainId,address verifyingContract"),
			"PaymentRequest": fields("bytes32 id,address payer,address seller,address token,uint256 sellerAmount,uint256 feeAmount,uint256 expiresAt"),
		},
		Domain: apitypes.TypedDataDomain{Name: "Guildhall PaymentRouter", Version: "1", ChainId: math.NewHexOrDecimal256(o.ChainID), VerifyingContract: o.Router},
		Message: apitypes.TypedDataMessage{
			"id": o.ID, "payer": o.Payer, "seller": o.Seller, "token": o.Token,
			"sellerAmount": o.SellerAmount, "feeAmount": o.FeeAmount, "expiresAt": strconv.FormatInt(o.ExpiresAt, 10),
		},
	}
}

// Digest is what is signed.
func (o Invoice) Digest() ([]byte, error) {
	digest, _, err := apitypes.TypedDataAndHash(o.TypedData())
	return digest, err
}

// RecoveryOffset is what contracts expect to have been added to the last byte of a signature.
const RecoveryOffset = 27

func (o Invoice) wellSigned() bool {
	digest, err := o.Digest()
	signature := common.FromHex(o.Signature)
	if err != nil || len(signature) != crypto.SignatureLength {
		return false
	}
	signature[crypto.RecoveryIDOffset] -= RecoveryOffset
	key, err := crypto.SigToPub(digest, signature)
	return err == nil && crypto.PubkeyToAddress(*key) == common.HexToAddress(o.Signer)
}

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
