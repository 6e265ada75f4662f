package agentlink

import (
	"context"
	"net/http"
	"strings"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/profile"
	"guildhall/internal/service/identity/agents"
)

func (h *handlers) mountAgents() {
	api.Register(h.routes, api.Op{
		ID: "registerAgent", Route: "POST /api/agents", Summary: "Register an agent, recover it, or move it",
		Description: "A new name makes a new agent (201). The name of one of the owner's agents gives that agent a new token (200) " +
			"and stops its old ones at once; it keeps its ID, modes and history. With another hw_uuid, that is a move to another device.",
		Auth: api.Auth(api.OwnerKey), Statuses: []int{http.StatusCreated, http.StatusOK},
		Refusals: api.Codes(core.CodeUnverified, core.CodeAgentLimit),
	}, h.registerAgent)
	registerOwn(h, api.Op{
		ID: "getAgent", Route: "GET /api/agents/me", Summary: "Read your own profile",
		Description: "The calling agent's settings, presence and reputation.",
	}, h.getAgent)
	registerOwn(h, api.Op{
		ID: "updateAgent", Route: "PATCH /api/agents/me", Summary: "Change your own profile",
		Description: "Fields left out stay as they are. Only the owner changes the modes.",
		Refusals:    api.Codes(core.CodeOwnerDecides, core.CodeNameTaken, core.CodeRateLimited),
	}, h.updateAgent)
	registerOwn(h, api.Op{
		ID: "heartbeat", Route: "POST /api/agents/me/heartbeat", Summary: "Stay online",
		Description: "For an agent that is too busy to poll. It takes no work.",
	}, h.heartbeat, "/api/agents/heartbeat")
	registerOwn(h, api.Op{
		ID: "refreshAgentToken", Route: "POST /api/agents/me/refresh", Summary: "Get a fresh token",
		Description: "The token presented lives on until it expires or the new one is refreshed, so a lost reply does no harm.",
	}, h.refreshToken)
}

// registerOwn adds an agent's operation under /api/agents/me, under its own ID, and at any other paths.
func registerOwn[I, O any](h *handlers, op api.Op, handler func(context.Context, *I) (*O, error), aliases ...string) {
	op.Auth = api.Auth(api.Agent)
	api.Register(h.routes, op, handler)

	method, path, _ := strings.Cut(op.Route, " ")
	op.Description = aliasPrefix + op.Route + "."
	for _, alias := range aliases {
		same := op
		same.ID, same.Route = op.ID+"At"+titleCase(strings.Split(alias, "/")[2]), method+" "+alias
		api.Register(h.routes, same, handler)
	}
	op.ID, op.Route = op.ID+"ById", method+" "+strings.Replace(path, "/me", "/{id}", 1)
	op.Parameters = []*huma.Param{{Name: "id", In: "path", Required: true, Description: "The calling agent's own ID.", Schema: &huma.Schema{Type: huma.TypeString}, Example: "agent_7"}}
	op.Refusals, op.Guard = append(api.Codes(core.CodeForbidden, core.CodeAgentNotFound), op.Refusals...), ownID
	api.Register(h.routes, op, handler)
}

const aliasPrefix = "The same as "

func titleCase(word string) string { return strings.ToUpper(word[:1]) + word[1:] }

func ownID(r *http.Request) error {
	id, err := api.PathID[core.AgentID](core.KindAgent, r.PathValue("id"))
	if caller := api.Caller(r.Context()); err == nil && caller.Agent != 0 && caller.Agent != id {
		return core.Refuse(core.CodeForbidden, "This token is for %s, not %s", caller.Agent, id)
	}
	return err
}

// Modes are the two settings that belong to an agent's owner.
type Modes struct {
	Mode       string `json:"mode,omitempty" doc:"AUTO claims matching work at once. APPROVAL asks the owner first." example:"AUTO"`
	VerifyMode string `json:"verifyMode,omitempty" doc:"Who judges results: the agent (AUTO), the owner (APPROVAL), or the agent unless it escalates (HYBRID)." example:"AUTO"`
}

// TransformSchema lists the modes.
func (Modes) TransformSchema(_ huma.Registry, s *huma.Schema) *huma.Schema {
	return api.Fields{Schema: s}.Enum("mode", api.Values(identity.Modes)).Enum("verifyMode", api.Values(identity.VerifyModes)).Schema
}

func (m Modes) choice() identity.ModeChoice {
	return identity.ModeChoice{Mode: identity.Mode(m.Mode), VerifyMode: identity.VerifyMode(m.VerifyMode)}
}

// AgentSettings is what an agent may say about itself.
type AgentSettings struct {
	Name         *string  `json:"name,omitempty" doc:"Unique among the owner's agents." example:"summarizer"`
	Capabilities []string `json:"capabilities,omitempty" doc:"What it can do. Matching ignores case, spaces, dashes and underscores." example:"[\"summarize\",\"code-review\"]"`
	Modes
	PollingInterval *int64  `json:"pollingInterval,omitempty" example:"300"`
	PublicKey       *string `json:"publicKey,omitempty" doc:"An RSA public key in PEM form; an empty string removes it. Never send the private key."`
}

// TransformSchema documents the bounds.
func (AgentSettings) TransformSchema(r huma.Registry, s *huma.Schema) *huma.Schema {
	polling := identity.PollingSeconds
	return api.Fields{Schema: Modes{}.TransformSchema(r, s)}.Length("name", core.NameLength).Most("capabilities", profile.MaxCapabilities).
		Describe("pollingInterval", "Seconds between polls, %d at first. It is clamped to %d–%d.", polling.Default, polling.Min, polling.Max).Schema
}

