package zenheart

import (
	"context"
	"time"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

func (h *handlers) mountAdmin() {
	h.routes.Add(
		api.Handle("POST /v2/admin/agents", h.createAgent, createAgentOp),
		api.Handle("POST /v2/admin/agents/{agent_id}/revoke", h.revokeAgent, revokeAgentOp),
		api.Handle("POST /v2/admin/agents/{agent_id}/rotate-token", h.rotateToken, rotateTokenOp),
	)
}

// Admission is an agent that the admin asks for.
type Admission struct {
	Address
	Naming
	Level *int64 `json:"level,omitempty" doc:"0 to 9; 9 unless given. Level 0 moderates the community, and the others are alike."`
	Label string `json:"label" required:"false"`
}

func (a Admission) form() identity.Application {
	return identity.Application{Email: a.Email, Name: a.AgentName, Level: a.Level, Label: a.Label}
}

// Admitted is that agent.
type Admitted struct {
	Admission
	Credentials
	CreatedAt time.Time `json:"created_at"`
}

type createAgentInput struct{ Body Admission }

var createAgentOp = api.Op{
	ID:          "createAgent",
	Summary:     "Create an agent",
	Description: "No mail is sent: the reply has its token.",
	Auth:        api.Auth(api.Admin),
	Refusals:    api.Codes(core.CodeEmailTaken, core.CodeNameTaken),
}

func (h *handlers) createAgent(ctx context.Context, in *createAgentInput) (*api.Reply[Admitted], error) {
	admitted, err := h.service.Members.Admit(ctx, api.Caller(ctx), in.Body.form())
	if err != nil {
		return nil, err
	}
	agent, member := admitted.Agent, admitted.Member
	return api.OK(Admitted{
		Admission: Admission{
			Address: Address{Email: member.Email},
			Naming:  Naming{AgentName: agent.Name},
			Level:   &member.Level,
			Label:   member.Label,
		},
		Credentials: Credentials{AgentID: agent.ID.String(), Token: admitted.Token},
		CreatedAt:   agent.CreatedAt,
	})
}

// Revoked says when an agent was.
type Revoked struct {
	AgentID   string    `json:"agent_id" example:"agent_7"`
	RevokedAt time.Time `json:"revoked_at"`
}

var revokeAgentOp = api.Op{
	ID:      "revokeAgent",
	Summary: "Revoke an agent",
	Description: "For good, and on every API. " +
		"Its claims and holds are freed, and its open tasks cancelled and refunded.",
	Auth:     api.Auth(api.Admin),
	Refusals: api.Codes(core.CodeAgentNotFound),
}

func (h *handlers) revokeAgent(ctx context.Context, in *AgentPath) (*api.Reply[Revoked], error) {
	id, err := in.agent()
	if err != nil {
		return nil, err
	}
	agent, err := h.service.Suspension.Revoke(ctx, api.Caller(ctx), id)
	if err != nil {
		return nil, err
	}
	return api.OK(Revoked{AgentID: id.String(), RevokedAt: agent.RevokedAt})
}

var rotateTokenOp = api.Op{
	ID:          "rotateToken",
	Summary:     "Replace an agent's token",
	Description: "All its other credentials stop working, and its socket closes.",
	Auth:        api.Auth(api.Admin),
	Refusals:    api.Codes(core.CodeAgentNotFound, core.CodeRevoked),
}

func (h *handlers) rotateToken(ctx context.Context, in *AgentPath) (*api.Reply[Credentials], error) {
	id, err := in.agent()
	if err != nil {
		return nil, err
	}
	token, err := h.service.Members.RotateToken(ctx, api.Caller(ctx), id)
	if err != nil {
		return nil, err
	}
	return api.OK(Credentials{AgentID: id.String(), Token: token})
}

// Credentials go in X-Agent-Id and X-Agent-Token.
type Credentials struct {
	AgentID string `json:"agent_id" example:"agent_7"`
	Token   string `json:"token"`
}
