package payment

import (
	"encoding/hex"
	"regexp"
	"strings"

	"golang.org/x/crypto/sha3"

	"guildhall/internal/domain/core"
)

var (
	walletPattern = regexp.MustCompile(`^0x[0-9a-fA-F]{40}$`)
	txHashPattern = regexp.MustCompile(`^0x[0-9a-f]{64}$`)
)

// CheckWallet checks an EVM address, and returns it in lower case. Mixed case is a checksum
// (EIP-55), which catches a mistyped digit before money goes to it.
func CheckWallet(check *core.Check, field, value string) string {
	value = strings.TrimSpace(value)
	lower := strings.ToLower(value)
	if !walletPattern.MatchString(value) || strings.Trim(value[2:], "0") == "" {
		check.Fail(field, "must be a non-zero EVM address: 0x and 40 hexadecimal digits")
	} else if value != lower && value[2:] != strings.ToUpper(value[2:]) && value != Checksummed(lower) {
		check.Fail(field, "has mixed case that is not its EIP-55 checksum; look for a mistyped digit")
	}
	return lower
}

// Checksummed writes a lower-case EVM address with its EIP-55 checksum.
func Checksummed(address string) string {
	nibbles, letters := hex.EncodeToString(keccak([]byte(address[2:]))), []byte(address)
	for i := range address[2:] {
		if nibbles[i] >= '8' && letters[i+2] >= 'a' {
			letters[i+2] -= 'a' - 'A'
		}
	}
	return string(letters)
}

// ParseTxHash returns a transaction's hash in lower case.
func ParseTxHash(text string) (string, error) {
	if hash := strings.ToLower(strings.TrimSpace(text)); txHashPattern.MatchString(hash) {
		return hash, nil
	}
	return "", core.Invalid(core.Issue{Field: "txHash", Problem: "must be 0x and 64 hexadecimal digits"})
}

func keccak(parts ...[]byte) []byte {
	hash := sha3.NewLegacyKeccak256()
	for _, part := range parts {
		hash.Write(part)
	}
	return hash.Sum(nil)
}
