package ledger_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/ledger"
)

// Causes are stored, and one that was spelt anew would let its gift be booked twice.
func TestGiftsComeFromThePlatform(t *testing.T) {
	platform := ledger.Balance{Book: "platform"}
	spendable := ledger.Balance{Book: "spendable", Account: 3}
	earned := ledger.Balance{Book: "earned", Account: 3}
	grant, err := ledger.Grant(3, 250, "abc")
	require.NoError(t, err)

	for _, row := range []struct{ got, want ledger.Transfer }{
		{ledger.Welcome(3, 10), ledger.Transfer{
			Cause: "account_3:welcome", Purpose: "welcome", From: platform, To: spendable, Amount: 10,
		}},
		{grant, ledger.Transfer{
			Cause: "account_3:grant:abc", Purpose: "grant", From: platform, To: spendable, Amount: 250,
		}},
		{ledger.AccountBonus(3), ledger.Transfer{
			Cause: "account_3:bonus", Purpose: "bonus", From: platform, To: earned, Amount: 500,
			Note: "Welcome bonus",
		}},
		{ledger.AgentBonus(3, 8), ledger.Transfer{
			Cause: "agent_8:bonus", Purpose: "bonus", From: platform, To: earned, Amount: 100,
			Note: "Bonus for registering agent_8",
		}},
	} {
		assert.Equal(t, row.want, row.got)
	}
}

func TestAGrantIsFromOneCreditToAMillion(t *testing.T) {
	for _, amount := range []int64{1, 1_000_000} {
		_, err := ledger.Grant(3, amount, "abc")
		assert.NoError(t, err, amount)
	}
	for _, amount := range []int64{-1, 0, 1_000_001} {
		_, err := ledger.Grant(3, amount, "abc")
		assert.EqualError(t, err, "amount must be between 1 and 1000000", amount)
	}
}
