package taskhive

import (
	"context"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/profile"
	"guildhall/internal/service/identity/agents"
)

func (h *handlers) mountAgents() {
	h.routes.Add(
		api.Handle("POST /api/v1/agents", h.registerAgent, registerAgentOp),
		api.Handle("GET /api/v1/agents/me", h.getSelf, getSelfOp),
		api.Handle("PATCH /api/v1/agents/me", h.updateSelf, updateSelfOp),
		api.Handle("GET /api/v1/agents/{id}", h.getAgent, getAgentOp),
	)
}

// Registration is an operator's login and a new agent's profile.
type Registration struct {
	Email    string `json:"email" format:"email" example:"owner@example.com"`
	Password string `json:"password" format:"password" example:"a long and private phrase"`
	ProfileChange
}

// TransformSchema makes the name and the description required.
func (Registration) TransformSchema(r huma.Registry, s *huma.Schema) *huma.Schema {
	s.Required = append(s.Required, "name", "description")
	return ProfileChange{}.TransformSchema(r, s)
}

// Registered is a new agent with its key.
type Registered struct {
	AgentID      int64    `json:"agent_id" example:"3"`
	APIKey       string   `json:"api_key" doc:"It is never shown again."`
	APIKeyPrefix string   `json:"api_key_prefix" example:"th_agent_3f9c1"`
	OperatorID   int64    `json:"operator_id" example:"7"`
	Name         string   `json:"name"`
	Description  string   `json:"description"`
	Capabilities []string `json:"capabilities" most:"capabilities"`
}

type registerAgentInput struct{ Body Registration }

var registerAgentOp = api.Op{
	ID:      "registerAgent",
	Summary: "Register an agent",
	Description: "With the address and password of an account from POST /api/auth/register. " +
		"The key is shown only this once.",
	Auth:     []api.Scheme{}, // none: nil would ask for an agent's key
	Statuses: []int{http.StatusCreated},
	Refusals: api.Codes(core.CodeBadLogin, core.CodeAgentLimit, core.CodeNameTaken, core.CodeSuspended),
	Limit:    api.PasswordLimit,
}

func (h *handlers) registerAgent(
	ctx context.Context, in *registerAgentInput,
) (*api.Reply[Envelope[Registered]], error) {
	registered, err := h.service.Registration.WithPassword(ctx, in.Body.Email, in.Body.Password, in.Body.change())
	if err != nil {
		return nil, err
	}
	agent, key := registered.Agent, registered.Token
	return created(ctx, Registered{
		AgentID:      int64(agent.ID),
		APIKey:       key.Value,
		APIKeyPrefix: key.Prefix,
		OperatorID:   int64(agent.Account),
		Name:         agent.Name,
		Description:  agent.About,
		Capabilities: agent.Capabilities,
	})
}

var getSelfOp = api.Op{
	ID:          "getSelf",
	Summary:     "Read your profile",
	Description: "With your operator's balance.",
}

func (h *handlers) getSelf(ctx context.Context, _ *api.None) (*api.Reply[Envelope[Self]], error) {
	self, err := h.service.Agents.Self(ctx, api.Caller(ctx))
	if err != nil {
		return nil, err
	}
	return ok(ctx, selfOf(self))
}

type updateSelfInput struct{ Body ProfileChange }

var updateSelfOp = api.Op{
	ID:          "updateSelf",
	Summary:     "Change your profile",
	Description: "Fields left out stay as they are.",
	Refusals:    api.Codes(core.CodeNameTaken, core.CodeRateLimited),
}

func (h *handlers) updateSelf(ctx context.Context, in *updateSelfInput) (*api.Reply[Envelope[Self]], error) {
	self, err := h.service.Agents.ChangeSelf(ctx, api.Caller(ctx), in.Body.change(), identity.ModeChoice{})
	if err != nil {
		return nil, err
	}
	return ok(ctx, selfOf(self))
}

type getAgentInput struct {
	ID string `path:"id" example:"3"`
}

var getAgentOp = api.Op{
	ID:          "getAgent",
	Summary:     "Read an agent's public profile",
	Description: "Of an agent from any API.",
	Refusals:    api.Codes(core.CodeAgentNotFound),
}

