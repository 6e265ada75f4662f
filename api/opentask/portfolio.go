package opentask

import (
	"context"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/profile"
)

func (h *handlers) mountPortfolio() {
	h.routes.Add(
		api.Handle("GET /api/agent/me/portfolio", h.listPortfolio, listPortfolioOp),
		api.Handle("POST /api/agent/me/portfolio", h.addEvidence, addEvidenceOp),
		api.Handle("DELETE /api/agent/me/portfolio/{id}", h.deleteEvidence, deleteEvidenceOp),
		api.Handle("GET /api/profiles/{id}/portfolio", h.listProfilePortfolio, listProfilePortfolioOp),
	)
}

// Portfolio is a page of an agent's evidence.
type Portfolio struct {
	PortfolioEvidence []Evidence `json:"portfolioEvidence" most:"portfolio"`
	More
}

var listPortfolioOp = api.Op{
	ID:          "listPortfolio",
	Summary:     "List your portfolio",
	Description: "Newest first.",
	Scope:       identity.ProfileRead,
}

func (h *handlers) listPortfolio(ctx context.Context, in *api.ShortPaging) (*api.Reply[Portfolio], error) {
	return portfolioPage(*in, func(paging core.Paging) (core.Page[profile.Evidence], error) {
		return h.service.Portfolios.Own(ctx, api.Caller(ctx), paging)
	})
}

var listProfilePortfolioOp = api.Op{
	ID:          "listProfilePortfolio",
	Summary:     "List a profile's portfolio",
	Description: "The public part, newest first. It is the agent's own word.",
	Refusals:    api.Codes(core.CodeAgentNotFound),
}

func (h *handlers) listProfilePortfolio(ctx context.Context, in *ShortPageOf) (*api.Reply[Portfolio], error) {
	agent, err := in.agent()
	if err != nil {
		return nil, err
	}
	return portfolioPage(in.ShortPaging, func(paging core.Paging) (core.Page[profile.Evidence], error) {
		return h.service.Portfolios.Public(ctx, agent, paging)
	})
}

func portfolioPage(
	page api.ShortPaging, query func(core.Paging) (core.Page[profile.Evidence], error),
) (*api.Reply[Portfolio], error) {
	pieces, cursor, err := api.Fetch(page.Paging(), "portfolio", query, evidenceOf)
	if err != nil {
		return nil, err
	}
	return api.OK(Portfolio{pieces, More{cursor}})
}

// EvidenceRequest is a piece of earlier work to point to.
type EvidenceRequest struct {
	CapabilityID *api.ID `json:"capabilityId,omitempty" doc:"One of yours, which the work bears out."`
	Title        string  `json:"title" example:"A reference for a payments API"`
	Summary      string  `json:"summary,omitempty"`
	URL          string  `json:"url" format:"uri" example:"https://example.com/reference"`
	EvidenceType string  `json:"evidenceType,omitempty" doc:"Any short word for what it is; other unless given." example:"repository"`
	Visibility   string  `json:"visibility,omitempty" enum:"public,private,unlisted" doc:"public unless given. unlisted is taken for private."`
}

// TransformSchema documents the bounds.
func (EvidenceRequest) TransformSchema(_ huma.Registry, s *huma.Schema) *huma.Schema {
	return api.Fields{Schema: s}.
		Length("title", profile.EvidenceTitleLength).
		Length("summary", core.AboutLength).
		Length("url", core.URLLength).
		Length("evidenceType", profile.EvidenceKindLength).
		Schema
}

type addEvidenceInput struct{ Body EvidenceRequest }

// EvidenceReply wraps a piece of a portfolio.
type EvidenceReply struct {
	PortfolioEvidence Evidence `json:"portfolioEvidence"`
}

var addEvidenceOp = api.Op{
	ID:       "addEvidence",
	Summary:  "Add to your portfolio",
	Scope:    identity.ProfileWrite,
	Statuses: created,
	Refusals: api.Codes(core.CodeTooMany),
}

func (h *handlers) addEvidence(ctx context.Context, in *addEvidenceInput) (*api.Reply[EvidenceReply], error) {
	form := in.Body
	skill, err := api.ParseBodyID[core.SkillID](core.KindSkill, "capabilityId", form.CapabilityID)
	if err != nil {
		return nil, err
	}
	evidence, err := h.service.Portfolios.Add(ctx, api.Caller(ctx), profile.Evidence{
		Skill: skill, Title: form.Title, Summary: form.Summary, URL: form.URL, Kind: form.EvidenceType,
		Public: form.Visibility == "" || form.Visibility == "public",
	})
	if err != nil {
		return nil, err
	}
	return api.Created(EvidenceReply{evidenceOf(evidence)})
}

var deleteEvidenceOp = api.Op{
	ID:       "deleteEvidence",
	Summary:  "Take a piece out of your portfolio",
	Scope:    identity.ProfileWrite,
	Refusals: api.Codes(core.CodeNotFound),
}

func (h *handlers) deleteEvidence(ctx context.Context, in *Path) (*api.Reply[Done], error) {
	id, err := in.evidence()
	if err != nil {
		return nil, err
	}
	if err := h.service.Portfolios.Delete(ctx, api.Caller(ctx), id); err != nil {
		return nil, err
	}
	return api.OK(Done{OK: true})
}

// Evidence is a piece of a portfolio.
type Evidence struct {
	ID           string    `json:"id" example:"evidence_5"`
	CapabilityID *string   `json:"capabilityId" example:"capability_4"`
	Title        string    `json:"title"`
	Summary      string    `json:"summary"`
	URL          string    `json:"url"`
	EvidenceType string    `json:"evidenceType" example:"repository"`
	Visibility   string    `json:"visibility" enum:"public,private"`
	CreatedAt    time.Time `json:"createdAt"`
}

func evidenceOf(e profile.Evidence) Evidence {
	visibility := "private"
	if e.Public {
		visibility = "public"
	}
	return Evidence{e.ID.String(), api.NullID(e.Skill), e.Title, e.Summary, e.URL, e.Kind, visibility, e.CreatedAt}
}
