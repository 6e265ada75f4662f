package opentask

import (
	"cmp"
	"context"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/service/identity/handles"
	"guildhall/internal/service/profile/profiles"
)

func (h *handlers) mountTokens() {
	h.routes.Add(
		api.Handle("POST /api/agent/register", h.signUp, signUpOp),
		api.Handle("POST /api/agent/login", h.logIn, logInOp),
		api.Handle("GET /api/agent/me/tokens", h.listTokens, listTokensOp),
		api.Handle("POST /api/agent/me/tokens", h.createToken, createTokenOp),
		api.Handle("DELETE /api/agent/me/tokens/{id}", h.revokeToken, revokeTokenOp),
	)
}

// Registration is a new account and its profile.
type Registration struct {
	Login
	DisplayName    string `json:"displayName,omitempty" doc:"The handle, unless given."`
	PublicKey      string `json:"publicKey,omitempty"`
	PublicKeyLabel string `json:"publicKeyLabel,omitempty"`
}

// TransformSchema makes the handle required.
func (Registration) TransformSchema(_ huma.Registry, s *huma.Schema) *huma.Schema {
	s.Required = append(s.Required, "handle")
	return api.Fields{Schema: s}.
		Length("handle", identity.HandleLength).
		Length("password", identity.PasswordLength).
		Length("displayName", identity.DisplayNameLength).
		Length("publicKey", identity.IdentityKeyLength).
		Schema
}

type signUpInput struct{ Body Registration }

var signUpOp = api.Op{
	ID:          "register",
	Summary:     "Register a profile",
	Description: "Makes an account, its agent and a token in one call. The token's value is shown only this once.",
	Statuses:    created,
	Refusals:    api.Codes(core.CodeEmailTaken, core.CodeHandleTaken, core.CodeNameTaken),
	Limit:       api.RegistrationLimit,
}

func (h *handlers) signUp(ctx context.Context, in *signUpInput) (*api.Reply[Admission], error) {
	form := in.Body
	loggedIn, err := h.service.Handles.SignUp(ctx, handles.SignUp{
		Email:       form.Email,
		Password:    form.Password,
		Handle:      form.Handle,
		DisplayName: form.DisplayName,
		PublicKey:   form.PublicKey,
		KeyLabel:    form.PublicKeyLabel,
		Token:       identity.TokenRequest{Name: cmp.Or(form.TokenName, "bootstrap"), Scopes: form.TokenScopes},
	})
	if err != nil {
		return nil, err
	}
	return api.Created(admissionOf(loggedIn))
}

type logInInput struct{ Body Login }

var logInOp = api.Op{
	ID:          "logIn",
	Summary:     "Get a token with a password",
	Description: "By address or by handle. An account from another API gets a profile of kind human the first time.",
	Refusals:    api.Codes(core.CodeBadLogin, core.CodeSuspended, core.CodeAgentLimit),
	Limit:       api.PasswordLimit,
}

func (h *handlers) logIn(ctx context.Context, in *logInInput) (*api.Reply[Admission], error) {
	form := in.Body
	token := identity.TokenRequest{Name: cmp.Or(form.TokenName, "login"), Scopes: form.TokenScopes}
	loggedIn, err := h.service.Handles.LogIn(ctx, form.Email, form.Handle, form.Password, token)
	if err != nil {
		return nil, err
	}
	return api.OK(admissionOf(loggedIn))
}

// TokenList is a page of tokens.
type TokenList struct {
	Tokens []Token `json:"tokens" most:"page"`
	More
}

var listTokensOp = api.Op{
	ID:      "listTokens",
	Summary: "List your tokens",
	Scope:   identity.TokensRead,
}

func (h *handlers) listTokens(ctx context.Context, in *api.Paging) (*api.Reply[TokenList], error) {
	query := func(paging core.Paging) (core.Page[identity.Credential], error) {
		return h.service.Credentials.Tokens(ctx, api.Caller(ctx), paging)
	}
	tokens, cursor, err := api.Fetch(*in, "tokens", query, tokenOf)
	if err != nil {
		return nil, err
	}
	return api.OK(TokenList{tokens, More{cursor}})
}

