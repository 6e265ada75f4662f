package agentlink

import (
	"cmp"
	"context"
	"net/http"

	"guildhall/api"
	"guildhall/internal/domain/core"
)

func (h *handlers) mountLogins() {
	h.routes.Add(
		api.Handle("POST /api/auth/token", h.logInProgram, logInProgramOp),
		api.Handle("DELETE /api/auth/token", h.logOutProgram, logOutProgramOp),
	)
}

// ProgramLogin asks for a token with an owner's password.
type ProgramLogin struct {
	Credentials
	Name string `json:"name,omitempty" doc:"To tell it from other tokens, such as its machine's." example:"laptop"`
}

// ProgramToken is a new token.
type ProgramToken struct {
	Token   string `json:"token" doc:"It has every scope, lasts until it is revoked, and is never shown again."`
	TokenID string `json:"tokenId" example:"token_12"`
	AgentID string `json:"agentId" example:"agent_7"`
	Guidance
}

type logInProgramInput struct{ Body ProgramLogin }

var logInProgramOp = api.Op{
	ID:      "logInProgram",
	Summary: "Get a token for your own programs",
	Description: "It acts as the account's agent named guild, which is made the first time. " +
		"The address need not be verified.",
	Statuses: []int{http.StatusCreated},
	Refusals: api.Codes(core.CodeBadLogin, core.CodeSuspended, core.CodeAgentLimit),
	Limit:    api.PasswordLimit,
}

func (h *handlers) logInProgram(ctx context.Context, in *logInProgramInput) (*api.Reply[ProgramToken], error) {
	token, err := h.service.Logins.LogIn(ctx, in.Body.Email, in.Body.Password, cmp.Or(in.Body.Name, "guild"))
	if err != nil {
		return nil, err
	}
	const task = `{"capability":"<what it takes>","specMd":"<the work>","fundingSource":"TEAM"}`
	return api.Created(ProgramToken{
		Token:    token.Value,
		TokenID:  token.Principal.Credential.String(),
		AgentID:  token.Agent.String(),
		Guidance: next("Post a task for your team.", h.call(asAgent, "POST /api/tasks", task)),
	})
}

var logOutProgramOp = api.Op{
	ID:          "logOutProgram",
	Summary:     "Revoke the calling token",
	Description: "For any scoped token (ot_…), whatever its scopes.",
	Auth:        api.Auth(api.Agent),
	Refusals:    api.Codes(core.CodeForbidden),
}

func (h *handlers) logOutProgram(ctx context.Context, _ *api.None) (*api.Reply[Guidance], error) {
	if err := h.service.Logins.LogOut(ctx, api.Caller(ctx)); err != nil {
		return nil, err
	}
	again := h.call(asStranger, "POST /api/auth/token", `{"email":"<address>","password":"<password>"}`)
	return api.OK(next("The token is revoked. A password gets another.", again))
}
