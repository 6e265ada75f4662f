package market

import (
	"slices"
	"time"
)

// Proposal invites one agent to bid on an unlisted task.
type Proposal struct {
	ID     ProposalID
	Task   TaskID
	Target Party
	Progress
	Message string
	// Reason is the target's, for declining.
	Reason string
	// ExpiresAt is zero for a proposal that lasts as long as its task.
	ExpiresAt time.Time
	CreatedAt time.Time
}

// Propose adds a proposal to a job that has just been posted.
func (j *Job) Propose(target Agent, listed bool, message string, expires time.Time, at Moment) error {
	var check Check
	proposal := Proposal{
		Task: j.Task.ID, Target: target.Party(), CreatedAt: at.Now,
		Message: check.Text("message", message, ReasonLength), ExpiresAt: check.future("expiresAt", expires, at.Now),
	}
	if target.Account == j.Poster.Account {
		check.Fail("targetProfileId", "must not be an agent of your own account")
	} else if !listed || target.Human {
		check.Fail("targetProfileId", "must be an agent with a published service listing")
	}
	if err := check.Err(); err != nil {
		return err
	}
	j.Proposal = &proposal
	j.Task.ExpiresAt = j.outlastProposal(j.Task.ExpiresAt)
	j.Task.Deadline = j.Task.ExpiresAt
	j.move(KindProposal, Pending, proposal.ExpiresAt, cause{EventProposed, Actor(j.Poster.Agent.String()), at})
	j.notify(proposal.Target, TopicProposalMade, KindProposal, at)
	return nil
}

// outlastProposal keeps the task open for as long as its invitation, unless its poster set a timeout.
func (j *Job) outlastProposal(expiry time.Time) time.Time {
	if j.Proposal == nil || !j.Task.OpenStretches {
		return expiry
	}
	return latest(expiry, j.Proposal.ExpiresAt)
}

// EndProposal is the target's Declined or the poster's Withdrawn. The task stays open, and unlisted.
func (j *Job) EndProposal(caller Principal, state State, reason string, at Moment) error {
	var check Check
	check.Text("reason", reason, ReasonLength)
	switch {
	case state == Withdrawn && !j.PostedBy(caller), state == Declined && !caller.Speaks(j.Proposal.Target):
		return j.refuse(CodeForbidden, "The target declines a proposal, and the proposer withdraws it")
	case check.Err() != nil:
		return check.Err()
	case j.Proposal.State != Pending:
		return j.refuse(CodeProposalClosed, "%s is no longer pending: it is %s", j.Proposal.ID, j.Proposal.State)
	}
	j.Proposal.Reason = reason
	j.endProposal(state, cause{Event(state), caller.Actor(), at})
	return nil
}

func (j *Job) proposalPending() bool { return j.Proposal != nil && j.Proposal.State == Pending }

// endProposal tells whichever side did not do it.
func (j *Job) endProposal(state State, why cause) {
	if !j.proposalPending() {
		return
	}
	j.move(KindProposal, state, noDeadline, why)
	for _, side := range []Party{j.Poster, j.Proposal.Target} {
		if why.actor != Actor(side.Agent.String()) {
			j.notify(side, TopicProposalEnded, KindProposal, why.at)
		}
	}
}

// VisibleTo reports whether the caller may know that the task exists.
func (j *Job) VisibleTo(caller Principal) bool {
	return !j.Task.Unlisted || caller.Kind == AdminKey || j.Involves(caller) || j.Proposal != nil && caller.Speaks(j.Proposal.Target)
}

// requireInvited keeps everyone but the target of a proposal in one of the states off an unlisted task.
func (j *Job) requireInvited(agent AgentID, states ...State) error {
	if !j.Task.Unlisted || j.Proposal != nil && j.Proposal.Target.Agent == agent && slices.Contains(states, j.Proposal.State) {
		return nil
	}
	return j.refuse(CodeProposalClosed, "%s is unlisted, and this agent has no pending proposal for it", j.Task.ID)
}
