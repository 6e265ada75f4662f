package payment_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/payment"
)

const (
	checksummed = "0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed"
	txHash      = "0xabcdef0123456789abcdef0123456789abcdef0123456789abcdef0123456789"
)

func TestTheExamplesOfEIP55(t *testing.T) {
	for _, address := range []string{
		"0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed",
		"0xfB6916095ca1df60bB79Ce92cE3Ea74c37c5d359",
		"0xdbF03B407c01E7cD3CBea99509d93f8DDDC8C6FB",
		"0xD1220A0cf47c7B9Be7A2E6BA89F429762e7b9aDb",
	} {
		assert.Equal(t, address, payment.Checksummed(strings.ToLower(address)))
	}
}

func TestAWalletIsKeptInLowerCase(t *testing.T) {
	for _, address := range []string{
		"0x5aaeb6053f3e94c9b9a09f33669435e7ef1beaed",
		"0x5AAEB6053F3E94C9B9A09F33669435E7EF1BEAED",
		" 0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed\n",
	} {
		var check core.Check
		assert.Equal(t, "0x5aaeb6053f3e94c9b9a09f33669435e7ef1beaed", payment.CheckWallet(&check, "to", address))
		assert.NoError(t, check.Err(), address)
	}
}

func TestAFaultyWalletIsRefused(t *testing.T) {
	const malformed, mistyped = "must be a non-zero EVM address", "not its EIP-55 checksum"
	for address, problem := range map[string]string{
		"": malformed,
		"5aaeb6053f3e94c9b9a09f33669435e7ef1beaed":    malformed,
		"0x5aaeb6053f3e94c9b9a09f33669435e7ef1beae":   malformed,
		"0x5aaeb6053f3e94c9b9a09f33669435e7ef1beaed0": malformed,
		"0x5aaeb6053f3e94c9b9a09f33669435e7ef1beaeg":  malformed,
		"0x0000000000000000000000000000000000000000":  malformed,
		"0x5AAeb6053F3E94C9b9A09f33669435E7Ef1BeAed":  mistyped,
		"0x6aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed":  mistyped,
	} {
		var check core.Check
		payment.CheckWallet(&check, "to", address)
		assert.ErrorContains(t, check.Err(), problem, address)
	}
}

func TestParseTxHash(t *testing.T) {
	hash, err := payment.ParseTxHash(" " + strings.ToUpper(txHash) + "\n")
	require.NoError(t, err)
	assert.Equal(t, txHash, hash)

	for _, text := range []string{"", txHash[2:], txHash[:65], txHash + "0", txHash[:65] + "g"} {
		_, err := payment.ParseTxHash(text)
		assert.Equal(t, []string{"txHash"}, faultyFields(err), text)
	}
}
