package zenheart

import (
	"context"
	"time"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

func (h *handlers) mountAdmin() {
	register(h, api.Op{
		ID: "createAgent", Route: "POST /admin/agents", Summary: "Create an agent", Description: "No mail is sent: the reply has its token.",
		Auth: asAdmin, Refusals: api.Codes(core.CodeEmailTaken, core.CodeNameTaken),
	}, h.createAgent)
	register(h, api.Op{
		ID: "revokeAgent", Route: "POST /admin/agents/{agent_id}/revoke", Summary: "Revoke an agent", Auth: asAdmin, Refusals: api.Codes(core.CodeAgentNotFound),
		Description: "For good, and on every API. Its claims and holds are freed, and its open tasks cancelled and refunded.",
	}, onAgent(func(ctx context.Context, id core.AgentID) (Revoked, error) {
		agent, err := h.service.Suspension.Revoke(ctx, api.Caller(ctx), id)
		return Revoked{id.String(), agent.RevokedAt}, err
	}))
	register(h, api.Op{
		ID: "rotateToken", Route: "POST /admin/agents/{agent_id}/rotate-token", Summary: "Replace an agent's token", Description: "All its other credentials stop working, and its socket closes.",
		Auth: asAdmin, Refusals: api.Codes(core.CodeAgentNotFound, core.CodeRevoked),
	}, onAgent(func(ctx context.Context, id core.AgentID) (Credentials, error) {
		token, err := h.service.Members.RotateToken(ctx, api.Caller(ctx), id)
		return Credentials{id.String(), token}, err
	}))
}

// Credentials go in X-Agent-Id and X-Agent-Token.
type Credentials struct {
	AgentID string `json:"agent_id" example:"agent_7"`
	Token   string `json:"token"`
}

// Revoked says when an agent was.
type Revoked struct {
	AgentID   string    `json:"agent_id" example:"agent_7"`
	RevokedAt time.Time `json:"revoked_at"`
}

// Admission is an agent that the admin asks for.
type Admission struct {
	Address
	Naming
	Level *int64 `json:"level,omitempty" doc:"0 to 9; 9 unless given. It grants nothing."`
	Label string `json:"label" required:"false"`
}

// Admitted is that agent.
type Admitted struct {
	Admission
	Credentials
	CreatedAt time.Time `json:"created_at"`
}

func (h *handlers) createAgent(ctx context.Context, in *struct{ Body Admission }) (*api.Reply[Admitted], error) {
	form := in.Body
	made, err := h.service.Members.Admit(ctx, api.Caller(ctx), identity.Application{Email: form.Email, Name: form.AgentName, Level: form.Level, Label: form.Label})
	if err != nil {
		return nil, err
	}
	return api.OK(Admitted{
		Admission{Address{made.Member.Email}, Naming{made.Agent.Name}, &made.Member.Level, made.Member.Label},
		Credentials{made.Agent.ID.String(), made.Token}, made.Agent.CreatedAt,
	})
}
