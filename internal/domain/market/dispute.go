package market

import (
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/messaging"
)

// ComplaintLength bounds the reason for a dispute.
var ComplaintLength = core.Bounds{Min: 10, Max: 5000}

// Dispute has an admin decide a contract, or if none does in time, Job.DefaultRuling. A contract has at most one.
type Dispute struct {
	ID                         core.DisputeID
	Task                       core.TaskID
	Contract                   core.ContractID
	OpenedBy                   identity.Actor
	Reason, EvidenceURL, Notes string
	// AfterRejection says that the contract had already ended, and its escrow gone to the platform.
	AfterRejection bool
	// AfterApproval says that it had ended with its provider paid. A ruling then moves no money.
	AfterApproval bool
	// Winner is empty unless the dispute was resolved for one side. Reopened says that the task went on without it.
	Winner     Side
	Reopened   bool
	Ruling     string
	CreatedAt  time.Time
	ResolvedAt time.Time
}

// AfterVerdict reports whether the task's reward had been settled before the dispute was opened.
func (d Dispute) AfterVerdict() bool { return d.AfterRejection || d.AfterApproval }

// ApprovalStands reports whether the contract is approved, or was until a dispute that has no ruling yet.
func (j *Job) ApprovalStands() bool {
	return j.Contract.Approved() || j.Contract.State == Disputed && j.Task.DisputedApproval != ""
}

func (j *Job) disputedOnceApproved() bool { return j.Dispute != nil && j.Dispute.AfterApproval }

// Complaint is a party's request for a dispute.
type Complaint struct{ Reason, EvidenceURL, Notes string }

// OpenDispute is for either side, while the contract runs or soon after its final verdict.
func (j *Job) OpenDispute(caller identity.Principal, complaint Complaint, at core.Moment) error {
	var check core.Check
	dispute := Dispute{
		OpenedBy:       caller.Actor(),
		AfterRejection: j.Task.State == Rejected,
		AfterApproval:  j.Contract != nil && j.Contract.Approved(),
		Reason:         check.Text("reason", complaint.Reason, ComplaintLength),
		EvidenceURL:    check.OptionalLocation("evidenceUrl", complaint.EvidenceURL),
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

func (j *Job) requireDisputable(caller identity.Principal, at core.Moment) error {
	switch {
	case !j.Involves(caller):
		return j.refuse(core.CodeForbidden, "Only the two sides of %s can dispute it", j.Task.ID)
	case j.Task.Team():
		return j.requireMarket(core.CodeNotDisputable, "so there is nothing for an admin to rule on")
	case j.InHandOf(j.Provider.Agent) && j.SideOf(caller) == SideProvider:
		return j.refuse(core.CodeNotDisputable,
			"Nothing has been delivered for %s. If it cannot be done, release it or report a failure", j.Task.ID)
	case j.Dispute != nil:
		return j.refuse(core.CodeNotDisputable, "%s has had its dispute", j.Task.ID)
	case !CanMove(core.KindTask, j.Task.State, Disputed):
		return j.refuse(core.CodeNotDisputable, "%s cannot be disputed: it is %s", j.Task.ID, j.Task.State)
	case IsFinal(core.KindTask, j.Task.State) && !j.Task.ChangedAt.After(at.After(-DisputeWindow)):
		return j.refuse(core.CodeNotDisputable,
			"The %d days to dispute the verdict on %s have passed", DisputeWindow/core.Day, j.Task.ID)
	}
	return nil
}

func (j *Job) startDispute(dispute Dispute, why cause) {
	dispute.Task, dispute.Contract, dispute.CreatedAt = j.Task.ID, j.Contract.ID, why.at.Now
	j.Dispute, j.Effects.DisputeChanged = &dispute, true
	if dispute.AfterApproval {
		j.Task.DisputedApproval = j.Task.State
	}
	within := j.limits().DisputeWithin
	if j.Task.Award == AwardFirstClaim && !dispute.AfterVerdict() && j.disputedByProvider() {
		within = min(within, Patience)
	}
	j.moveContract(Disputed, why.at.After(within), why)
	j.notify(j.Poster, messaging.TopicDisputed, core.KindContract, why.at)
	j.notify(j.Provider, messaging.TopicDisputed, core.KindContract, why.at)
}
