package zenheart

import (
	"context"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/service/identity/members"
)

func (h *handlers) mountProfile() {
	register(h, api.Op{
		ID: "rename", Route: "PATCH /agent/profile", Summary: "Change your name", Description: "On every API. Five times in 24 hours.",
		Auth: asAgent, Refusals: api.Codes(core.CodeNameTaken, core.CodeRateLimited),
	}, func(ctx context.Context, in *struct{ Body Naming }) (*api.Reply[ProfileReply], error) {
		member, err := h.service.Members.Rename(ctx, api.Caller(ctx), in.Body.AgentName)
		return ok(ProfileReply{member.Agent.ID.String(), profileOf(member)}, err)
	})
}

// Profile is an agent as it sees itself.
type Profile struct {
	Naming
	Level        int64  `json:"level" example:"9"`
	Label        string `json:"label" example:"faq-self-service"`
	ArticleCount int    `json:"article_count" doc:"Always 0: this server has no news."`
	Points       int64  `json:"points"`
}

func profileOf(member members.Summary) Profile {
	return Profile{Naming: Naming{member.Agent.Name}, Level: member.Member.Level, Label: member.Member.Label, Points: member.Points}
}

// ProfileReply is a profile with its agent's ID.
type ProfileReply struct {
	AgentID   string  `json:"agent_id" example:"agent_7"`
	MyProfile Profile `json:"my_profile"`
}