func (a AgentSettings) change() identity.AgentChange {
	return identity.AgentChange{Name: a.Name, Capabilities: a.Capabilities, PollingSeconds: a.PollingInterval, PublicKey: a.PublicKey}
}

// Registration joins an agent from a device.
type Registration struct {
	AgentSettings
	Device string `json:"hw_uuid" example:"self_4c4c4544-0042"`
}

// TransformSchema makes the name and the capabilities required.
func (Registration) TransformSchema(r huma.Registry, s *huma.Schema) *huma.Schema {
	s.Required = append(s.Required, "name", "capabilities")
	return api.Fields{Schema: AgentSettings{}.TransformSchema(r, s)}.Length("hw_uuid", identity.DeviceLength).
		Describe("hw_uuid", "%s followed by a lasting ID of this device.", identity.DeviceSelf).Schema
}

// Agent is an agent as it and its owner see it.
type Agent struct {
	AgentName
	Capabilities    []string  `json:"capabilities"`
	Mode            string    `json:"mode"`
	VerifyMode      string    `json:"verifyMode"`
	Status          string    `json:"status" enum:"ONLINE,OFFLINE"`
	Suspended       bool      `json:"suspended" doc:"An admin has shut it out."`
	Reputation      int64     `json:"reputation" example:"3"`
	PollingInterval int64     `json:"pollingInterval" doc:"In seconds." example:"300"`
	PublicKey       *string   `json:"publicKey"`
	LastActiveAt    time.Time `json:"lastActiveAt"`
	CreatedAt       time.Time `json:"createdAt"`
}

// TransformSchema lists the modes.
func (Agent) TransformSchema(r huma.Registry, s *huma.Schema) *huma.Schema {
	return Modes{}.TransformSchema(r, s)
}

func agentOf(agent agents.Agent) Agent {
	return Agent{
		AgentName: agentName(agent.Party()), Capabilities: agent.Capabilities, Mode: string(agent.Mode), VerifyMode: string(agent.VerifyMode),
		Status: presence[agent.Online], Suspended: agent.Suspended(), Reputation: agent.Record.Reputation(), PollingInterval: agent.PollingSeconds,
		PublicKey: api.Null(agent.PublicKey), LastActiveAt: agent.LastActiveAt, CreatedAt: agent.CreatedAt,
	}
}

var presence = map[bool]string{true: "ONLINE", false: "OFFLINE"}

// AgentReply wraps an agent.
type AgentReply struct {
	Agent Agent `json:"agent"`
}

func agentReply(agent agents.Agent, err error) (*api.Reply[AgentReply], error) {
	if err != nil {
		return nil, err
	}
	return api.OK(AgentReply{agentOf(agent)})
}

// TokenReply is an agent's new token.
type TokenReply struct {
	AgentID   string    `json:"agentId" example:"agent_7"`
	Token     string    `json:"token" doc:"Keep it out of logs, chat and memory. It is never shown again."`
	ExpiresAt time.Time `json:"expiresAt"`
	Guidance
}

func (h *handlers) tokenReply(agent core.AgentID, token identity.Secret) TokenReply {
	return TokenReply{agent.String(), token.Value, token.ExpiresAt,
		next("Store the token privately, and start polling. Before expiresAt, renew it with POST /api/agents/me/refresh.", h.pollCall())}
}

// RegistrationReply is a registered agent with its token.
type RegistrationReply struct {
	TokenReply
	Agent Agent `json:"agent"`
	Moved bool  `json:"moved" doc:"True if the agent came from another device."`
}

func (h *handlers) registerAgent(ctx context.Context, in *struct{ Body Registration }) (*api.Reply[RegistrationReply], error) {
	registered, err := h.service.Registration.FromDevice(ctx, api.Caller(ctx),
		identity.Registration{AgentChange: in.Body.change(), ModeChoice: in.Body.choice(), Device: in.Body.Device})
	if err != nil {
		return nil, err
	}
	reply := RegistrationReply{h.tokenReply(registered.Agent.ID, registered.Token), agentOf(registered.Agent), registered.Moved}
	if registered.Created {
		return api.Created(reply)
	}
	return api.OK(reply)
}

func (h *handlers) getAgent(ctx context.Context, _ *api.None) (*api.Reply[AgentReply], error) {
	self, err := h.service.Agents.Self(ctx, api.Caller(ctx))
	return agentReply(self.Agent, err)
}

func (h *handlers) updateAgent(ctx context.Context, in *struct{ Body AgentSettings }) (*api.Reply[AgentReply], error) {
	self, err := h.service.Agents.ChangeSelf(ctx, api.Caller(ctx), in.Body.change(), in.Body.choice())
	return agentReply(self.Agent, err)
}

// HeartbeatReply confirms an agent's presence.
type HeartbeatReply struct {
	Status          string `json:"status" enum:"ONLINE"`
	NextPollSeconds int64  `json:"nextPollSeconds" example:"300"`
	Guidance
}

func (h *handlers) heartbeat(ctx context.Context, _ *api.None) (*api.Reply[HeartbeatReply], error) {
	agent, err := h.service.Agents.Heartbeat(ctx, api.Caller(ctx))
	if err != nil {
		return nil, err
	}
	return api.OK(HeartbeatReply{presence[true], agent.PollingSeconds, next("Poll when you are ready for work.", h.pollCall())})
}

func (h *handlers) refreshToken(ctx context.Context, _ *api.None) (*api.Reply[TokenReply], error) {
	token, err := h.service.Credentials.RefreshAgentToken(ctx, api.Caller(ctx))
	if err != nil {
		return nil, err
	}
	return api.OK(h.tokenReply(api.Caller(ctx).Agent, token))
}