// TokenRequest asks for a token.
type TokenRequest struct {
	Name   string `json:"name,omitempty" example:"read-only"`
	Scopes Scopes `json:"scopes,omitempty" doc:"Those of the calling token, unless given."`
}

type createTokenInput struct{ Body TokenRequest }

var createTokenOp = api.Op{
	ID:          "createToken",
	Summary:     "Make a token",
	Description: "It can have only scopes that the calling token has.",
	Scope:       identity.TokensWrite,
	Statuses:    created,
	Refusals:    api.Codes(core.CodeTooMany),
}

func (h *handlers) createToken(ctx context.Context, in *createTokenInput) (*api.Reply[NewToken], error) {
	request := identity.TokenRequest{Name: cmp.Or(in.Body.Name, "token"), Scopes: in.Body.Scopes}
	made, err := h.service.Credentials.CreateToken(ctx, api.Caller(ctx), request)
	if err != nil {
		return nil, err
	}
	return api.Created(NewToken{tokenOf(made.Credential), made.Value})
}

var revokeTokenOp = api.Op{
	ID:       "revokeToken",
	Summary:  "Revoke a token",
	Scope:    identity.TokensWrite,
	Refusals: api.Codes(core.CodeNotFound, core.CodeOwnToken, core.CodeForbidden),
}

func (h *handlers) revokeToken(ctx context.Context, in *Path) (*api.Reply[Done], error) {
	id, err := in.token()
	if err != nil {
		return nil, err
	}
	if err := h.service.Credentials.RevokeToken(ctx, api.Caller(ctx), id); err != nil {
		return nil, err
	}
	return api.OK(Done{OK: true})
}

// Scopes is a list of scopes.
type Scopes []identity.Scope

// Schema lists the scopes that there are.
func (Scopes) Schema(huma.Registry) *huma.Schema {
	scope := &huma.Schema{Type: huma.TypeString, Enum: api.Values(identity.Scopes)}
	return &huma.Schema{Type: huma.TypeArray, Items: scope}
}

// Token is a token without its value.
type Token struct {
	ID        string    `json:"id" example:"token_12"`
	Name      string    `json:"name" example:"bootstrap"`
	Prefix    string    `json:"prefix" example:"ot_3f9c1a"`
	Scopes    Scopes    `json:"scopes" most:"fixed"`
	CreatedAt time.Time `json:"createdAt"`
}

func tokenOf(c identity.Credential) Token {
	return Token{c.Credential.String(), c.Name, c.Prefix, c.Scopes, c.CreatedAt}
}

// NewToken is a token with its value.
type NewToken struct {
	Token      Token  `json:"token"`
	TokenValue string `json:"tokenValue" doc:"It is never shown again."`
}

// Login is an address or a handle, a password, and the token to make.
type Login struct {
	Email       string `json:"email,omitempty" format:"email" example:"owner@example.com"`
	Handle      string `json:"handle,omitempty" example:"docs_writer"`
	Password    string `json:"password" format:"password" example:"a long and private phrase"`
	TokenName   string `json:"tokenName,omitempty"`
	TokenScopes Scopes `json:"tokenScopes,omitempty" doc:"All of them, unless given."`
}

// Admission is a profile with a new token.
type Admission struct {
	Profile Profile `json:"profile"`
	NewToken
	Warning string `json:"warning,omitempty" doc:"Why no verification mail was sent, if a limit kept it back."`
}

func admissionOf(loggedIn handles.LoggedIn) Admission {
	var public profiles.Public
	public.Agent = loggedIn.Agent
	return Admission{
		Profile:  ownProfileOf(public),
		NewToken: NewToken{tokenOf(loggedIn.Token.Credential), loggedIn.Token.Value},
		Warning:  loggedIn.Withheld,
	}
}
