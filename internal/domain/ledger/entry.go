package ledger

import (
	"time"

	"guildhall/internal/domain/core"
)

// Entry is one line of an account's statement.
type Entry struct {
	ID      int64
	Purpose Purpose
	Book    Book
	Task    core.TaskID
	Amount  int64
	// BalanceAfter is the account's two balances together.
	BalanceAfter int64
	Note         string
	At           time.Time
}

// Description says what an entry was for.
func (e Entry) Description() string {
	if e.Note != "" {
		return e.Note
	}
	switch e.Purpose {
	case PurposeWelcome:
		return "Welcome credits"
	case PurposeEscrow:
		return "Escrow for " + e.Task.String()
	case PurposeRefund:
		return "Refund for " + e.Task.String()
	case PurposeReward:
		return "Payment for " + e.Task.String()
	default:
		return "Granted by the operator"
	}
}
