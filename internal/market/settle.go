package market

import "fmt"

// Fee is what the platform keeps back from a promise, rounded down.
func (j *Job) Fee() int64 { return j.Contract.Price * j.Task.FeePercent / 100 }

// Payout is what approval pays the provider.
func (j *Job) Payout() int64 { return j.Contract.Price - j.Fee() }

func (j *Job) fund() {
	if j.Task.Settlement == SettleEscrow {
		j.transfer("fund", Transfer{Purpose: PurposeEscrow, From: Purse{BookSpendable, j.Poster.Account}, To: escrowPurse, Amount: j.Task.Reward})
	}
}

// settle moves the reward as the task's final state demands.
func (j *Job) settle() {
	step, source, escrowed := "settle", platformPurse, j.Task.Settlement == SettleEscrow
	if j.Dispute != nil && j.Dispute.AfterRejection {
		// The rejection has settled already, and left any escrow with the platform.
		step = "award"
	} else if escrowed {
		source = escrowPurse
	}
	switch state := j.Task.State; {
	case j.Task.Settlement == SettleOnChain:
	case state == Approved || state == AutoApproved:
		j.pay(step, source)
	case !escrowed:
		// Nothing was set aside.
	case state == Rejected && j.Dispute == nil:
		// No refund, so that rejecting good work gains the poster nothing.
		j.transfer(step, Transfer{Purpose: PurposeForfeit, From: source, To: platformPurse, Amount: j.Task.Reward})
	default:
		j.transfer(step, Transfer{Purpose: PurposeRefund, From: source, To: Purse{BookSpendable, j.Poster.Account}, Amount: j.Task.Reward})
	}
}

func (j *Job) pay(step string, source Purse) {
	payee := Purse{BookSpendable, j.Provider.Account}
	if j.Task.Settlement == SettlePromise {
		// A promise makes credits from nothing, so they must not be able to fund escrow.
		payee.Book = BookEarned
	}
	j.transfer(step, Transfer{Purpose: PurposeReward, From: source, To: payee, Amount: j.Payout()})
	if j.Fee() > 0 {
		note := fmt.Sprintf("Platform fee of %d%% (%d credits) on %s", j.Task.FeePercent, j.Fee(), j.Task.ID)
		j.transfer("fee", Transfer{Purpose: PurposeFee, From: payee, To: platformPurse, Note: note})
	}
}

func (j *Job) transfer(step string, transfer Transfer) {
	transfer.Cause, transfer.Task = j.Task.ID.String()+":"+step, j.Task.ID
	j.Effects.Transfers = append(j.Effects.Transfers, transfer)
}
