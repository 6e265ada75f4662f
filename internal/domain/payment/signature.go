package payment

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/decred/dcrd/dcrec/secp256k1/v4/ecdsa"
)

// An invoice is signed as EIP-712 typed data, under these names. The router contract has them too.
const (
	DomainName    = "Guildhall PaymentRouter"
	DomainVersion = "1"
	PrimaryType   = "PaymentRequest"
)

// RecoveryOffset is what contracts expect to have been added to the last byte of a signature.
const RecoveryOffset = 27

// TypedField is one field of an EIP-712 struct.
type TypedField struct{ Type, Name, Value string }

// TypedFields is the invoice as the router hashes it.
func (i Invoice) TypedFields() []TypedField {
	return []TypedField{
		{"bytes32", "id", i.ID},
		{"address", "payer", i.Payer},
		{"address", "seller", i.Seller},
		{"address", "token", i.Token},
		{"uint256", "sellerAmount", i.SellerAmount},
		{"uint256", "feeAmount", i.FeeAmount},
		{"uint256", "expiresAt", strconv.FormatInt(i.ExpiresAt, 10)},
	}
}

// Digest is what is signed.
func (i Invoice) Digest() ([]byte, error) {
	domain, err := hashStruct("EIP712Domain", []TypedField{
		{"string", "name", DomainName},
		{"string", "version", DomainVersion},
		{"uint256", "chainId", strconv.FormatInt(i.ChainID, 10)},
		{"address", "verifyingContract", i.Router},
	})
	if err != nil {
		return nil, err
	}
	message, err := hashStruct(PrimaryType, i.TypedFields())
	if err != nil {
		return nil, err
	}
	return keccak([]byte{0x19, 0x01}, domain, message), nil
}

func hashStruct(name string, fields []TypedField) ([]byte, error) {
	var members []string
	var words []byte
	for _, field := range fields {
		word, ok := field.encode()
		if !ok {
			return nil, fmt.Errorf("the invoice's %s is no %s", field.Name, field.Type)
		}
		members, words = append(members, field.Type+" "+field.Name), append(words, word...)
	}
	return keccak(keccak([]byte(name+"("+strings.Join(members, ",")+")")), words), nil
}

// The sizes of things on an EVM chain, in bytes.
const wordSize, addressSize, signatureSize = 32, 20, 65

func (f TypedField) encode() (word []byte, ok bool) {
	switch f.Type {
	case "string":
		return keccak([]byte(f.Value)), true
	case "bytes32":
		return decodeHex(f.Value, wordSize)
	case "address":
		address, ok := decodeHex(f.Value, addressSize)
		return append(make([]byte, wordSize-addressSize), address...), ok
	}
	number, ok := new(big.Int).SetString(f.Value, 10)
	if !ok || number.Sign() < 0 || number.BitLen() > 8*wordSize {
		return nil, false
	}
	return number.FillBytes(make([]byte, wordSize)), true
}

func decodeHex(text string, size int) ([]byte, bool) {
	digits, prefixed := strings.CutPrefix(text, "0x")
	decoded, err := hex.DecodeString(digits)
	return decoded, prefixed && err == nil && len(decoded) == size
}

// WellSigned reports whether the invoice's own signer signed it as it stands.
func (i Invoice) WellSigned() bool {
	digest, err := i.Digest()
	signature, ok := decodeHex(i.Signature, signatureSize)
	if err != nil || !ok {
		return false
	}
	// The library wants the recovery byte first, and takes values that contracts do not.
	recovery, rest := signature[signatureSize-1], signature[:signatureSize-1]
	if recovery != RecoveryOffset && recovery != RecoveryOffset+1 {
		return false
	}
	key, _, err := ecdsa.RecoverCompact(append([]byte{recovery}, rest...), digest)
	if err != nil {
		return false
	}
	signer, ok := decodeHex(i.Signer, addressSize)
	return ok && bytes.Equal(signer, keccak(key.SerializeUncompressed()[1:])[wordSize-addressSize:])
}
