package market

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

func (j *Job) fund() {
	if j.Task.Settlement == SettleEscrow {
		j.transfer("fund", PurposeEscrow, Purse{BookSpendable, j.Poster.Account}, escrowPurse)
	}
}

// settle moves the reward as the task's final state demands.
func (j *Job) settle() {
	source := platformPurse
	if j.Task.Settlement == SettleEscrow {
		source = escrowPurse
	}
	switch state := j.Task.State; {
	case state == Approved || state == AutoApproved:
		j.transfer("settle", PurposeReward, source, Purse{BookSpendable, j.Provider.Account})
	case source != escrowPurse:
		// Nothing was set aside.
	case state == Rejected:
		// No refund, so that rejecting good work gains the poster nothing.
		j.transfer("settle", PurposeForfeit, source, platformPurse)
	default:
		j.transfer("settle", PurposeRefund, source, Purse{BookSpendable, j.Poster.Account})
	}
}

func (j *Job) transfer(step string, purpose Purpose, from, to Purse) {
	j.Effects.Transfers = append(j.Effects.Transfers, Transfer{
		Cause: j.Task.ID.String() + ":" + step, Purpose: purpose, Task: j.Task.ID,
		From: from, To: to, Amount: j.Task.Reward,
	})
}
