package oauth

import (
	"encoding/json"
	"net/http"

	"github.com/modelcontextprotocol/go-sdk/oauthex"

	"guildhall/api"
	"guildhall/api/body"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/oauth"
)

// register answers with what was registered, which may be less than was asked for: no client gets a secret.
func (h *handlers) register(w http.ResponseWriter, r *http.Request) error {
	if err := h.admission.Count(w, r, registerLimit); err != nil {
		return err
	}
	normal, err := body.NormalizeAs[oauth.Metadata](h.admission.Body(r), r.Header.Get("Content-Type"))
	if err != nil {
		return core.Refuse(oauth.CodeInvalidMetadata, "%s", err)
	}
	var about oauth.Metadata
	if err := json.Unmarshal(normal, &about); err != nil {
		return err
	}
	client, err := h.connections.Register(r.Context(), about)
	if err != nil {
		return err
	}
	reply(w, http.StatusCreated, &oauthex.ClientRegistrationResponse{
		ClientID: client.ID,
		ClientRegistrationMetadata: oauthex.ClientRegistrationMetadata{
			ClientName:              client.Name,
			RedirectURIs:            api.Each(client.Redirects, func(uri oauth.Redirect) string { return string(uri) }),
			GrantTypes:              grantTypes,
			ResponseTypes:           responseTypes,
			TokenEndpointAuthMethod: noClientSecret,
		},
	})
	return nil
}
