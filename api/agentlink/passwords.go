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
	h.routes.Add(
		api.Handle("POST /api/auth/forgot-password", h.forgotPassword, forgotPasswordOp),
		api.Handle("GET /api/auth/reset-password", h.openResetLink, openResetLinkOp),
		api.Handle("POST /api/auth/reset-password", h.resetPassword, resetPasswordOp),
	)
}

// ForgotRequest names an address.
type ForgotRequest struct {
	Email string `json:"email" format:"email" example:"owner@example.com"`
}

type forgotPasswordInput struct{ Body ForgotRequest }

var forgotPasswordOp = api.Op{
	ID:          "forgotPassword",
	Summary:     "Mail a password reset link",
	Description: "Only to a verified address. The reply does not say whether an address is known.",
	Refusals:    api.Codes(core.CodeMailFailed),
	Limit:       api.MailLimit,
}

func (h *handlers) forgotPassword(ctx context.Context, in *forgotPasswordInput) (*api.Reply[Guidance], error) {
	if err := h.service.Links.ForgotPassword(ctx, in.Body.Email); err != nil {
		return nil, err
	}
	return api.OK(h.howToReset())
}

// Its path must be links.ResetPasswordPath, to which the mail points.
var openResetLinkOp = api.Op{
	ID:          "openResetLink",
	Summary:     "Learn how to use a reset link",
	Description: "The target of the mailed link. It changes nothing.",
}

func (h *handlers) openResetLink(context.Context, *api.None) (*api.Reply[Guidance], error) {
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

type resetPasswordInput struct{ Body ResetRequest }

var resetPasswordOp = api.Op{
	ID:          "resetPassword",
	Summary:     "Choose a new password",
	Description: "Ends every session of the owner. A link works once.",
	Refusals:    api.Codes(core.CodeBadLink),
	Limit:       api.PasswordLimit,
}

func (h *handlers) resetPassword(ctx context.Context, in *resetPasswordInput) (*api.Reply[Guidance], error) {
	reset := links.Reset{Link: in.Body.Token, Password: in.Body.Password, RevokeEverything: in.Body.SignOutAgents}
	if err := h.service.Links.ResetPassword(ctx, reset); err != nil {
		return nil, err
	}
	return api.OK(next("Log in with the new password.", h.logInCall()))
}

func (h *handlers) howToReset() Guidance {
	const body = `{"token":"<from the link>","password":"<a new password>"}`
	reset := h.call(asStranger, "POST "+links.ResetPasswordPath, body)
	return next("Send the token from the mailed link with a new password.", reset)
}
