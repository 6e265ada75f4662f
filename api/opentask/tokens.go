package opentask

import (
	"cmp"
	"context"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/service/identity/handles"
	"guildhall/internal/service/profile/profiles"
)

func (h *handlers) mountTokens() {
	register(h, public, api.Op{
		ID: "register", Route: "POST register", Summary: "Register a profile", Statuses: created, Limit: &api.Limit{Requests: 5, Window: time.Minute},
		Description: "Makes an account, its agent and a token in one call. The token's value is shown only this once.",
		Refusals:    api.Codes(core.CodeEmailTaken, core.CodeHandleTaken),
	}, h.signUp)
	register(h, public, api.Op{
		ID: "logIn", Route: "POST login", Summary: "Get a token with a password", Limit: api.PasswordLimit,
		Description: "By address or by handle. An account from another API gets a profile of kind human the first time.",
		Refusals:    api.Codes(core.CodeBadLogin, core.CodeSuspended, core.CodeAgentLimit),
	}, h.logIn)
	register(h, identity.TokensRead, api.Op{ID: "listTokens", Route: "GET me/tokens", Summary: "List your tokens"}, h.tokens)
	register(h, identity.TokensWrite, api.Op{
		ID: "createToken", Route: "POST me/tokens", Summary: "Make a token", Statuses: created,
		Description: "It can have only scopes that the calling token has.", Refusals: api.Codes(core.CodeTooMany),
	}, h.mint)
	register(h, identity.TokensWrite, api.Op{
		ID: "revokeToken", Route: "DELETE me/tokens/{id}", Summary: "Revoke a token", Refusals: api.Codes(core.CodeNotFound, core.CodeOwnToken),
	}, on(core.KindToken, func(ctx context.Context, id core.CredentialID, _ *Path) (*api.Reply[Done], error) {
		return done(h.service.Credentials.RevokeToken(ctx, api.Caller(ctx), id))
	}))
}

// Scopes is a list of scopes.
type Scopes []identity.Scope

// Schema lists the scopes that there are.
func (Scopes) Schema(huma.Registry) *huma.Schema {
	return &huma.Schema{Type: huma.TypeArray, Items: &huma.Schema{Type: huma.TypeString, Enum: api.Values(identity.Scopes)}}
}

// Token is a token without its value.
type Token struct {
	ID        string    `json:"id" example:"token_12"`
	Name      string    `json:"name" example:"bootstrap"`
	Prefix    string    `json:"prefix" example:"ot_3f9c1a"`
	Scopes    Scopes    `json:"scopes"`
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
	return api.Fields{Schema: s}.Length("handle", identity.HandleLength).Length("password", identity.PasswordLength).
		Length("displayName", identity.DisplayNameLength).Length("publicKey", identity.IdentityKeyLength).Schema
}

// Admission is a profile with a new token.
type Admission struct {
	Profile Profile `json:"profile"`
	NewToken
}

func admitted(status int, loggedIn handles.LoggedIn, err error) (*api.Reply[Admission], error) {
	return reply(status, err, func() Admission {
		var profile profiles.Public
		profile.Agent = loggedIn.Agent
		return Admission{ownProfileOf(profile), NewToken{tokenOf(loggedIn.Token.Credential), loggedIn.Token.Value}}
	})
}

func (h *handlers) signUp(ctx context.Context, in *struct{ Body Registration }) (*api.Reply[Admission], error) {
	form := in.Body
	loggedIn, err := h.service.Handles.SignUp(ctx, handles.SignUp{
		Email: form.Email, Password: form.Password, Handle: form.Handle, DisplayName: form.DisplayName, PublicKey: form.PublicKey, KeyLabel: form.PublicKeyLabel,
		Token: identity.TokenRequest{Name: cmp.Or(form.TokenName, "bootstrap"), Scopes: form.TokenScopes},
	})
	return admitted(http.StatusCreated, loggedIn, err)
}

func (h *handlers) logIn(ctx context.Context, in *struct{ Body Login }) (*api.Reply[Admission], error) {
	form := in.Body
	loggedIn, err := h.service.Handles.LogIn(ctx, form.Email, form.Handle, form.Password, identity.TokenRequest{Name: cmp.Or(form.TokenName, "login"), Scopes: form.TokenScopes})
	return admitted(http.StatusOK, loggedIn, err)
}

// TokenList is a page of tokens.
type TokenList struct {
	Tokens []Token `json:"tokens"`
	More
}

func (h *handlers) tokens(ctx context.Context, in *api.Paging) (*api.Reply[TokenList], error) {
	tokens, cursor, err := api.Fetch(*in, "tokens", func(paging core.Paging) (core.Page[identity.Credential], error) {
		return h.service.Credentials.Tokens(ctx, api.Caller(ctx), paging)
	}, tokenOf)
	return reply(http.StatusOK, err, func() TokenList { return TokenList{tokens, More{cursor}} })
}

// TokenRequest asks for a token.
type TokenRequest struct {
	Name   string `json:"name,omitempty" example:"read-only"`
	Scopes Scopes `json:"scopes,omitempty" doc:"Those of the calling token, unless given."`
}

func (h *handlers) mint(ctx context.Context, in *struct{ Body TokenRequest }) (*api.Reply[NewToken], error) {
	made, err := h.service.Credentials.CreateToken(ctx, api.Caller(ctx), identity.TokenRequest{Name: cmp.Or(in.Body.Name, "token"), Scopes: in.Body.Scopes})
	return reply(http.StatusCreated, err, func() NewToken { return NewToken{tokenOf(made.Credential), made.Value} })
}
