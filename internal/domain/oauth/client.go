package oauth

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"guildhall/internal/domain/core"
)

// The only flows that there are.
const (
	GrantCode    = "authorization_code"
	GrantRefresh = "refresh_token"
	ResponseCode = "code"
)

const (
	// MaxIdleClients caps the clients that have no connection. A stranger can make those, so the oldest make room.
	MaxIdleClients = 10_000
	// ClientLifetime is how long such a client is kept after it was registered or fetched.
	ClientLifetime = 90 * 24 * time.Hour

	mostRedirects = 10
)

// Client is an app that may ask to connect. None has a secret, and its name is only its own word.
type Client struct {
	ID        string
	Name      string
	Redirects []Redirect
	// SeenAt is when it last registered, or its document was fetched.
	SeenAt time.Time
}

// Metadata is what a client says of itself, when it registers or in its document. The rest is ignored.
type Metadata struct {
	Name          string   `json:"client_name,omitempty"`
	RedirectURIs  []string `json:"redirect_uris,omitempty"`
	GrantTypes    []string `json:"grant_types,omitempty"`
	ResponseTypes []string `json:"response_types,omitempty"`
}

// NewClient checks metadata. It drops the redirects that cannot be used, since hosts list those of all their
// editions together.
func NewClient(about Metadata, now time.Time) (Client, error) {
	client := Client{SeenAt: now}
	for _, uri := range about.RedirectURIs {
		if redirect := Redirect(strings.TrimSpace(uri)); redirect.usable() {
			client.Redirects = append(client.Redirects, redirect)
		}
	}
	if len(client.Redirects) == 0 || len(client.Redirects) > mostRedirects {
		return Client{}, core.Refuse(CodeInvalidRedirect, "redirect_uris must have 1 to %d addresses that are https, "+
			"or http on 127.0.0.1, [::1] or localhost, each of at most %d ASCII characters and with no fragment",
			mostRedirects, longestRedirect)
	}
	var check core.Check
	client.Name = check.Line("client_name", about.Name, core.Bounds{Max: core.NameLength.Max})
	client.Name = cmp.Or(client.Name, "Unnamed app")
	if len(about.GrantTypes) > 0 && !slices.Contains(about.GrantTypes, GrantCode) {
		check.Fail("grant_types", "must include %s", GrantCode)
	}
	if len(about.ResponseTypes) > 0 && !slices.Contains(about.ResponseTypes, ResponseCode) {
		check.Fail("response_types", "must include %s", ResponseCode)
	}
	if err := check.Err(); err != nil {
		return Client{}, core.Refuse(CodeInvalidMetadata, "%s", err)
	}
	return client, nil
}

// Redirect returns the address that a request names, if it is the client's. One that has only one may leave it out.
func (c Client) Redirect(named string) (Redirect, error) {
	if named == "" && len(c.Redirects) == 1 {
		return c.Redirects[0], nil
	}
	if redirect := Redirect(named); redirect.usable() && slices.ContainsFunc(c.Redirects, redirect.matches) {
		return redirect, nil
	}
	return "", core.Refuse(CodeInvalidRedirect, "The redirect_uri is not one that this app registered")
}
