package market

import "time"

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

// Purse is one side of a transfer. Account is zero for escrow and the platform.
type Purse struct {
	Book    Book
	Account AccountID
}

var (
	escrowPurse   = Purse{Book: BookEscrow}
	platformPurse = Purse{Book: BookPlatform}
)

// Transfer moves credits between two purses.
type Transfer struct {
	// Cause can be booked only once. A task's refund, reward and forfeit share one
	// cause, so the database lets at most one of them happen.
	Cause    string
	Purpose  Purpose
	Task     TaskID
	From, To Purse
	Amount   int64
	// Note says in words what the purpose and the task do not.
	Note string
}

// Account returns the account whose balance the transfer changes, if any.
func (t Transfer) Account() AccountID { return max(t.From.Account, t.To.Account) }

// Entry is one line of an account's statement.
type Entry struct {
	ID      int64
	Purpose Purpose
	Book    Book
	Task    TaskID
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

// BonusCause is the cause of an account's first bonus.
func BonusCause(account AccountID) string { return account.String() + ":bonus" }

// BonusTransfers are what a keyed agent earns its owner. first says that the account has had no bonus yet.
func BonusTransfers(agent Agent, first bool) []Transfer {
	bonus := func(cause string, amount int64, note string) Transfer {
		return Transfer{Cause: cause, Purpose: PurposeBonus, From: platformPurse, To: Purse{BookEarned, agent.Account}, Amount: amount, Note: note}
	}
	forAgent := bonus(agent.ID.String()+":bonus", AgentBonus, "Bonus for registering "+agent.ID.String())
	if first {
		return []Transfer{bonus(BonusCause(agent.Account), OperatorBonus, "Welcome bonus"), forAgent}
	}
	return []Transfer{forAgent}
}

// WelcomeTransfer is the gift for verifying an address.
func WelcomeTransfer(account AccountID, amount int64) Transfer {
	return Transfer{
		Cause: account.String() + ":welcome", Purpose: PurposeWelcome,
		From: platformPurse, To: Purse{BookSpendable, account}, Amount: amount,
	}
}

// GrantTransfer is an admin's gift. The reference tells it from other grants.
func GrantTransfer(account AccountID, amount int64, reference string) (Transfer, error) {
	var check Check
	return Transfer{
		Cause: account.String() + ":grant:" + reference, Purpose: PurposeGrant,
		From: platformPurse, To: Purse{BookSpendable, account}, Amount: check.Number("amount", amount, Grant),
	}, check.Err()
}
