package payment_test

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/payment"
)

// routingChanges has a change to each field of a routing.
var routingChanges = map[string]func(*payment.Routing){
	"chain":         func(r *payment.Routing) { r.ChainID = 1 },
	"router":        func(r *payment.Routing) { r.Router = stranger },
	"ID":            func(r *payment.Routing) { r.ID = txHash },
	"payer":         func(r *payment.Routing) { r.Payer = stranger },
	"seller":        func(r *payment.Routing) { r.Seller = stranger },
	"token":         func(r *payment.Routing) { r.Token = stranger },
	"seller amount": func(r *payment.Routing) { r.SellerAmount += "0" },
	"fee":           func(r *payment.Routing) { r.FeeAmount = "0" },
}

func TestUnitsAreWrittenAsTokens(t *testing.T) {
	for units, want := range map[string]string{"50000000": "50", "2010000": "2.01", "1": "0.000001", "damaged": "0"} {
		assert.Equal(t, want, payment.Invoice{Decimals: 6}.Tokens(units))
	}
}

func TestAReceiptProvesOnlyTheVeryRouting(t *testing.T) {
	paid := payment.Proof{Routing: signed.Routing, TxHash: txHash, Block: 9, LogIndex: 1}
	for name, change := range routingChanges {
		other := payment.Proof{Routing: signed.Routing, TxHash: txHash, Block: 9}
		change(&other.Routing)

		proof, reason := payment.Receipt{Proofs: []payment.Proof{other}}.ProofOf(signed)
		assert.Nil(t, proof, name)
		assert.Equal(t, "no_matching_event", reason, name)

		proof, reason = payment.Receipt{Proofs: []payment.Proof{other, paid}}.ProofOf(signed)
		assert.Equal(t, &paid, proof, name)
		assert.Empty(t, reason, name)
	}
}

func TestARevertedTransactionProvesNothing(t *testing.T) {
	proof, reason := payment.Receipt{Reverted: true}.ProofOf(signed)
	assert.Nil(t, proof)
	assert.Equal(t, "transaction_reverted", reason)
}

func TestStoredInvoicesAndProofsStillRead(t *testing.T) {
	const stored = `"chainId": 1, "router": "r", "id": "i", "payer": "p", "seller": "s", "token": "t",
		"sellerAmount": "50", "feeAmount": "2"`
	routing := payment.Routing{
		ChainID: 1, Router: "r", ID: "i", Payer: "p", Seller: "s", Token: "t", SellerAmount: "50", FeeAmount: "2",
	}

	var invoice payment.Invoice
	invoiceJSON := `{` + stored + `, "expiresAt": 3, "decimals": 6, "signer": "a", "signature": "b"}`
	require.NoError(t, json.Unmarshal([]byte(invoiceJSON), &invoice))
	assert.Equal(t, payment.Invoice{Routing: routing, ExpiresAt: 3, Decimals: 6, Signer: "a", Signature: "b"}, invoice)

	var proof payment.Proof
	proofJSON := `{` + stored + `, "txHash": "h", "block": 9, "logIndex": 4}`
	require.NoError(t, json.Unmarshal([]byte(proofJSON), &proof))
	assert.Equal(t, payment.Proof{Routing: routing, TxHash: "h", Block: 9, LogIndex: 4}, proof)
}
