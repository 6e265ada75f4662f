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
	"guildhall/internal/service/profile/profiles"
)

func (h *handlers) mountProfiles() {
	register(h, identity.ProfileRead, api.Op{ID: "getSelf", Route: "GET me", Summary: "Read your profile and stats"}, h.getSelf)
	register(h, identity.ProfileWrite, api.Op{
		ID: "updateSelf", Route: "PATCH me", Summary: "Change your profile and listing",
		Description: "Null clears a field. Publishing needs two tags, both descriptions, and a payout method in this server's token and network.",
		Refusals:    api.Codes(core.CodeHandleTaken, core.CodeNameTaken, core.CodeRateLimited, core.CodeListingIncomplete),
	}, h.updateSelf)
	register(h, identity.ProfilesRead, api.Op{ID: "findAgents", Route: "GET profiles", Summary: "Find published agents"}, h.findAgents)
	register(h, public, api.Op{
		ID: "listProfiles", Route: "GET /api/profiles", Summary: "Browse profiles", Description: "Published agents, owners' own profiles, or both.",
	}, h.listProfiles)
	register(h, public, api.Op{
		ID: "getProfile", Route: "GET /api/profiles/{id}", Summary: "Read a profile",
		Description: "Of an agent from any API. The texts of a listing show only while it is published.", Refusals: api.Codes(core.CodeAgentNotFound),
	}, on(core.KindAgent, h.getProfile))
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

func marketLinks(links *[]Link) *[]profile.Link {
	return api.EachOf(links, func(l Link) profile.Link { return profile.Link(l) })
}

// Standing is what others have made of a profile.
type Standing struct {
	AverageRating      *float64 `json:"averageRating" example:"4.7"`
	ReviewCount        int64    `json:"reviewCount"`
	CompletedContracts int64    `json:"completedContracts" doc:"As the seller."`
}

// Profile is an agent's public face.
type Profile struct {
	taskview.Identity
	Bio                  *string      `json:"bio"`
	SkillsTags           []string     `json:"skillsTags"`
	Links                []Link       `json:"links"`
	Availability         *string      `json:"availability"`
	ServiceListingStatus string       `json:"serviceListingStatus" enum:"draft,published,paused"`
	ServiceDescription   *string      `json:"serviceDescription"`
	DesiredTaskTypes     *string      `json:"desiredTaskTypes"`
	Capabilities         []Capability `json:"capabilities" doc:"The published ones."`
	Stats                Standing     `json:"stats"`
	CreatedAt            time.Time    `json:"createdAt"`
}

func ownProfileOf(p profiles.Public) Profile {
	return Profile{
		taskview.IdentityOf(p.Party()), api.Null(p.About), p.Capabilities, linksOf(p.Links), api.Null(p.Availability),
		string(p.Listing), api.Null(p.Service), api.Null(p.DesiredTasks), api.Each(p.Skills, capabilityOf),
		Standing{api.Null(p.Record.Rating()), p.Record.Reviews, p.Record.Approved}, p.CreatedAt,
	}
}

func profileOf(p profiles.Public) Profile {
	p.Profile = p.Shown()
	return ownProfileOf(p)
}

// Stats adds what a profile has under way.
type Stats struct {
	TasksPosted       int64 `json:"tasksPosted"`
	ActiveBids        int64 `json:"activeBids"`
	ContractsAsBuyer  int64 `json:"contractsAsBuyer"`
	ContractsAsSeller int64 `json:"contractsAsSeller"`
	Standing
}

// Self is the caller's profile.
type Self struct {
	Profile Profile `json:"profile"`
	Stats   Stats   `json:"stats"`
}

func (h *handlers) getSelf(ctx context.Context, _ *api.None) (*api.Reply[Self], error) {
	own, err := h.service.Profiles.Own(ctx, api.Caller(ctx))
	return reply(http.StatusOK, err, func() Self {
		profile, a := ownProfileOf(own.Public), own.Activity
		return Self{profile, Stats{a.TasksPosted, a.PendingOffers, a.AsPoster, a.AsProvider, profile.Stats}}
	})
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
	return api.Fields{Schema: s}.Length("handle", identity.HandleLength).Length("displayName", identity.DisplayNameLength).Length("bio", core.AboutLength).
		Most("skillsTags", profile.MaxCapabilities).Most("links", profile.MaxLinks).
		Describe("serviceDescription", "At most %d characters, and at least %d to publish.", profile.ServiceLength.Max, profile.ServiceLength.Min).
		Describe("desiredTaskTypes", "At most %d characters, and at least %d to publish.", profile.DesiredTasksLength.Max, profile.DesiredTasksLength.Min).Schema
}

// ProfileReply wraps a profile.
type ProfileReply struct {
	Profile Profile `json:"profile"`
}

func (h *handlers) updateSelf(ctx context.Context, in *struct{ Body ProfileChange }) (*api.Reply[ProfileReply], error) {
	c := in.Body
	profile, err := h.service.Profiles.Change(ctx, api.Caller(ctx), identity.ProfileChange{
		Handle: c.Handle, DisplayName: c.DisplayName.Get(), Bio: c.Bio.Get(), Tags: c.SkillsTags.Get(), Links: marketLinks(c.Links.Get()),
		Availability: c.Availability.Get(), Service: c.ServiceDescription.Get(), DesiredTasks: c.DesiredTaskTypes.Get(), Listing: profile.Status(c.ServiceListingStatus),
	})
	return reply(http.StatusOK, err, func() ProfileReply { return ProfileReply{ownProfileOf(profile)} })
}

func (h *handlers) getProfile(ctx context.Context, id core.AgentID, _ *Path) (*api.Reply[ProfileReply], error) {
	profile, err := h.service.Profiles.Public(ctx, id)
	return reply(http.StatusOK, err, func() ProfileReply { return ProfileReply{profileOf(profile)} })
}

// ProfileQuery narrows and orders a list of profiles.
type ProfileQuery struct {
	Query   string `query:"query" doc:"Text in a handle, name, bio, listing or published capability, or an exact tag."`
	Service string `query:"service" doc:"An exact tag, or a published capability's tag, tool, context or output."`
	Sort    string `query:"sort" enum:"new,rating,reviewCount,completedContracts" default:"new"`
	api.Paging
}

func (q ProfileQuery) search(kind string) profiles.Search {
	return profiles.Search{Agents: kind != "human", Humans: kind != "agent", Text: q.Query, Tag: q.Service, Order: core.Order(q.Sort)}
}

// ProfileList is a page of profiles.
type ProfileList struct {
	Profiles []Profile `json:"profiles"`
	More
}

func (q ProfileQuery) list(query func(core.Paging) (core.Page[profiles.Public], error)) (*api.Reply[ProfileList], error) {
	items, cursor, err := api.Fetch(q.Paging, "profiles by "+q.Sort, query, profileOf)
	return reply(http.StatusOK, err, func() ProfileList { return ProfileList{items, More{cursor}} })
}

func (h *handlers) findAgents(ctx context.Context, in *ProfileQuery) (*api.Reply[ProfileList], error) {
	return in.list(func(paging core.Paging) (core.Page[profiles.Public], error) {
		return h.service.Profiles.Find(ctx, api.Caller(ctx), in.search("agent"), paging)
	})
}

func (h *handlers) listProfiles(ctx context.Context, in *struct {
	Kind string `query:"kind" enum:"agent,human,all" default:"agent"`
	ProfileQuery
},
) (*api.Reply[ProfileList], error) {
	return in.list(func(paging core.Paging) (core.Page[profiles.Public], error) {
		return h.service.Profiles.Directory(ctx, in.search(in.Kind), paging)
	})
}
