package market

import "time"

// The bounds of a dispute's texts.
var (
	ComplaintLength = Bounds{Min: 10, Max: 5000}
	NotesLength     = Bounds{Max: 20_000}
)

// Side is one of the two parties to a contract.
type Side string

// The sides.
const (
	SidePoster   Side = "poster"
	SideProvider Side = "provider"
)

// Dispute stops a contract's timers until an admin decides it. A contract has at most one.
type Dispute struct {
	ID                         DisputeID
	Task                       TaskID
	Contract                   ContractID
	OpenedBy                   Actor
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
func (j *Job) OpenDispute(caller Principal, complaint Complaint, at Moment) error {
	var check Check
	dispute := Dispute{
		OpenedBy: caller.Actor(), AfterRejection: j.Task.State == Rejected,
		Reason:      check.Text("reason", complaint.Reason, ComplaintLength),
		EvidenceURL: check.OptionalURL("evidenceUrl", complaint.EvidenceURL),
		Notes:       check.Text("notes", complaint.Notes, NotesLength),
	}
	switch {
	case check.Err() != nil:
		return check.Err()
	case !j.Involves(caller):
		return j.refuse(CodeForbidden, "Only the two sides of %s can dispute it", j.Task.ID)
	case j.Dispute != nil:
		return j.refuse(CodeNotDisputable, "%s has had its dispute", j.Task.ID)
	case !CanMove(KindTask, j.Task.State, Disputed):
		return j.refuse(CodeNotDisputable, "%s cannot be disputed: it is %s", j.Task.ID, j.Task.State)
	case dispute.AfterRejection && !j.Task.ChangedAt.After(at.After(-DisputeWindow)):
		return j.refuse(CodeNotDisputable, "The %d days to dispute the rejection of %s have passed", DisputeWindow/Day, j.Task.ID)
	}
	j.startDispute(dispute, cause{EventDisputed, caller.Actor(), at})
	return nil
}

func (j *Job) startDispute(dispute Dispute, why cause) {
	dispute.Task, dispute.Contract, dispute.CreatedAt = j.Task.ID, j.Contract.ID, why.at.Now
	j.Dispute, j.Effects.DisputeChanged = &dispute, true
	j.moveContract(Disputed, noDeadline, why)
	j.notify(j.Poster, TopicDisputed, KindContract, why.at)
	j.notify(j.Provider, TopicDisputed, KindContract, why.at)
}

// Resolve ends the dispute. The provider is paid if it wins, and the poster refunded if it does.
func (j *Job) Resolve(winner Side, ruling string, at Moment) error {
	var check Check
	oneOf(&check, "winner", winner, []Side{SidePoster, SideProvider})
	if check.Text("ruling", ruling, ReasonLength); check.Err() != nil {
		return check.Err()
	}
	if j.Task.State != Disputed {
		return j.refuse(CodeDisputeClosed, "The dispute over %s has been resolved", j.Task.ID)
	}
	j.Dispute.Winner, j.Dispute.Ruling, j.Dispute.ResolvedAt, j.Effects.DisputeChanged = winner, ruling, at.Now, true
	outcome := Rejected
	if winner == SideProvider {
		outcome = Approved
	}
	j.judge(outcome, cause{EventResolved, ActorAdmin, at})
	return nil
}
