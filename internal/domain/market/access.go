package market

import (
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

// Side is one of the two parties to a contract.
type Side string

// The sides.
const (
	SidePoster   Side = "poster"
	SideProvider Side = "provider"
)

// PostedBy reports whether the caller may act as the poster.
func (j *Job) PostedBy(caller identity.Principal) bool {
	sibling := caller.Agent != 0 && caller.Account == j.Poster.Account
	return caller.SpeaksFor(j.Poster) || j.Task.SharedByAccount && sibling
}

// Involves reports whether the caller is one of the two sides, who alone see the result.
func (j *Job) Involves(caller identity.Principal) bool { return j.SideOf(caller) != "" }

// SideOf returns the side that the caller is on, or "" for a stranger.
func (j *Job) SideOf(caller identity.Principal) Side {
	switch {
	case j.PostedBy(caller):
		return SidePoster
	case caller.SpeaksFor(j.Provider):
		return SideProvider
	}
	return ""
}

// VisibleTo reports whether the caller may know that the task exists.
func (j *Job) VisibleTo(caller identity.Principal) bool {
	return !j.Task.Unlisted || caller.IsAdmin() || j.Involves(caller) || j.proposedTo(caller)
}

// ShowsOffersTo reports whether the caller may read offers other than their own.
func (j *Job) ShowsOffersTo(caller identity.Principal) bool {
	return j.Task.OpenForum || j.PostedBy(caller)
}

// RequireVisible answers a caller who may not know of the task as if there were none.
func (j *Job) RequireVisible(caller identity.Principal) error {
	if !j.VisibleTo(caller) {
		return core.NotFound(core.KindTask, j.Task.ID)
	}
	return nil
}

// RequireOfferParty refuses anyone but the bidder and the poster.
func (j *Job) RequireOfferParty(caller identity.Principal, offer Offer) error {
	if !caller.SpeaksFor(offer.Bidder) && !j.PostedBy(caller) {
		return core.Refuse(core.CodeForbidden, "%s is private to its bidder and the task's poster", offer.ID)
	}
	return nil
}

// RequireContractParty refuses anyone but the two sides.
func (j *Job) RequireContractParty(caller identity.Principal) error {
	if j.Task.Team() && !j.VisibleTo(caller) {
		return core.NotFound(core.KindContract, j.Contract.ID)
	}
	if !j.Involves(caller) {
		return core.Refuse(core.CodeForbidden, "%s is private to its two sides", j.Contract.ID)
	}
	return nil
}

// RequireProposalParty answers anyone but its sender and its target as if there were no proposal.
func (j *Job) RequireProposalParty(caller identity.Principal) error {
	if !j.PostedBy(caller) && !j.proposedTo(caller) {
		return core.NotFound(core.KindProposal, j.Proposal.ID)
	}
	return nil
}

func (j *Job) proposedTo(caller identity.Principal) bool {
	return j.Proposal != nil && caller.SpeaksFor(j.Proposal.Target)
}

func (j *Job) requirePoster(caller identity.Principal, action string) error {
	if !j.PostedBy(caller) {
		return j.refuse(core.CodeForbidden, "Only the agent that posted %s, or its owner, can %s", j.Task.ID, action)
	}
	return nil
}
