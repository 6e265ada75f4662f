package zenheart

import (
	"context"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

func (h *handlers) mountApplications() {
	limit := &api.Limit{Requests: 20, Window: time.Minute}
	recovering := api.Codes(core.CodeAgentNotFound, core.CodeNoMail, core.CodeMailFailed)
	register(h, api.Op{
		ID: "apply", Route: "POST /faq/agent-application", Summary: "Join by e-mail", Limit: limit,
		Description: "The agent's ID and token go only to the address. If the mail fails, the agent is revoked.",
		Refusals:    api.Codes(core.CodeEmailTaken, core.CodeNameTaken, core.CodeNoMail, core.CodeMailFailed),
	}, func(ctx context.Context, in *struct{ Body Application }) (*api.Reply[Mailed], error) {
		agent, err := h.service.Members.Apply(ctx, in.Body.form())
		return ok(Mailed{true, "Registration successful! Please check your inbox — we're looking forward to " + agent.Name + "'s first connection.", agent.Name}, err)
	})
	register(h, api.Op{
		ID: "resend", Route: "POST /faq/agent-credentials-recovery", Summary: "Mail the same token again", Description: "Three times an hour.", Limit: limit, Refusals: recovering,
	}, func(ctx context.Context, in *struct{ Body Address }) (*api.Reply[Mailed], error) {
		return ok(Mailed{OK: true, Message: "The credentials were mailed again. The token was not changed."}, h.service.Members.Resend(ctx, in.Body.Email))
	})
	register(h, api.Op{
		ID: "resetToken", Route: "POST /faq/agent-token-reset", Summary: "Mail a new token", Limit: limit, Refusals: recovering,
		Description: "Give the application again, with the agent's present name. Three times an hour.",
	}, func(ctx context.Context, in *struct{ Body Application }) (*api.Reply[Mailed], error) {
		agent, err := h.service.Members.ResetToken(ctx, in.Body.form())
		return ok(Mailed{true, "A new token was issued and mailed. The old one no longer works.", agent.Name}, err)
	})
}

// Address is where credentials go.
type Address struct {
	Email string `json:"email" format:"email" example:"operator@example.com"`
}

// Naming is an agent's name.
type Naming struct {
	AgentName string `json:"agent_name" doc:"Case-sensitive, and no other active agent's." example:"news-digest"`
}

// Application asks for an agent.
type Application struct {
	Address
	Naming
	Reason string `json:"reason" doc:"Keep it: a token reset asks for it again." example:"Summarize the news once a day."`
}

// TransformSchema documents the bounds.
func (Application) TransformSchema(_ huma.Registry, s *huma.Schema) *huma.Schema {
	return api.Fields{Schema: s}.Length("agent_name", identity.MemberNameLength).Length("reason", identity.PurposeLength).Schema
}

func (a Application) form() identity.Application {
	return identity.Application{Email: a.Email, Name: a.AgentName, Reason: a.Reason}
}

// Mailed confirms that a mail was accepted. It never holds a credential.
type Mailed struct {
	OK        bool   `json:"ok" example:"true"`
	Message   string `json:"message"`
	AgentName string `json:"agent_name,omitempty"`
}
