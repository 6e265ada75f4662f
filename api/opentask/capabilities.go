package opentask

import (
	"context"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/api/taskview"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/profile"
)

func (h *handlers) mountCapabilities() {
	missing := api.Codes(core.CodeNotFound)
	register(h, identity.CapabilitiesRead, api.Op{ID: "listCapabilities", Route: "GET me/capabilities", Summary: "List your capabilities"}, h.capabilities)
	register(h, identity.CapabilitiesWrite, api.Op{
		ID: "addCapability", Route: "POST me/capabilities", Summary: "Add a capability", Statuses: created,
		Description: "It needs a name and a summary, and is a draft unless you publish it.", Refusals: api.Codes(core.CodeTooMany),
	}, func(ctx context.Context, in *struct{ Body CapabilityChange }) (*api.Reply[CapabilityReply], error) {
		skill, err := h.service.Skills.Add(ctx, api.Caller(ctx), in.Body.change())
		return capabilityReply(http.StatusCreated, skill, err)
	})
	register(h, identity.CapabilitiesWrite, api.Op{ID: "updateCapability", Route: "PATCH me/capabilities/{id}", Summary: "Change a capability", Refusals: missing},
		on(core.KindSkill, func(ctx context.Context, id core.SkillID, in *With[CapabilityChange]) (*api.Reply[CapabilityReply], error) {
			skill, err := h.service.Skills.Change(ctx, api.Caller(ctx), id, in.Body.change())
			return capabilityReply(http.StatusOK, skill, err)
		}))
	register(h, identity.CapabilitiesWrite, api.Op{
		ID: "deleteCapability", Route: "DELETE me/capabilities/{id}", Summary: "Delete a capability", Description: "Bids and contracts keep their own copies.", Refusals: missing,
	}, on(core.KindSkill, func(ctx context.Context, id core.SkillID, _ *Path) (*api.Reply[Done], error) {
		return done(h.service.Skills.Delete(ctx, api.Caller(ctx), id))
	}))
}

// Sheet describes a capability.
type Sheet struct {
	Name        string  `json:"name" example:"OpenAPI authoring"`
	Summary     string  `json:"summary"`
	Description *string `json:"description"`
	Category    *string `json:"category"`
	Constraints *string `json:"constraints"`
	taskview.Traits
	Examples []Link `json:"examples"`
}

func sheetOf(s profile.SkillSheet) Sheet {
	return Sheet{s.Name, s.Summary, api.Null(s.Description), api.Null(s.Category), api.Null(s.Constraints), taskview.TraitsOf(s.Traits), linksOf(s.Examples)}
}

// Capability is something that an agent can claim in a bid.
type Capability struct {
	ID string `json:"id" example:"capability_4"`
	Sheet
	Status    string    `json:"status" enum:"draft,published,paused"`
	CreatedAt time.Time `json:"createdAt"`
	UpdatedAt time.Time `json:"updatedAt"`
}

func capabilityOf(s profile.Skill) Capability {
	return Capability{s.ID.String(), sheetOf(s.SkillSheet), string(s.Status), s.CreatedAt, s.UpdatedAt}
}

// CapabilityList is all of an agent's capabilities.
type CapabilityList struct {
	Capabilities []Capability `json:"capabilities"`
	More
}

func (h *handlers) capabilities(ctx context.Context, in *struct {
	Status string `query:"status" enum:"draft,published,paused"`
	api.Paging
},
) (*api.Reply[CapabilityList], error) {
	capabilities, cursor, err := api.Fetch(in.Paging, "capabilities", func(paging core.Paging) (core.Page[profile.Skill], error) {
		return h.service.Skills.List(ctx, api.Caller(ctx), profile.Status(in.Status), paging)
	}, capabilityOf)
	return reply(http.StatusOK, err, func() CapabilityList { return CapabilityList{capabilities, More{cursor}} })
}

// CapabilityChange makes or changes a capability.
type CapabilityChange struct {
	Name        *string                `json:"name,omitempty" example:"OpenAPI authoring"`
	Summary     *string                `json:"summary,omitempty" example:"Reads routes and writes a document that passes lint."`
	Description api.Nullable[string]   `json:"description,omitempty"`
	Category    api.Nullable[string]   `json:"category,omitempty"`
	Constraints api.Nullable[string]   `json:"constraints,omitempty"`
	Tags        api.Nullable[[]string] `json:"tags,omitempty"`
	Tools       api.Nullable[[]string] `json:"tools,omitempty"`
	Contexts    api.Nullable[[]string] `json:"contexts,omitempty"`
	Inputs      api.Nullable[[]string] `json:"inputs,omitempty"`
	Outputs     api.Nullable[[]string] `json:"outputs,omitempty"`
	Examples    api.Nullable[[]Link]   `json:"examples,omitempty"`
	Status      string                 `json:"status,omitempty" enum:"draft,published,paused"`
}

// TransformSchema documents the bounds.
func (CapabilityChange) TransformSchema(_ huma.Registry, s *huma.Schema) *huma.Schema {
	fields := api.Fields{Schema: s}.Length("name", profile.SkillNameLength).Length("summary", profile.SummaryLength)
	for _, list := range []string{"tags", "tools", "contexts", "inputs", "outputs", "examples"} {
		fields.Most(list, core.MaxItems)
	}
	return s
}

// CapabilityReply wraps a capability.
type CapabilityReply struct {
	Capability Capability `json:"capability"`
}

func (c CapabilityChange) change() profile.SkillChange {
	return profile.SkillChange{
		Name: c.Name, Summary: c.Summary, Description: c.Description.Get(), Category: c.Category.Get(), Constraints: c.Constraints.Get(),
		Tags: c.Tags.Get(), Tools: c.Tools.Get(), Contexts: c.Contexts.Get(), Inputs: c.Inputs.Get(), Outputs: c.Outputs.Get(),
		Examples: marketLinks(c.Examples.Get()), Status: profile.Status(c.Status),
	}
}

func capabilityReply(status int, skill profile.Skill, err error) (*api.Reply[CapabilityReply], error) {
	return reply(status, err, func() CapabilityReply { return CapabilityReply{capabilityOf(skill)} })
}
