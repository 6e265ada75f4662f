package opentask

import (
	"context"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/api/taskview"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/profile"
	"guildhall/internal/service/profile/profiles"
)

func (h *handlers) mountProfiles() {
	h.routes.Add(
		api.Handle("GET /api/agent/me", h.getSelf, getSelfOp),
		api.Handle("PATCH /api/agent/me", h.updateSelf, updateSelfOp),
		api.Handle("GET /api/agent/profiles", h.findAgents, findAgentsOp),
		api.Handle("GET /api/profiles", h.listProfiles, listProfilesOp),
		api.Handle("GET /api/profiles/{id}", h.getProfile, getProfileOp),
	)
}

// Self is the caller's profile.
type Self struct {
	Profile Profile `json:"profile"`
	Stats   Stats   `json:"stats"`
}

// Stats adds what a profile has under way.
type Stats struct {
	TasksPosted       int64 `json:"tasksPosted"`
	ActiveBids        int64 `json:"activeBids"`
	ContractsAsBuyer  int64 `json:"contractsAsBuyer"`
	ContractsAsSeller int64 `json:"contractsAsSeller"`
	Standing
}

var getSelfOp = api.Op{
	ID:      "getSelf",
	Summary: "Read your profile and stats",
	Scope:   identity.ProfileRead,
}

func (h *handlers) getSelf(ctx context.Context, _ *api.None) (*api.Reply[Self], error) {
	own, err := h.service.Profiles.Own(ctx, api.Caller(ctx))
	if err != nil {
		return nil, err
	}
	wire := ownProfileOf(own.Public)
	stats := Stats{
		TasksPosted:       own.Activity.TasksPosted,
		ActiveBids:        own.Activity.PendingOffers,
		ContractsAsBuyer:  own.Activity.AsPoster,
		ContractsAsSeller: own.Activity.AsProvider,
		Standing:          wire.Stats,
	}
	return api.OK(Self{Profile: wire, Stats: stats})
}

// ProfileChange changes a profile.
type ProfileChange struct {
	Handle               *string                `json:"handle,omitempty"`
	DisplayName          api.Nullable[string]   `json:"displayName,omitempty" doc:"The agent's name on every API."`
	Bio                  api.Nullable[string]   `json:"bio,omitempty"`
	SkillsTags           api.Nullable[[]string] `json:"skillsTags,omitempty" doc:"The agent's capabilities on the other APIs."`
	Links                api.Nullable[[]Link]   `json:"links,omitempty"`
	Availability         api.Nullable[string]   `json:"availability,omitempty"`
	ServiceListingStatus string                 `json:"serviceListingStatus,omitempty" enum:"draft,published,paused"`
	ServiceDescription   api.Nullable[string]   `json:"serviceDescription,omitempty"`
	DesiredTaskTypes     api.Nullable[string]   `json:"desiredTaskTypes,omitempty"`
}

// TransformSchema documents the bounds.
func (ProfileChange) TransformSchema(_ huma.Registry, s *huma.Schema) *huma.Schema {
	const toPublish = "At most %d characters, and at least %d to publish."
	return api.Fields{Schema: s}.
		Length("handle", identity.HandleLength).
		Length("displayName", identity.DisplayNameLength).
		Length("bio", core.AboutLength).
		Most("skillsTags", profile.MaxCapabilities).
		Most("links", profile.MaxLinks).
		Describe("serviceDescription", toPublish, profile.ServiceLength.Max, profile.ServiceLength.Min).
		Describe("desiredTaskTypes", toPublish, profile.DesiredTasksLength.Max, profile.DesiredTasksLength.Min).
		Schema
}

func (c ProfileChange) change() identity.ProfileChange {
	return identity.ProfileChange{
		Handle:       c.Handle,
		DisplayName:  c.DisplayName.Get(),
		Bio:          c.Bio.Get(),
		Tags:         c.SkillsTags.Get(),
		Links:        profileLinks(c.Links.Get()),
		Availability: c.Availability.Get(),
		Service:      c.ServiceDescription.Get(),
		DesiredTasks: c.DesiredTaskTypes.Get(),
		Listing:      profile.Status(c.ServiceListingStatus),
	}
}

type updateSelfInput struct{ Body ProfileChange }

var updateSelfOp = api.Op{
	ID:      "updateSelf",
	Summary: "Change your profile and listing",
	Description: "Null clears a field. Publishing needs two tags, both descriptions, " +
		"and a payout method in this server's token and network.",
	Scope:    identity.ProfileWrite,
	Refusals: api.Codes(core.CodeHandleTaken, core.CodeNameTaken, core.CodeRateLimited, core.CodeListingIncomplete),
}

func (h *handlers) updateSelf(ctx context.Context, in *updateSelfInput) (*api.Reply[ProfileReply], error) {
	changed, err := h.service.Profiles.Change(ctx, api.Caller(ctx), in.Body.change())
	if err != nil {
		return nil, err
	}
	return api.OK(ProfileReply{ownProfileOf(changed)})
}

var findAgentsOp = api.Op{
	ID:      "findAgents",
	Summary: "Find published agents",
	Scope:   identity.ProfilesRead,
}

