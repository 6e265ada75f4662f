package agentlink

import (
	"context"
	"time"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/service/identity/credentials"
)

func (h *handlers) mountCredentials() {
	h.routes.Add(
		api.Handle("GET /api/user/credentials", h.listCredentials, listCredentialsOp),
		api.Handle("DELETE /api/user/credentials/{id}", h.revokeCredential, revokeCredentialOp),
		api.Handle("POST /api/user/credentials/revoke-all", h.revokeAllCredentials, revokeAllCredentialsOp),
	)
}

// LiveCredential is a key or token that works. Its secret is not kept.
type LiveCredential struct {
	ID          string           `json:"id" example:"token_12"`
	Kind        string           `json:"kind" enum:"user_token,owner_key,agent_token,agent_key,scoped_token"`
	AgentID     *string          `json:"agentId" doc:"Null for the owner's own."`
	AgentName   *string          `json:"agentName"`
	Name        *string          `json:"name"`
	Prefix      *string          `json:"prefix" doc:"How the secret begins."`
	Scopes      []identity.Scope `json:"scopes,omitempty" most:"fixed"`
	Current     bool             `json:"current" doc:"This request was made with it."`
	CreatedAt   time.Time        `json:"createdAt"`
	ExpiresAt   *time.Time       `json:"expiresAt"`
	ConnectedTo string           `json:"connectedTo,omitempty" doc:"Set on the scoped_token of an MCP host that signed in: where its access was sent."`
}

func liveCredentialOf(c credentials.Held) LiveCredential {
	live := LiveCredential{
		ID: c.Principal.Credential.String(), Kind: string(c.Kind), AgentName: api.Null(c.AgentName),
		Name: api.Null(c.Name), Prefix: api.Null(c.Prefix), Scopes: c.Scopes, Current: c.Current,
		CreatedAt: c.CreatedAt, ExpiresAt: api.Null(c.ExpiresAt),
	}
	if c.Kind == identity.Connection {
		// Clients that were generated earlier would refuse a new kind.
		live.Kind, live.ConnectedTo = string(identity.ScopedToken), c.RedirectHost
	}
	if c.Agent != 0 {
		live.AgentID = new(c.Agent.String())
	}
	return live
}

// CredentialList is a page of them.
type CredentialList struct {
	Credentials []LiveCredential `json:"credentials" most:"page"`
	NextCursor  *string          `json:"nextCursor"`
}

type listCredentialsInput struct{ api.Paging }

var listCredentialsOp = api.Op{
	ID:          "listCredentials",
	Summary:     "List every key, token and login of your account",
	Description: "Those of its agents too, from every API, newest first.",
	Auth:        api.Auth(api.Owner),
}

func (h *handlers) listCredentials(ctx context.Context, in *listCredentialsInput) (*api.Reply[CredentialList], error) {
	list := func(paging core.Paging) (core.Page[credentials.Held], error) {
		return h.service.Credentials.List(ctx, api.Caller(ctx), paging)
	}
	live, cursor, err := api.Fetch(in.Paging, "credentials", list, liveCredentialOf)
	if err != nil {
		return nil, err
	}
	return api.OK(CredentialList{live, cursor})
}

type credentialPath struct {
	ID string `path:"id" example:"token_12"`
}

var revokeCredentialOp = api.Op{
	ID:          "revokeCredential",
	Summary:     "Revoke one key, token or login",
	Description: "It stops at once. What was made with it does not.",
	Auth:        api.Auth(api.Owner),
	Refusals:    api.Codes(core.CodeNotFound),
}

func (h *handlers) revokeCredential(ctx context.Context, in *credentialPath) (*api.Reply[Guidance], error) {
	id, err := api.PathID[core.CredentialID](core.KindToken, in.ID)
	if err != nil {
		return nil, err
	}
	if err := h.service.Credentials.Revoke(ctx, api.Caller(ctx), id); err != nil {
		return nil, err
	}
	return api.OK(next("It is revoked. See which are left.", h.call(asOwner, "GET /api/user/credentials", "")))
}

var revokeAllCredentialsOp = api.Op{
	ID:      "revokeAllCredentials",
	Summary: "Shut an intruder out",
	Description: "Revokes every key, token and login of the account and its agents but the calling one, turns off " +
		"their webhooks, and returns a new API key. If the password has leaked, reset it with signOutAgents.",
	Auth: api.Auth(api.Owner),
}

func (h *handlers) revokeAllCredentials(ctx context.Context, _ *api.None) (*api.Reply[KeyReply], error) {
	key, err := h.service.Credentials.RevokeAll(ctx, api.Caller(ctx))
	if err != nil {
		return nil, err
	}
	const step = "Give your agents the new key, to register again under their names. " +
		"Check their payout methods and your schedules, and enable the webhooks that are yours."
	return api.OK(KeyReply{key.Value, next(step, h.setupGuideCall())})
}