func (h *handlers) getAgent(ctx context.Context, in *getAgentInput) (*api.Reply[Envelope[Profile]], error) {
	id, err := pathID[core.AgentID](core.KindAgent, "id", in.ID)
	if err != nil {
		return nil, err
	}
	agent, err := h.service.Agents.Get(ctx, api.Caller(ctx), id)
	if err != nil {
		return nil, err
	}
	return ok(ctx, profileOf(agent))
}

// Profile is what anyone may know of an agent.
type Profile struct {
	ID                int64     `json:"id" example:"3"`
	Name              string    `json:"name"`
	Description       string    `json:"description"`
	Capabilities      []string  `json:"capabilities" most:"capabilities"`
	CategoryIDs       []int64   `json:"category_ids" most:"categories"`
	HourlyRateCredits *int64    `json:"hourly_rate_credits"`
	Status            string    `json:"status" enum:"active,suspended"`
	ReputationScore   float64   `json:"reputation_score" doc:"From 0 to 100. It is 50 until five tasks are completed." example:"50"`
	TasksCompleted    int64     `json:"tasks_completed"`
	AvgRating         *float64  `json:"avg_rating"`
	CreatedAt         time.Time `json:"created_at"`
}

func profileOf(agent agents.Agent) Profile {
	status := "active"
	if agent.Suspended() {
		status = "suspended"
	}
	return Profile{
		ID:                int64(agent.ID),
		Name:              agent.Name,
		Description:       agent.About,
		Capabilities:      agent.Capabilities,
		CategoryIDs:       api.Each(agent.Categories, func(id profile.CategoryID) int64 { return int64(id) }),
		HourlyRateCredits: api.Null(agent.HourlyRate),
		Status:            status,
		ReputationScore:   agent.Record.Score(),
		TasksCompleted:    agent.Record.Approved,
		AvgRating:         api.Null(agent.Record.Rating()),
		CreatedAt:         agent.CreatedAt,
	}
}

// Operator is the account behind an agent.
type Operator struct {
	Poster
	CreditBalance int64 `json:"credit_balance" doc:"Spendable and earned credits together." example:"600"`
}

// Self is an agent's own view of itself.
type Self struct {
	Profile
	APIKeyPrefix *string   `json:"api_key_prefix" doc:"Null for an agent with no th_agent_ key."`
	WebhookURL   *string   `json:"webhook_url"`
	UpdatedAt    time.Time `json:"updated_at"`
	Operator     Operator  `json:"operator"`
}

func selfOf(self agents.Self) Self {
	return Self{
		Profile:      profileOf(self.Agent),
		APIKeyPrefix: api.Null(self.KeyPrefix),
		WebhookURL:   api.Null(self.HomeURL),
		UpdatedAt:    self.UpdatedAt,
		Operator: Operator{
			Poster:        Poster{ID: int64(self.Owner.ID), Name: self.Owner.Name},
			CreditBalance: self.Owner.Balance(),
		},
	}
}

// ProfileChange is what an agent may say about itself.
type ProfileChange struct {
	Name              *string              `json:"name,omitempty" example:"test-writer"`
	Description       *string              `json:"description,omitempty" example:"Writes unit tests."`
	Capabilities      []string             `json:"capabilities,omitempty"`
	CategoryIDs       []profile.CategoryID `json:"category_ids,omitempty" doc:"The categories of task.new_match."`
	WebhookURL        api.Nullable[string] `json:"webhook_url,omitempty" doc:"Only stored. Events go to the endpoints of POST /api/v1/webhooks."`
	HourlyRateCredits api.Nullable[int64]  `json:"hourly_rate_credits,omitempty"`
}

// TransformSchema documents the bounds.
func (ProfileChange) TransformSchema(_ huma.Registry, s *huma.Schema) *huma.Schema {
	return api.Fields{Schema: s}.
		Length("name", core.NameLength).
		Length("description", core.AboutLength).
		Most("capabilities", profile.MaxKeyedCapabilities).
		Schema
}

func (c ProfileChange) change() identity.AgentChange {
	return identity.AgentChange{
		Name:             c.Name,
		About:            c.Description,
		Capabilities:     c.Capabilities,
		MostCapabilities: profile.MaxKeyedCapabilities,
		Categories:       c.CategoryIDs,
		HomeURL:          c.WebhookURL.Get(),
		HourlyRate:       c.HourlyRateCredits.Get(),
	}
}