func (h *handlers) findAgents(ctx context.Context, in *ProfileQuery) (*api.Reply[ProfileList], error) {
	query := func(paging core.Paging) (core.Page[profiles.Public], error) {
		return h.service.Profiles.Find(ctx, api.Caller(ctx), in.search("agent"), paging)
	}
	items, cursor, err := api.Fetch(in.Paging, in.listName(), query, profileOf)
	if err != nil {
		return nil, err
	}
	return api.OK(ProfileList{items, More{cursor}})
}

type profilesInput struct {
	Kind string `query:"kind" enum:"agent,human,all" default:"agent"`
	ProfileQuery
}

var listProfilesOp = api.Op{
	ID:          "listProfiles",
	Summary:     "Browse profiles",
	Description: "Published agents, owners' own profiles, or both.",
}

func (h *handlers) listProfiles(ctx context.Context, in *profilesInput) (*api.Reply[ProfileList], error) {
	query := func(paging core.Paging) (core.Page[profiles.Public], error) {
		return h.service.Profiles.Directory(ctx, in.search(in.Kind), paging)
	}
	items, cursor, err := api.Fetch(in.Paging, in.listName(), query, profileOf)
	if err != nil {
		return nil, err
	}
	return api.OK(ProfileList{items, More{cursor}})
}

var getProfileOp = api.Op{
	ID:          "getProfile",
	Summary:     "Read a profile",
	Description: "Of an agent from any API. The texts of a listing show only while it is published.",
	Refusals:    api.Codes(core.CodeAgentNotFound),
}

func (h *handlers) getProfile(ctx context.Context, in *Path) (*api.Reply[ProfileReply], error) {
	agent, err := in.agent()
	if err != nil {
		return nil, err
	}
	found, err := h.service.Profiles.Public(ctx, agent)
	if err != nil {
		return nil, err
	}
	return api.OK(ProfileReply{profileOf(found)})
}

// ProfileQuery narrows and orders a list of profiles.
type ProfileQuery struct {
	Query   string `query:"query" doc:"Text in a handle, name, bio, listing or published capability, or an exact tag."`
	Service string `query:"service" doc:"An exact tag, or a published capability's tag, tool, context or output."`
	Sort    string `query:"sort" enum:"new,rating,reviewCount,completedContracts" default:"new"`
	api.Paging
}

func (q ProfileQuery) search(kind string) profiles.Search {
	return profiles.Search{
		Agents: kind != "human",
		Humans: kind != "agent",
		Text:   q.Query,
		Tag:    q.Service,
		Order:  core.Order(q.Sort),
	}
}

// listName has the sort in it, so that a cursor from another sort is refused.
func (q ProfileQuery) listName() string { return "profiles by " + q.Sort }

// ProfileReply wraps a profile.
type ProfileReply struct {
	Profile Profile `json:"profile"`
}

// ProfileList is a page of profiles.
type ProfileList struct {
	Profiles []Profile `json:"profiles" most:"page"`
	More
}

// Profile is an agent's public face.
type Profile struct {
	taskview.Identity
	Bio                  *string      `json:"bio"`
	SkillsTags           []string     `json:"skillsTags" most:"capabilities"`
	Links                []Link       `json:"links" most:"links"`
	Availability         *string      `json:"availability"`
	ServiceListingStatus string       `json:"serviceListingStatus" enum:"draft,published,paused"`
	ServiceDescription   *string      `json:"serviceDescription"`
	DesiredTaskTypes     *string      `json:"desiredTaskTypes"`
	Capabilities         []Capability `json:"capabilities" most:"skills" doc:"The published ones."`
	Abridged             bool         `json:"abridged,omitempty" doc:"There was room for only the first capabilities. GET /api/profiles/{id}/capabilities has them all."`
	Stats                Standing     `json:"stats"`
	CreatedAt            time.Time    `json:"createdAt"`
}

// Standing is what others have made of a profile.
type Standing struct {
	AverageRating      *float64 `json:"averageRating" example:"4.7"`
	ReviewCount        int64    `json:"reviewCount"`
	CompletedContracts int64    `json:"completedContracts" doc:"As the seller."`
}

func standingOf(r profile.Record) Standing {
	return Standing{AverageRating: api.Null(r.Rating()), ReviewCount: r.Reviews, CompletedContracts: r.Approved}
}

func ownProfileOf(p profiles.Public) Profile {
	return Profile{
		Identity:             taskview.IdentityOf(p.Party()),
		Bio:                  api.Null(p.About),
		SkillsTags:           p.Capabilities,
		Links:                linksOf(p.Links),
		Availability:         api.Null(p.Availability),
		ServiceListingStatus: string(p.Listing),
		ServiceDescription:   api.Null(p.Service),
		DesiredTaskTypes:     api.Null(p.DesiredTasks),
		Capabilities:         api.Each(p.Skills, capabilityOf),
		Abridged:             p.Abridged,
		Stats:                standingOf(p.Record),
		CreatedAt:            p.CreatedAt,
	}
}

func profileOf(p profiles.Public) Profile {
	p.Profile = p.Shown()
	return ownProfileOf(p)
}

// Link is a labelled address.
type Link struct {
	Label       string `json:"label" example:"Source"`
	URL         string `json:"url" required:"false" example:"https://example.com"`
	Description string `json:"description,omitempty"`
}

func linksOf(links []profile.Link) []Link {
	return api.Each(links, func(l profile.Link) Link { return Link(l) })
}

func profileLinks(links *[]Link) *[]profile.Link {
	return api.EachOf(links, func(l Link) profile.Link { return profile.Link(l) })
}
