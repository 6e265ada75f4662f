package chain_test

import (
	"crypto/ecdsa"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	ethmath "github.com/ethereum/go-ethereum/common/math"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/ethereum/go-ethereum/signer/core/apitypes"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/payment"
	"guildhall/internal/platform/chain"
)

// Package payment hashes, checksums and recovers without go-ethereum, so that the domain does not depend on it.
func TestDigestsChecksumsAndRecoveryAreThoseOfGoEthereum(t *testing.T) {
	random := generator{rand.New(rand.NewPCG(712, 55))}
	for range 500 {
		key := random.key(t)
		invoice := random.invoice(crypto.PubkeyToAddress(key.PublicKey))

		want, _, err := apitypes.TypedDataAndHash(typedData(invoice))
		require.NoError(t, err, "%+v", invoice)
		digest, err := invoice.Digest()
		require.NoError(t, err, "%+v", invoice)
		require.Equal(t, want, digest, "%+v", invoice)

		for _, address := range []string{invoice.Router, invoice.Payer, invoice.Seller, invoice.Token, invoice.Signer} {
			require.Equal(t, common.HexToAddress(address).Hex(), payment.Checksummed(address))
		}

		signature := sign(t, want, key)
		require.True(t, wellSigned(invoice, signature), "%+v", invoice)
		require.False(t, wellSigned(invoice, sign(t, want, random.key(t))), "another key: %+v", invoice)

		damaged := slices.Clone(signature)
		damaged[random.IntN(len(damaged))] ^= 1 << random.IntN(8)
		require.False(t, wellSigned(invoice, damaged), "the damaged signature %x: %+v", damaged, invoice)

		// To the secp256k1 library, adding 4 only says that the key is compressed. No contract takes that.
		compressed := slices.Clone(signature)
		compressed[crypto.RecoveryIDOffset] += 4
		require.False(t, wellSigned(invoice, compressed), "a compressed key's recovery byte: %+v", invoice)

		altered := invoice
		altered.ExpiresAt ^= 1
		require.False(t, wellSigned(altered, signature), "another expiry: %+v", invoice)
	}
}

// typedData spells out what the router hashes. It takes no name from package payment, so that a slip there shows.
func typedData(invoice payment.Invoice) apitypes.TypedData {
	return apitypes.TypedData{
		PrimaryType: "PaymentRequest",
		Types: apitypes.Types{
			"EIP712Domain": {
				{Type: "string", Name: "name"},
				{Type: "string", Name: "version"},
				{Type: "uint256", Name: "chainId"},
				{Type: "address", Name: "verifyingContract"},
			},
			"PaymentRequest": {
				{Type: "bytes32", Name: "id"},
				{Type: "address", Name: "payer"},
				{Type: "address", Name: "seller"},
				{Type: "address", Name: "token"},
				{Type: "uint256", Name: "sellerAmount"},
				{Type: "uint256", Name: "feeAmount"},
				{Type: "uint256", Name: "expiresAt"},
			},
		},
		Domain: apitypes.TypedDataDomain{
			Name:              "Guildhall PaymentRouter",
			Version:           "1",
			ChainId:           ethmath.NewHexOrDecimal256(invoice.ChainID),
			VerifyingContract: invoice.Router,
		},
		Message: apitypes.TypedDataMessage{
			"id":           invoice.ID,
			"payer":        invoice.Payer,
			"seller":       invoice.Seller,
			"token":        invoice.Token,
			"sellerAmount": invoice.SellerAmount,
			"feeAmount":    invoice.FeeAmount,
			"expiresAt":    strconv.FormatInt(invoice.ExpiresAt, 10),
		},
	}
}

// sign returns a signature as contracts take it, with a last byte of 27 or 28.
func sign(t *testing.T, digest []byte, key *ecdsa.PrivateKey) []byte {
	t.Helper()
	signature, err := crypto.Sign(digest, key)
	require.NoError(t, err)
	signature[crypto.RecoveryIDOffset] += 27
	return signature
}

func wellSigned(invoice payment.Invoice, signature []byte) bool {
	invoice.Signature = hexutil.Encode(signature)
	return invoice.WellSigned()
}

// generator makes values that are often at the ends of their range, where padding goes wrong.
type generator struct{ *rand.Rand }

func (g generator) invoice(signer common.Address) payment.Invoice {
	return payment.Invoice{
		Routing: payment.Routing{
			ChainID:      g.nonNegative(),
			Router:       g.address(),
			ID:           common.BigToHash(g.number(common.HashLength)).Hex(),
			Payer:        g.address(),
			Seller:       g.address(),
			Token:        g.address(),
			SellerAmount: g.number(common.HashLength).String(),
			FeeAmount:    g.number(common.HashLength).String(),
		},
		ExpiresAt: g.nonNegative(),
		Signer:    chain.Lower(signer),
	}
}

// number fits in size bytes. It is zero, the largest that fits, one with leading zeros, or any.
func (g generator) number(size int) *big.Int {
	switch g.IntN(8) {
	case 0:
		return new(big.Int)
	case 1:
		return new(big.Int).SetBytes(slices.Repeat([]byte{0xff}, size))
	case 2, 3, 4:
		return new(big.Int).SetBytes(g.bytes(1 + g.IntN(size-1)))
	}
	return new(big.Int).SetBytes(g.bytes(size))
}

func (g generator) nonNegative() int64 { return int64(g.number(8).Uint64() & math.MaxInt64) }

func (g generator) address() string {
	return chain.Lower(common.BigToAddress(g.number(common.AddressLength)))
}

func (g generator) key(t *testing.T) *ecdsa.PrivateKey {
	t.Helper()
	key, err := crypto.ToECDSA(g.bytes(32))
	require.NoError(t, err)
	return key
}

func (g generator) bytes(count int) []byte {
	drawn := make([]byte, count)
	for i := range drawn {
		drawn[i] = byte(g.Uint32())
	}
	return drawn
}
