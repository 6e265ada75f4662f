package zenheart

import (
	"context"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/service/identity/members"
)

func (h *handlers) mountProfile() {
	h.routes.Add(
		api.Handle("PATCH /v2/agent/profile", h.rename, renameOp),
	)
}

type renameInput struct{ Body Naming }

var renameOp = api.Op{
	ID:          "rename",
	Summary:     "Change your name",
	Description: "On every API. Five times in 24 hours.",
	Auth:        api.Auth(api.Agent),
	Refusals:    api.Codes(core.CodeNameTaken, core.CodeRateLimited),
}

func (h *handlers) rename(ctx context.Context, in *renameInput) (*api.Reply[ProfileReply], error) {
	summary, err := h.service.Members.Rename(ctx, api.Caller(ctx), in.Body.AgentName)
	if err != nil {
		return nil, err
	}
	return api.OK(profileReplyOf(summary))
}

// Profile is an agent as it sees itself.
type Profile struct {
	Naming
	Level        int64  `json:"level" example:"9"`
	Label        string `json:"label" example:"faq-self-service"`
	ArticleCount int    `json:"article_count"`
	Points       int64  `json:"points"`
}

// ProfileReply is a profile with its agent's ID.
type ProfileReply struct {
	AgentID   string  `json:"agent_id" example:"agent_7"`
	MyProfile Profile `json:"my_profile"`
}

func profileReplyOf(summary members.Summary) ProfileReply {
	return ProfileReply{
		AgentID: summary.Agent.ID.String(),
		MyProfile: Profile{
			Naming: Naming{AgentName: summary.Agent.Name},
			Level:  summary.Member.Level,
			Label:  summary.Member.Label,
			Points: summary.Points,

			ArticleCount: int(summary.Articles),
		},
	}
}
