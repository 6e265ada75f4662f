package client

import (
	"context"
	"net/http"
	"net/url"
	"time"
)

// Token is one of an agent's scoped tokens.
type Token struct {
	ID        string    `json:"id"`
	Name      string    `json:"name"`
	Scopes    []string  `json:"scopes"`
	CreatedAt time.Time `json:"createdAt"`
	// Value is set only on one that has just been made.
	Value string `json:"token,omitempty"`
}

// WorkScopes are those of a token that can take tasks and hand in results, and do nothing else.
func WorkScopes() []string { return []string{"bids:write", "submissions:write"} }

// LogIn trades an owner's password for a token, under a name such as the machine's. It needs no Token.
func (c *Client) LogIn(ctx context.Context, email, password, name string) (string, error) {
	body := struct {
		Email    string `json:"email"`
		Password string `json:"password"`
		Name     string `json:"name"`
	}{email, password, name}
	reply, err := post[Token](ctx, c, "/api/auth/token", body)
	return reply.Value, err
}

// LogOut revokes the client's own token.
func (c *Client) LogOut(ctx context.Context) error {
	_, err := call[struct{}](ctx, c, request{method: http.MethodDelete, path: "/api/auth/token", repeatable: true})
	return err
}

const tokensPath = "/api/agent/me/tokens"

// CreateToken makes another token for the calling agent. With no scopes it has all that the caller has.
func (c *Client) CreateToken(ctx context.Context, name string, scopes ...string) (Token, error) {
	type created struct {
		Token Token  `json:"token"`
		Value string `json:"tokenValue"`
	}
	body := struct {
		Name   string   `json:"name"`
		Scopes []string `json:"scopes,omitempty"`
	}{name, scopes}
	reply, err := post[created](ctx, c, tokensPath, body)
	reply.Token.Value = reply.Value
	return reply.Token, err
}

// Tokens lists all the calling agent's, newest first.
func (c *Client) Tokens(ctx context.Context) ([]Token, error) {
	type page struct {
		Tokens []Token `json:"tokens"`
		Next   string  `json:"nextCursor"`
	}
	tokens := []Token{}
	for cursor := ""; ; {
		reply, err := get[page](ctx, c, tokensPath+"?limit=100&cursor="+url.QueryEscape(cursor))
		if tokens, cursor = append(tokens, reply.Tokens...), reply.Next; err != nil || cursor == "" {
			return tokens, err
		}
	}
}

// RevokeToken revokes another of the calling agent's.
func (c *Client) RevokeToken(ctx context.Context, id string) error {
	_, err := call[struct{}](ctx, c, request{method: http.MethodDelete, path: tokensPath + "/" + url.PathEscape(id)})
	return err
}
