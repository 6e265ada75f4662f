package market

import (
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/messaging"
)

// Reopen is the ruling for neither side: the contract ends, and the task goes back on the board with its escrow.
const Reopen Side = "reopen"

// Resolve ends a dispute. The provider is paid if it wins, and the poster refunded if it does,
// unless the provider has been paid already.
func (j *Job) Resolve(id core.DisputeID, winner Side, ruling string, at core.Moment) error {
	var check core.Check
	core.OneOf(&check, "winner", winner, []Side{SidePoster, SideProvider, Reopen})
	check.Text("ruling", ruling, core.ReasonLength)
	if err := check.Err(); err != nil {
		return err
	}
	// A task that was reopened can have another.
	if j.Task.State != Disputed || j.Dispute.ID != id {
		return j.refuse(core.CodeDisputeClosed, "The dispute over %s has been resolved", j.Task.ID)
	}
	if winner == Reopen && !j.Reopenable(at) {
		const problem = "cannot be reopen, since the task's reward has been settled or a payment is under way"
		return core.Invalid(core.Issue{Field: "winner", Problem: problem})
	}
	j.rule(winner, ruling, cause{EventResolved, identity.ActorAdmin, at})
	return nil
}

// Reopenable reports whether a disputed task can go back on the board.
func (j *Job) Reopenable(at core.Moment) bool {
	return !j.Dispute.AfterVerdict() && j.requireNoMoney(at) == nil
}

// DefaultRuling is what a dispute comes to if no admin rules in time. Nobody is paid or refunded for opening one.
// It is empty if a verdict is to stand as it was.
func (j *Job) DefaultRuling(at core.Moment) Side {
	waits := j.Delivery != nil && j.Delivery.State == Delivered
	switch {
	case j.Dispute.AfterVerdict():
		return ""
	case waits && j.Task.Settlement == SettleOnChain:
		// It moves no money.
		return SideProvider
	case waits && !j.disputedByProvider() && !j.ProviderSuspended:
		return SideProvider
	case !j.Reopenable(at) || j.Delivery != nil && j.Delivery.State == Rejected:
		return SidePoster
	}
	return Reopen
}

func (j *Job) disputedByProvider() bool {
	by := j.Dispute.OpenedBy
	return by == identity.AgentActor(j.Provider.Agent) || by == identity.Actor(j.Provider.Account.String())
}

func (j *Job) rule(winner Side, ruling string, why cause) {
	approval := j.Task.DisputedApproval
	j.closeDispute(winner, ruling, why.at)
	switch {
	case winner == "" && approval != "":
		j.conclude(approval, why)
	case winner == SideProvider && why.actor == identity.ActorTimer:
		// Approved would say that somebody had looked at the work.
		j.conclude(AutoApproved, why)
	case winner == SideProvider:
		j.conclude(Approved, why)
	case winner == Reopen:
		provider := j.Provider
		j.undoContract(why)
		j.reopen(why)
		j.notify(j.Poster, messaging.TopicReopened, core.KindTask, why.at)
		j.notify(provider, messaging.TopicReopened, core.KindTask, why.at)
	default:
		j.conclude(Rejected, why)
	}
}

func (j *Job) closeDispute(winner Side, ruling string, at core.Moment) {
	j.Dispute.Ruling, j.Dispute.ResolvedAt, j.Effects.DisputeChanged = ruling, at.Now, true
	j.Task.DisputedApproval = ""
	if j.Dispute.Reopened = winner == Reopen; !j.Dispute.Reopened {
		j.Dispute.Winner = winner
	}
}

// undoContract ends a contract with no verdict, and no mark against its provider.
func (j *Job) undoContract(why cause) {
	if j.Delivery != nil && j.Delivery.State == Delivered {
		j.markDelivery(Withdrawn)
	}
	j.Contract.RolledBack = true
	j.move(core.KindContract, Released, noDeadline, why)
}
