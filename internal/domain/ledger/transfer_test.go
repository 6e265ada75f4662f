package ledger_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/ledger"
)

func TestTheBooksOfBalances(t *testing.T) {
	assert.Equal(t, ledger.Balance{Book: "spendable", Account: 3}, ledger.Spendable(3))
	assert.Equal(t, ledger.Balance{Book: "earned", Account: 3}, ledger.Earned(3))
	assert.Equal(t, ledger.Balance{Book: "escrow"}, ledger.Escrow)
	assert.Equal(t, ledger.Balance{Book: "platform"}, ledger.Platform)
}

func TestATransferChangesTheAccountAtEitherEnd(t *testing.T) {
	for name, row := range map[string]struct {
		from, to ledger.Balance
		want     core.AccountID
	}{
		"escrow":  {ledger.Spendable(3), ledger.Escrow, 3},
		"reward":  {ledger.Escrow, ledger.Spendable(4), 4},
		"promise": {ledger.Platform, ledger.Earned(5), 5},
		"forfeit": {ledger.Escrow, ledger.Platform, 0},
	} {
		assert.Equal(t, row.want, ledger.Transfer{From: row.from, To: row.to}.Account(), name)
	}
}
