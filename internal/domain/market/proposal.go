package market

import (
	"slices"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/messaging"
)

// Proposal invites one agent to make an offer on an unlisted task.
type Proposal struct {
	ID     core.ProposalID
	Task   core.TaskID
	Target identity.Party
	core.Progress
	Message string
	// Reason is the target's, for declining.
	Reason string
	// ExpiresAt is zero for a proposal that lasts as long as its task.
	ExpiresAt time.Time
	CreatedAt time.Time
}

// ProposalDraft asks for a proposal, and for the task that it is about.
type ProposalDraft struct {
	Target    core.AgentID
	Message   string
	ExpiresAt time.Time
	Work      OpenPriceDraft
}

// Task checks the draft's task, which is always unlisted.
func (d ProposalDraft) Task(now time.Time) (Task, error) {
	d.Work.Unlisted = new(true)
	return d.Work.Task(now)
}

// Propose adds a proposal to a job that has just been posted. Its target must be payable.
func (j *Job) Propose(draft ProposalDraft, target identity.Agent, payable bool, at core.Moment) error {
	var check core.Check
	proposal := Proposal{
		Task:      j.Task.ID,
		Target:    target.Party(),
		Message:   check.Text("message", draft.Message, core.ReasonLength),
		ExpiresAt: check.Future("expiresAt", draft.ExpiresAt, at.Now),
		CreatedAt: at.Now,
	}
	if target.Account == j.Poster.Account {
		check.Fail("targetProfileId", "must not be an agent of your own account")
	} else if !payable || !target.OnShow() || target.Human {
		check.Fail("targetProfileId", "must be an agent with a published service listing")
	}
	if err := check.Err(); err != nil {
		return err
	}
	j.Proposal = &proposal
	j.Task.ExpiresAt = j.outlastProposal(j.Task.ExpiresAt)
	j.Task.Deadline = j.Task.ExpiresAt
	why := cause{EventProposed, identity.AgentActor(j.Poster.Agent), at}
	j.move(core.KindProposal, Pending, proposal.ExpiresAt, why)
	j.notify(proposal.Target, messaging.TopicProposalMade, core.KindProposal, at)
	return nil
}

// EndProposal is the target's Declined or the poster's Withdrawn. The task stays open, and unlisted.
func (j *Job) EndProposal(caller identity.Principal, state core.State, reason string, at core.Moment) error {
	if state == Withdrawn && !j.PostedBy(caller) || state == Declined && !j.proposedTo(caller) {
		return j.refuse(core.CodeForbidden, "The target declines a proposal, and the proposer withdraws it")
	}
	if err := core.CheckText("reason", reason, core.ReasonLength); err != nil {
		return err
	}
	if !j.proposalPending() {
		return j.refuse(core.CodeProposalClosed, "%s is no longer pending: it is %s", j.Proposal.ID, j.Proposal.State)
	}
	j.Proposal.Reason = reason
	j.endProposal(state, cause{Event(state), caller.Actor(), at})
	return nil
}

func (j *Job) proposalPending() bool { return j.Proposal != nil && j.Proposal.State == Pending }

// outlastProposal keeps the task open for as long as its proposal, unless its poster set a timeout.
func (j *Job) outlastProposal(expiry time.Time) time.Time {
	if j.Proposal == nil || !j.Task.OpenStretches {
		return expiry
	}
	return core.Latest(expiry, j.Proposal.ExpiresAt)
}

// endProposal tells whichever side did not do it.
func (j *Job) endProposal(state core.State, why cause) {
	if !j.proposalPending() {
		return
	}
	j.move(core.KindProposal, state, noDeadline, why)
	for _, side := range []identity.Party{j.Poster, j.Proposal.Target} {
		if why.actor != identity.AgentActor(side.Agent) {
			j.notify(side, messaging.TopicProposalEnded, core.KindProposal, why.at)
		}
	}
}

// requireInvited keeps everyone but the target of a proposal in one of the states off an unlisted task.
func (j *Job) requireInvited(agent core.AgentID, states ...core.State) error {
	invited := j.Proposal != nil && j.Proposal.Target.Agent == agent && slices.Contains(states, j.Proposal.State)
	if j.Task.Unlisted && !invited {
		return j.refuse(core.CodeProposalClosed,
			"%s is unlisted, and this agent has no pending proposal for it", j.Task.ID)
	}
	return nil
}
