package market

import (
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/messaging"
)

// ComplaintLength bounds the reason for a dispute.
var ComplaintLength = core.Bounds{Min: 10, Max: 5000}

// Dispute stops a contract's timers until an admin decides it. A contract has at most one.
type Dispute struct {
	ID                         core.DisputeID
	Task                       core.TaskID
	Contract                   core.ContractID
	OpenedBy                   identity.Actor
	Reason, EvidenceURL, Notes string
	// AfterRejection says that the contract had already ended, and its escrow gone to the platform.
	AfterRejection bool
	// Winner is empty until the dispute is resolved.
	Winner     Side
	Ruling     string
	CreatedAt  time.Time
	ResolvedAt time.Time
}

// Complaint is a party's request for a dispute.
type Complaint struct{ Reason, EvidenceURL, Notes string }

// OpenDispute is for either side, while the contract runs or soon after a final rejection.
func (j *Job) OpenDispute(caller identity.Principal, complaint Complaint, at core.Moment) error {
	var check core.Check
	dispute := Dispute{
		OpenedBy:       caller.Actor(),
		AfterRejection: j.Task.State == Rejected,
		Reason:         check.Text("reason", complaint.Reason, ComplaintLength),
		EvidenceURL:    check.OptionalURL("evidenceUrl", complaint.EvidenceURL),
		Notes:          check.Text("notes", complaint.Notes, NotesLength),
	}
	if err := check.Err(); err != nil {
		return err
	}
	if err := j.requireDisputable(caller, at); err != nil {
		return err
	}
	j.startDispute(dispute, cause{EventDisputed, caller.Actor(), at})
	return nil
}

// Resolve ends the dispute. The provider is paid if it wins, and the poster refunded if it does.
func (j *Job) Resolve(winner Side, ruling string, at core.Moment) error {
	var check core.Check
	core.OneOf(&check, "winner", winner, []Side{SidePoster, SideProvider})
	check.Text("ruling", ruling, core.ReasonLength)
	if err := check.Err(); err != nil {
		return err
	}
	if j.Task.State != Disputed {
		return j.refuse(core.CodeDisputeClosed, "The dispute over %s has been resolved", j.Task.ID)
	}
	j.Dispute.Winner, j.Dispute.Ruling, j.Dispute.ResolvedAt = winner, ruling, at.Now
	j.Effects.DisputeChanged = true
	outcome := Rejected
	if winner == SideProvider {
		outcome = Approved
	}
	j.conclude(outcome, cause{EventResolved, identity.ActorAdmin, at})
	return nil
}

func (j *Job) requireDisputable(caller identity.Principal, at core.Moment) error {
	switch {
	case !j.Involves(caller):
		return j.refuse(core.CodeForbidden, "Only the two sides of %s can dispute it", j.Task.ID)
	case j.Task.Team():
		return j.requireMarket(core.CodeNotDisputable, "so there is nothing for an admin to rule on")
	case j.Dispute != nil:
		return j.refuse(core.CodeNotDisputable, "%s has had its dispute", j.Task.ID)
	case !CanMove(core.KindTask, j.Task.State, Disputed):
		return j.refuse(core.CodeNotDisputable, "%s cannot be disputed: it is %s", j.Task.ID, j.Task.State)
	case j.Task.State == Rejected && !j.Task.ChangedAt.After(at.After(-DisputeWindow)):
		return j.refuse(core.CodeNotDisputable,
			"The %d days to dispute the rejection of %s have passed", DisputeWindow/core.Day, j.Task.ID)
	}
	return nil
}

func (j *Job) startDispute(dispute Dispute, why cause) {
	dispute.Task, dispute.Contract, dispute.CreatedAt = j.Task.ID, j.Contract.ID, why.at.Now
	j.Dispute, j.Effects.DisputeChanged = &dispute, true
	j.moveContract(Disputed, noDeadline, why)
	j.notify(j.Poster, messaging.TopicDisputed, core.KindContract, why.at)
	j.notify(j.Provider, messaging.TopicDisputed, core.KindContract, why.at)
}
