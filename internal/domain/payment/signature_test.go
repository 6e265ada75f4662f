package payment_test

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"
	"testing"

	"github.com/decred/dcrd/dcrec/secp256k1/v4"
	"github.com/decred/dcrd/dcrec/secp256k1/v4/ecdsa"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/payment"
)

const stranger = "0x9999999999999999999999999999999999999999"

// signed is the test vector that contracts/vector.js has ethers sign.
var signed = payment.Invoice{
	Routing: payment.Routing{
		ChainID:      8453,
		Router:       "0x1111111111111111111111111111111111111111",
		ID:           "0x88f05d7fd2d40b8fbe3b5a6621be461193e0449415c35a3ca0f08694690af7ca",
		Payer:        payer,
		Seller:       seller,
		Token:        "0x4444444444444444444444444444444444444444",
		SellerAmount: "123456789012345678901234567890",
		FeeAmount:    "7",
	},
	ExpiresAt: 1900000000,
	Decimals:  18,
	Signer:    "0x23ac426b66695c2d3a94b4a4d0d1f2e867772f2b",
	Signature: "0xc3b48803790ee6f6a8c3d32165c79bb6e202dd6557f9c717702c8f60ac9a5746" +
		"00c562a19d4346f09145f8080e0083f6eb930792fa5c1d3a03e5a584368603f0" + "1c",
}

func TestASignatureCoversEveryTerm(t *testing.T) {
	require.True(t, signed.WellSigned())
	for name, change := range routingChanges {
		invoice := signed
		change(&invoice.Routing)
		assert.False(t, invoice.WellSigned(), name)
	}

	later := signed
	later.ExpiresAt++
	assert.False(t, later.WellSigned(), "expiry")

	for _, signer := range []string{stranger, "", signed.Signer + "00"} {
		invoice := signed
		invoice.Signer = signer
		assert.False(t, invoice.WellSigned(), "signer %q", signer)
	}
}

func TestBothRecoveryBytesAreAccepted(t *testing.T) {
	key := secp256k1.PrivKeyFromBytes([]byte{1})
	seen := map[byte]bool{}
	for fee := range 8 {
		invoice := signed
		invoice.FeeAmount = strconv.Itoa(fee)
		invoice.Signer = "0x7e5f4552091a69125d5dfcb7b8c2659029395bdf" // the address of the key 1
		digest, err := invoice.Digest()
		require.NoError(t, err)

		compact := ecdsa.SignCompact(key, digest, false)
		invoice.Signature = fmt.Sprintf("0x%x%x", compact[1:], compact[:1])
		assert.True(t, invoice.WellSigned(), fee)
		seen[compact[0]] = true
	}
	assert.Equal(t, map[byte]bool{27: true, 28: true}, seen)
}

func TestADamagedSignatureDoesNotHold(t *testing.T) {
	body := strings.TrimSuffix(signed.Signature, "1c")
	for name, signature := range map[string]string{
		"none":                    "",
		"too short":               body,
		"too long":                body + "1c00",
		"no 0x":                   signed.Signature[2:],
		"not hexadecimal":         body + "zz",
		"all zeros":               "0x" + strings.Repeat("0", 128) + "1b",
		"the other recovery byte": body + "1b",
		"no offset":               body + "01",
		"a compressed key's byte": body + "20",
	} {
		invoice := signed
		invoice.Signature = signature
		assert.False(t, invoice.WellSigned(), name)
	}
}

func TestADamagedInvoiceHasNoDigest(t *testing.T) {
	twoTo256 := new(big.Int).Lsh(big.NewInt(1), 256).String()
	for want, damage := range map[string]func(*payment.Invoice){
		"the invoice's id is no bytes32":                func(i *payment.Invoice) { i.ID = "0x01" },
		"the invoice's payer is no address":             func(i *payment.Invoice) { i.Payer += "22" },
		"the invoice's verifyingContract is no address": func(i *payment.Invoice) { i.Router = "" },
		"the invoice's sellerAmount is no uint256":      func(i *payment.Invoice) { i.SellerAmount = twoTo256 },
		"the invoice's feeAmount is no uint256":         func(i *payment.Invoice) { i.FeeAmount = "1.5" },
		"the invoice's expiresAt is no uint256":         func(i *payment.Invoice) { i.ExpiresAt = -1 },
	} {
		invoice := signed
		damage(&invoice)
		_, err := invoice.Digest()
		assert.EqualError(t, err, want)
		assert.False(t, invoice.WellSigned(), want)
	}
}
