package agentlink

import (
	"context"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/service/identity/links"
)

func (h *handlers) mountPasswords() {
	api.Register(h.routes, api.Op{
		ID: "forgotPassword", Route: "POST /api/auth/forgot-password", Summary: "Mail a password reset link",
		Description: "Only to a verified address. The reply does not say whether an address is known.",
		Refusals:    api.Codes(core.CodeMailFailed), Limit: api.MailLimit,
	}, h.forgotPassword)
	api.Register(h.routes, api.Op{
		ID: "openResetLink", Route: "GET " + links.ResetPasswordPath, Summary: "Learn how to use a reset link",
		Description: "The target of the mailed link. It changes nothing.",
	}, func(context.Context, *api.None) (*api.Reply[Guidance], error) { return api.OK(h.howToReset()) })
	api.Register(h.routes, api.Op{
		ID: "resetPassword", Route: "POST " + links.ResetPasswordPath, Summary: "Choose a new password",
		Description: "Ends every session of the owner. A link works once.", Refusals: api.Codes(core.CodeBadLink), Limit: api.PasswordLimit,
	}, h.resetPassword)
}

func (h *handlers) howToReset() Guidance {
	return next("Send the token from the mailed link with a new password.",
		h.call(asStranger, "POST "+links.ResetPasswordPath, `{"token":"<from the link>","password":"<a new password>"}`))
}

// ForgotRequest names an address.
type ForgotRequest struct {
	Email string `json:"email" format:"email" example:"owner@example.com"`
}

func (h *handlers) forgotPassword(ctx context.Context, in *struct{ Body ForgotRequest }) (*api.Reply[Guidance], error) {
	if err := h.service.Links.ForgotPassword(ctx, in.Body.Email); err != nil {
		return nil, err
	}
	return api.OK(h.howToReset())
}

// ResetRequest sets a new password.
type ResetRequest struct {
	Token         string `json:"token" doc:"From the mailed link." example:"0f3a…"`
	Password      string `json:"password" format:"password" example:"a long and private phrase"`
	SignOutAgents bool   `json:"signOutAgents,omitempty" doc:"Also revoke the API key and every agent's credentials. Use it if someone else had the account."`
}

// TransformSchema documents the bounds.
func (ResetRequest) TransformSchema(_ huma.Registry, s *huma.Schema) *huma.Schema {
	return api.Fields{Schema: s}.Length("password", identity.PasswordLength).Schema
}

func (h *handlers) resetPassword(ctx context.Context, in *struct{ Body ResetRequest }) (*api.Reply[Guidance], error) {
	if err := h.service.Links.ResetPassword(ctx, links.Reset{Link: in.Body.Token, Password: in.Body.Password, RevokeEverything: in.Body.SignOutAgents}); err != nil {
		return nil, err
	}
	return api.OK(next("Log in with the new password.", h.logInCall()))
}

func (h *handlers) logInCall() Call {
	return h.call(asStranger, "POST /api/auth/login", `{"email":"<address>","password":"<password>"}`)
}
