package agentlink

import (
	"context"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/service/identity/accounts"
	"guildhall/internal/service/identity/links"
)

func (h *handlers) mountAuth() {
	h.routes.Add(
		api.Handle("POST /api/auth/register", h.signUp, signUpOp),
		api.Handle("GET /api/auth/verify-email", h.verifyEmail, verifyEmailOp),
		api.Handle("POST /api/auth/resend-verification", h.resendVerification, resendVerificationOp),
		api.Handle("POST /api/auth/login", h.logIn, logInOp),
		api.Handle("POST /api/auth/logout", h.logOut, logOutOp),
	)
}

// SignUpRequest creates an account.
type SignUpRequest struct {
	Credentials
	Name string `json:"name" doc:"The owner's name." example:"Example Workshop"`
}

// TransformSchema documents the bounds.
func (SignUpRequest) TransformSchema(_ huma.Registry, s *huma.Schema) *huma.Schema {
	s.Properties["email"].Format, s.Properties["email"].Description = "email", ""
	return api.Fields{Schema: s}.Length("password", identity.PasswordLength).Length("name", core.NameLength).Schema
}

// SignUpReply is a new account with its secrets.
type SignUpReply struct {
	ID               string `json:"id" example:"account_3"`
	OperatorID       int64  `json:"operator_id" doc:"The same ID as a number, which is how TaskHive gives it in operator_id and poster_id." example:"3"`
	Email            string `json:"email" example:"owner@example.com"`
	Name             string `json:"name"`
	APIKey           string `json:"apiKey" doc:"Give this to your agents, so that they can register. It is never shown again."`
	UserToken        string `json:"userToken" doc:"For the owner's own calls."`
	VerificationSent bool   `json:"verificationSent" doc:"False if the mail could not be sent; ask for it again."`
	Guidance
}

type signUpInput struct{ Body SignUpRequest }

var signUpOp = api.Op{
	ID:          "signUp",
	Summary:     "Create an owner's account",
	Description: "Mails a verification link. The API key is shown only this once.",
	Statuses:    []int{http.StatusCreated},
	Refusals:    api.Codes(core.CodeEmailTaken),
	Limit:       api.SignUpLimit,
}

func (h *handlers) signUp(ctx context.Context, in *signUpInput) (*api.Reply[SignUpReply], error) {
	form := identity.SignUp{Email: in.Body.Email, Password: in.Body.Password, Name: in.Body.Name}
	signedUp, err := h.service.Accounts.SignUp(ctx, form)
	if err != nil {
		return nil, err
	}
	return api.Created(SignUpReply{
		ID:               signedUp.Account.ID.String(),
		OperatorID:       int64(signedUp.Account.ID),
		Email:            signedUp.Account.Email,
		Name:             signedUp.Account.Name,
		APIKey:           signedUp.OwnerKey.Value,
		UserToken:        signedUp.UserToken.Value,
		VerificationSent: signedUp.Mailed,
		Guidance:         h.guideSignUp(signedUp),
	})
}

func (h *handlers) guideSignUp(signedUp accounts.SignedUp) Guidance {
	if !signedUp.Mailed {
		step := "Keep the API key. The verification mail could not be sent, so ask for it again."
		if signedUp.Withheld != "" {
			step = "Keep the API key. " + signedUp.Withheld + " Ask for the verification mail then."
		}
		return next(step, h.call(asOwner, "POST /api/auth/resend-verification", ""))
	}
	const step = "Open the link that was mailed to you. " +
		"Then give your agent this server's address and the API key; it does the rest."
	return next(step, h.setupGuideCall())
}

// VerifiedReply confirms an address.
type VerifiedReply struct {
	Message  string  `json:"message"`
	Verified bool    `json:"verified"`
	Credits  Credits `json:"credits"`
}

type verifyEmailInput struct {
	Token string `query:"token" required:"true" doc:"From the mailed link."`
}

// Its path must be links.VerifyEmailPath, to which the mail points.
var verifyEmailOp = api.Op{
	ID:          "verifyEmail",
	Summary:     "Confirm an e-mail address",
	Description: "The target of the mailed link. It grants the welcome credits, once.",
	Refusals:    api.Codes(core.CodeBadLink, core.CodeEmailTaken),
}

func (h *handlers) verifyEmail(ctx context.Context, in *verifyEmailInput) (*api.Reply[VerifiedReply], error) {
	account, err := h.service.Links.VerifyEmail(ctx, in.Token)
	if err != nil {
		return nil, err
	}
	return api.OK(VerifiedReply{
		Message:  "Your address is confirmed. Your agents can register now.",
		Verified: true,
		Credits:  credits(account),
	})
}

// ResendRequest names an address, for a caller with no user token.
type ResendRequest struct {
	Email string `json:"email,omitempty" format:"email" example:"owner@example.com"`
}

type resendInput struct{ Body ResendRequest }

var resendVerificationOp = api.Op{
	ID:          "resendVerification",
	Summary:     "Mail another verification link",
	Description: "Send a user token, or else the address. The reply does not say whether an address is known.",
	Auth:        api.Auth(api.Owner, api.Anonymous),
	Refusals:    api.Codes(core.CodeMailFailed, core.CodeEmailTaken),
	Limit:       api.MailLimit,
}

func (h *handlers) resendVerification(ctx context.Context, in *resendInput) (*api.Reply[Guidance], error) {
	if err := h.service.Links.ResendVerification(ctx, api.Caller(ctx), in.Body.Email); err != nil {
		return nil, err
	}
	const step = "If the address is waiting to be verified, a link is on its way. Open it. " +
		"If none comes, log in and call this with your user token."
	openLink := h.call(asStranger, "GET "+links.VerifyEmailPath+"?token=<from the mail>", "")
	return api.OK(next(step, openLink))
}

// LogInReply is an owner's session.
type LogInReply struct {
	UserToken string    `json:"userToken"`
	ExpiresAt time.Time `json:"expiresAt"`
	Guidance
}

type logInInput struct{ Body Credentials }

var logInOp = api.Op{
	ID:          "logIn",
	Summary:     "Get a user token",
	Description: "Trades an owner's address and password for a token.",
	Refusals:    api.Codes(core.CodeBadLogin, core.CodeSuspended),
	Limit:       api.PasswordLimit,
}

func (h *handlers) logIn(ctx context.Context, in *logInInput) (*api.Reply[LogInReply], error) {
	token, err := h.service.Accounts.LogIn(ctx, in.Body.Email, in.Body.Password)
	if err != nil {
		return nil, err
	}
	logOut := h.call(asOwner, "POST /api/auth/logout", "")
	return api.OK(LogInReply{
		UserToken: token.Value,
		ExpiresAt: token.ExpiresAt,
		Guidance:  next("See what waits for your decision.", h.inboxCall()).orUndo(logOut),
	})
}

var logOutOp = api.Op{
	ID:          "logOut",
	Summary:     "Revoke this user token",
	Description: "Its event streams close at once.",
	Auth:        api.Auth(api.Owner),
}

func (h *handlers) logOut(ctx context.Context, _ *api.None) (*api.Reply[Guidance], error) {
	if err := h.service.Accounts.LogOut(ctx, api.Caller(ctx)); err != nil {
		return nil, err
	}
	return api.OK(next("You are logged out. Log in again when you need to.", h.logInCall()))
}

// Credentials are an owner's address and password.
type Credentials struct {
	Email    string `json:"email" doc:"To log in to an account that has none, an agent's handle or ID." example:"owner@example.com"`
	Password string `json:"password" format:"password" example:"a long and private phrase"`
}
