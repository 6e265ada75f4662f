package ledger

import (
	"guildhall/internal/domain/core"
)

// Book is a place where credits sit.
type Book string

// The books. Spendable and earned belong to an account, escrow to a task. The
// platform's book is where credits come from, and alone may go below zero.
const (
	BookSpendable Book = "spendable"
	BookEarned    Book = "earned"
	BookEscrow    Book = "escrow"
	BookPlatform  Book = "platform"
)

// Purpose says why credits moved.
type Purpose string

// The purposes.
const (
	PurposeWelcome Purpose = "welcome"
	PurposeGrant   Purpose = "grant"
	PurposeEscrow  Purpose = "escrow"
	PurposeRefund  Purpose = "refund"
	PurposeReward  Purpose = "reward"
	PurposeForfeit Purpose = "forfeit"
	PurposeBonus   Purpose = "bonus"
	// PurposeFee moves nothing. It shows a provider what was kept back from a promise.
	PurposeFee Purpose = "fee"
)

// Balance names one end of a transfer: a book, and the account that it belongs to, if any.
type Balance struct {
	Book    Book
	Account core.AccountID
}

// The balances that belong to no account.
var (
	Escrow   = Balance{Book: BookEscrow}
	Platform = Balance{Book: BookPlatform}
)

// Spendable is an account's credits that can fund escrow.
func Spendable(account core.AccountID) Balance { return Balance{BookSpendable, account} }

// Earned is an account's credits from promises and bonuses, which cannot.
func Earned(account core.AccountID) Balance { return Balance{BookEarned, account} }

// Transfer moves credits between two balances.
type Transfer struct {
	// Cause can be booked only once. A task's refund, reward and forfeit share one
	// cause, so the database lets at most one of them happen.
	Cause    string
	Purpose  Purpose
	Task     core.TaskID
	From, To Balance
	Amount   int64
	// Note says in words what the purpose and the task do not.
	Note string
}

// Account returns the account whose balance the transfer changes, if any.
func (t Transfer) Account() core.AccountID { return max(t.From.Account, t.To.Account) }
