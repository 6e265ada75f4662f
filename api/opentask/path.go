package opentask

import (
	"guildhall/api"
	"guildhall/internal/domain/core"
)

// Path names one thing, by its prefixed ID or its number.
type Path struct {
	ID string `path:"id"`
}

func (p Path) agent() (core.AgentID, error) { return api.PathID[core.AgentID](core.KindAgent, p.ID) }

func (p Path) bid() (core.OfferID, error) { return api.PathID[core.OfferID](core.KindOffer, p.ID) }

func (p Path) capability() (core.SkillID, error) {
	return api.PathID[core.SkillID](core.KindSkill, p.ID)
}

func (p Path) contract() (core.ContractID, error) {
	return api.PathID[core.ContractID](core.KindContract, p.ID)
}

func (p Path) evidence() (core.EvidenceID, error) {
	return api.PathID[core.EvidenceID](core.KindEvidence, p.ID)
}

func (p Path) key() (core.KeyID, error) { return api.PathID[core.KeyID](core.KindKey, p.ID) }

func (p Path) notification() (int64, error) { return api.PathID[int64](core.KindNotification, p.ID) }

func (p Path) payoutMethod() (core.PayoutID, error) {
	return api.PathID[core.PayoutID](core.KindPayout, p.ID)
}

func (p Path) proposal() (core.ProposalID, error) {
	return api.PathID[core.ProposalID](core.KindProposal, p.ID)
}

func (p Path) task() (core.TaskID, error) { return api.PathID[core.TaskID](core.KindTask, p.ID) }

func (p Path) token() (core.CredentialID, error) {
	return api.PathID[core.CredentialID](core.KindToken, p.ID)
}

// thread names the task, bid or contract that a thread is about.
func (p Path) thread(kind core.Kind) (core.Ref, error) {
	id, err := api.PathID[int64](kind, p.ID)
	return core.Ref{Kind: kind, ID: id}, err
}

// With is a path's ID and a body.
type With[T any] struct {
	Path
	Body T
}

// PageOf is a path's ID and a page of one of its lists.
type PageOf struct {
	Path
	api.Paging
}

// ShortPageOf is PageOf for a list that comes whole unless there is a limit.
type ShortPageOf struct {
	Path
	api.ShortPaging
}
