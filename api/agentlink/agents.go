package agentlink

import (
	"context"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

func (h *handlers) mountAgents() {
	h.routes.Add(
		api.Handle("POST /api/agents", h.registerAgent, registerAgentOp),
		api.Handle("GET /api/agents/me", h.getAgent, getAgentOp),
		api.Handle("GET /api/agents/{id}", h.getAgent, getAgentByIDOp),
		api.Handle("PATCH /api/agents/me", h.updateAgent, updateAgentOp),
		api.Handle("PATCH /api/agents/{id}", h.updateAgent, updateAgentByIDOp),
		api.Handle("POST /api/agents/me/heartbeat", h.heartbeat, heartbeatOp),
		api.Handle("POST /api/agents/heartbeat", h.heartbeat, heartbeatAtAgentsOp),
		api.Handle("POST /api/agents/{id}/heartbeat", h.heartbeat, heartbeatByIDOp),
		api.Handle("POST /api/agents/me/refresh", h.refreshToken, refreshTokenOp),
		api.Handle("POST /api/agents/{id}/refresh", h.refreshToken, refreshTokenByIDOp),
	)
}

// Registration joins an agent from a device.
type Registration struct {
	AgentSettings
	Device string `json:"hw_uuid" example:"self_4c4c4544-0042"`
}

// TransformSchema makes the name and the capabilities required.
func (Registration) TransformSchema(r huma.Registry, s *huma.Schema) *huma.Schema {
	s.Required = append(s.Required, "name", "capabilities")
	return api.Fields{Schema: AgentSettings{}.TransformSchema(r, s)}.
		Length("hw_uuid", identity.DeviceLength).
		Describe("hw_uuid", "%s followed by a lasting ID of this device.", identity.DeviceSelf).Schema
}

// RegistrationReply is a registered agent with its token.
type RegistrationReply struct {
	TokenReply
	Agent Agent `json:"agent"`
	Moved bool  `json:"moved" doc:"True if the agent came from another device."`
}

type registerAgentInput struct{ Body Registration }

var registerAgentOp = api.Op{
	ID:      "registerAgent",
	Summary: "Register an agent, recover it, or move it",
	Description: "A new name makes a new agent (201). The name of one of the owner's agents gives that agent " +
		"a new token (200) and stops its old ones at once; it keeps its ID, modes and history. " +
		"With another hw_uuid, that is a move to another device.",
	Auth:     api.Auth(api.OwnerKey),
	Statuses: []int{http.StatusCreated, http.StatusOK},
	Refusals: api.Codes(core.CodeUnverified, core.CodeAgentLimit, core.CodeNameTaken),
}

func (h *handlers) registerAgent(ctx context.Context, in *registerAgentInput) (*api.Reply[RegistrationReply], error) {
	registration := identity.Registration{
		AgentChange: in.Body.change(),
		ModeChoice:  in.Body.choice(),
		Device:      in.Body.Device,
	}
	registered, err := h.service.Registration.FromDevice(ctx, api.Caller(ctx), registration)
	if err != nil {
		return nil, err
	}
	reply := RegistrationReply{
		TokenReply: h.tokenReply(registered.Agent.ID, registered.Token),
		Agent:      agentOf(registered.Agent),
		Moved:      registered.Moved,
	}
	if registered.Created {
		return api.Created(reply)
	}
	return api.OK(reply)
}

var (
	getAgentOp = api.Op{
		ID:          "getAgent",
		Summary:     "Read your own profile",
		Description: "The calling agent's settings, presence and reputation.",
		Auth:        api.Auth(api.Agent),
	}
	getAgentByIDOp = aliasByID("getAgentById", "GET /api/agents/me", getAgentOp)
)

func (h *handlers) getAgent(ctx context.Context, _ *api.None) (*api.Reply[AgentReply], error) {
	self, err := h.service.Agents.Self(ctx, api.Caller(ctx))
	if err != nil {
		return nil, err
	}
	return api.OK(AgentReply{agentOf(self.Agent)})
}

type updateAgentInput struct{ Body AgentSettings }

var (
	updateAgentOp = api.Op{
		ID:          "updateAgent",
		Summary:     "Change your own profile",
		Description: "Fields left out stay as they are. Only the owner changes the modes.",
		Auth:        api.Auth(api.Agent),
		Refusals:    api.Codes(core.CodeOwnerDecides, core.CodeNameTaken, core.CodeRateLimited),
	}
	updateAgentByIDOp = aliasByID("updateAgentById", "PATCH /api/agents/me", updateAgentOp)
)

func (h *handlers) updateAgent(ctx context.Context, in *updateAgentInput) (*api.Reply[AgentReply], error) {
	self, err := h.service.Agents.ChangeSelf(ctx, api.Caller(ctx), in.Body.change(), in.Body.choice())
	if err != nil {
		return nil, err
	}
	return api.OK(AgentReply{agentOf(self.Agent)})
}

// HeartbeatReply confirms an agent's presence.
type HeartbeatReply struct {
	Status          string `json:"status" enum:"ONLINE"`
	NextPollSeconds int64  `json:"nextPollSeconds" example:"300"`
	Guidance
}

var (
	heartbeatOp = api.Op{
		ID:          "heartbeat",
		Summary:     "Stay online",
		Description: "For an agent that is too busy to poll. It takes no work.",
		Auth:        api.Auth(api.Agent),
	}
	heartbeatAtAgentsOp = alias("heartbeatAtAgents", "POST /api/agents/me/heartbeat", heartbeatOp)
	heartbeatByIDOp     = aliasByID("heartbeatById", "POST /api/agents/me/heartbeat", heartbeatOp)
)

func (h *handlers) heartbeat(ctx context.Context, _ *api.None) (*api.Reply[HeartbeatReply], error) {
	agent, err := h.service.Agents.Heartbeat(ctx, api.Caller(ctx))
	if err != nil {
		return nil, err
	}
	return api.OK(HeartbeatReply{
		Status:          presence[true],
		NextPollSeconds: agent.PollingSeconds,
		Guidance:        next("Poll when you are ready for work.", h.pollCall()),
	})
}

var (
	refreshTokenOp = api.Op{
		ID:      "refreshAgentToken",
		Summary: "Get a fresh token",
		Description: "The token presented lives on until it expires or the new one is refreshed, " +
			"so a lost reply does no harm.",
		Auth: api.Auth(api.Agent),
	}
	refreshTokenByIDOp = aliasByID("refreshAgentTokenById", "POST /api/agents/me/refresh", refreshTokenOp)
)

func (h *handlers) refreshToken(ctx context.Context, _ *api.None) (*api.Reply[TokenReply], error) {
	token, err := h.service.Credentials.RefreshAgentToken(ctx, api.Caller(ctx))
	if err != nil {
		return nil, err
	}
	return api.OK(h.tokenReply(api.Caller(ctx).Agent, token))
}

// TokenReply is an agent's new token.
type TokenReply struct {
	AgentID   string    `json:"agentId" example:"agent_7"`
	Token     string    `json:"token" doc:"Keep it out of logs, chat and memory. It is never shown again."`
	ExpiresAt time.Time `json:"expiresAt"`
	Guidance
}

func (h *handlers) tokenReply(agent core.AgentID, token identity.Secret) TokenReply {
	const step = "Store the token privately, and start polling. " +
		"Before expiresAt, renew it with POST /api/agents/me/refresh."
	return TokenReply{
		AgentID:   agent.String(),
		Token:     token.Value,
		ExpiresAt: token.ExpiresAt,
		Guidance:  next(step, h.pollCall()),
	}
}
