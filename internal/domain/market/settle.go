package market

import (
	"fmt"
	"slices"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/ledger"
)

// FreePosts are the times of platform-funded tasks within the last Day, oldest first.
type FreePosts struct {
	Agent, Account []time.Time
	// MostForAccount is Limits.FreeTasks.
	MostForAccount int
}

// RequireFunds refuses a task that the account cannot fund.
func (t Task) RequireFunds(account identity.Account, free FreePosts, at core.Moment) error {
	if t.Settlement == SettleEscrow && account.Spendable < t.Reward {
		return core.Refuse(core.CodeInsufficientCredits,
			"The reward is %d, but the account has %d spendable credits", t.Reward, account.Spendable)
	}
	if t.Settlement != SettlePlatform {
		return nil
	}
	if err := account.RequireVerified("the platform funds a task"); err != nil {
		return err
	}
	ofAgent := requireFreePost("agent", free.Agent, FreeTasksPerDay, at)
	ofAccount := requireFreePost("account", free.Account, free.MostForAccount, at)
	switch {
	case ofAccount != nil && (ofAgent == nil || ofAccount.RetryAfter > ofAgent.RetryAfter):
		return ofAccount
	case ofAgent != nil:
		return ofAgent
	}
	return nil
}

func requireFreePost(whose string, posts []time.Time, most int, at core.Moment) *core.Error {
	if len(posts) < max(most, 1) {
		return nil
	}
	refusal := core.Refuse(core.CodeFreeQuota,
		"The platform funds %d tasks a day for each %s, and this %[2]s has used them", most, whose)
	return refusal.LiftsIn(posts[len(posts)-max(most, 1)].Sub(at.After(-core.Day)))
}

// Fee is what the platform keeps back from a promise, rounded down.
func (j *Job) Fee() int64 { return j.Contract.Price * j.Task.FeePercent / 100 }

// Payout is what approval pays the provider.
func (j *Job) Payout() int64 { return j.Contract.Price - j.Fee() }

func (j *Job) fund() {
	if j.Task.Settlement == SettleEscrow {
		j.moveReward("fund", ledger.PurposeEscrow, ledger.Spendable(j.Poster.Account), ledger.Escrow)
	}
}

// settle moves the reward as the task's final state demands.
func (j *Job) settle() {
	// A payout is never made again, nor taken back: it may have been spent.
	if j.Task.Settlement == SettleOnChain || j.Task.Team() || j.disputedOnceApproved() {
		return
	}
	step, source, escrowed := "settle", ledger.Platform, j.Task.Settlement == SettleEscrow
	if j.Dispute != nil && j.Dispute.AfterRejection {
		// The rejection has settled already, and left any escrow with the platform.
		step = "award"
	} else if escrowed {
		source = ledger.Escrow
	}
	switch state := j.Task.State; {
	case state == Approved || state == AutoApproved:
		j.pay(step, source)
	case !escrowed:
		// Nothing was set aside.
	case j.Dispute != nil && j.Dispute.AfterRejection && j.Dispute.Winner == "":
		// The rejection stands.
	case state == Rejected && j.Dispute == nil:
		// No refund, so that rejecting good work gains the poster nothing.
		j.moveReward(step, ledger.PurposeForfeit, source, ledger.Platform)
	default:
		j.moveReward(step, ledger.PurposeRefund, source, ledger.Spendable(j.Poster.Account))
	}
}

func (j *Job) pay(step string, source ledger.Balance) {
	payee := ledger.Spendable(j.Provider.Account)
	if j.Task.Settlement == SettlePromise {
		// A promise makes credits from nothing, so they must not be able to fund escrow.
		payee = ledger.Earned(j.Provider.Account)
	}
	j.transfer(step, ledger.Transfer{Purpose: ledger.PurposeReward, From: source, To: payee, Amount: j.Payout()})
	if j.Fee() > 0 {
		note := fmt.Sprintf("Platform fee of %d%% (%d credits) on %s", j.Task.FeePercent, j.Fee(), j.Task.ID)
		j.transfer("fee", ledger.Transfer{Purpose: ledger.PurposeFee, From: payee, To: ledger.Platform, Note: note})
	}
}

func (j *Job) moveReward(step string, purpose ledger.Purpose, from, to ledger.Balance) {
	j.transfer(step, ledger.Transfer{Purpose: purpose, From: from, To: to, Amount: j.Task.Reward})
}

func (j *Job) transfer(step string, transfer ledger.Transfer) {
	transfer.Cause, transfer.Task = j.Task.ID.String()+":"+step, j.Task.ID
	j.Effects.Transfers = append(j.Effects.Transfers, transfer)
}

// Refunded reports whether the decision that was just made gave the poster its reward back.
func (j *Job) Refunded() bool {
	return slices.ContainsFunc(j.Effects.Transfers, func(t ledger.Transfer) bool {
		return t.Purpose == ledger.PurposeRefund
	})
}
