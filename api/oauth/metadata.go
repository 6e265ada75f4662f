package oauth

import (
	"net/http"
	"strings"

	"github.com/modelcontextprotocol/go-sdk/oauthex"

	"guildhall/internal/domain/oauth"
)

const (
	serverMetadataPath = "/.well-known/oauth-authorization-server"
	openIDMetadataPath = "/.well-known/openid-configuration"
	keysPath           = "/oauth/keys"

	noClientSecret = "none"
)

var (
	grantTypes    = []string{oauth.GrantCode, oauth.GrantRefresh}
	responseTypes = []string{oauth.ResponseCode}
)

// serverMetadata is RFC 8414's. The SDK's type always writes a jwks_uri, and an empty one is no URL.
type serverMetadata struct {
	Issuer                string   `json:"issuer"`
	AuthorizationEndpoint string   `json:"authorization_endpoint"`
	TokenEndpoint         string   `json:"token_endpoint"`
	RegistrationEndpoint  string   `json:"registration_endpoint"`
	RevocationEndpoint    string   `json:"revocation_endpoint"`
	Scopes                []string `json:"scopes_supported"`
	ResponseTypes         []string `json:"response_types_supported"`
	ResponseModes         []string `json:"response_modes_supported"`
	GrantTypes            []string `json:"grant_types_supported"`
	ChallengeMethods      []string `json:"code_challenge_methods_supported"`
	TokenAuthMethods      []string `json:"token_endpoint_auth_methods_supported"`
	RevocationAuthMethods []string `json:"revocation_endpoint_auth_methods_supported"`
	ReadsDocuments        bool     `json:"client_id_metadata_document_supported"`
	NamesIssuer           bool     `json:"authorization_response_iss_parameter_supported"`
}

// openIDMetadata adds what clients demand of a document at OpenID's address. No ID token is ever signed.
type openIDMetadata struct {
	serverMetadata
	Keys              string   `json:"jwks_uri"`
	SubjectTypes      []string `json:"subject_types_supported"`
	SigningAlgorithms []string `json:"id_token_signing_alg_values_supported"`
}

type noKeys struct {
	Keys [0]struct{} `json:"keys"`
}

func (h *handlers) mountMetadata() {
	scopes := strings.Fields(oauth.ScopeText(oauth.Scopes))
	resource := func(w http.ResponseWriter, r *http.Request) error {
		reply(w, http.StatusOK, oauthex.ProtectedResourceMetadata{
			Resource: h.site.As(r.Host).Resource(), ResourceName: "Guildhall",
			AuthorizationServers: []string{string(h.site)},
			ScopesSupported:      scopes, BearerMethodsSupported: []string{"header"},
		})
		return nil
	}
	server := serverMetadata{
		Issuer:                string(h.site),
		AuthorizationEndpoint: h.site.At(oauth.AuthorizePath),
		TokenEndpoint:         h.site.At(tokenPath),
		RegistrationEndpoint:  h.site.At(registerPath),
		RevocationEndpoint:    h.site.At(revokePath),
		Scopes:                scopes,
		ResponseTypes:         responseTypes,
		ResponseModes:         []string{"query"},
		GrantTypes:            grantTypes,
		ChallengeMethods:      []string{oauth.ChallengeMethod},
		TokenAuthMethods:      []string{noClientSecret},
		RevocationAuthMethods: []string{noClientSecret},
		ReadsDocuments:        h.connections.ReadsDocuments(),
		NamesIssuer:           true,
	}
	h.route(http.MethodGet, oauth.ResourceMetadataPath, resource)
	h.route(http.MethodGet, oauth.ResourceMetadataPath+oauth.ResourcePath, resource)
	publish(h, serverMetadataPath, server)

	prefix := h.admission.PathPrefix()
	if prefix == "" {
		return
	}
	// The RFCs put the public URL's path after the well-known one, where a proxy may not lead here.
	h.route(http.MethodGet, oauth.ResourceMetadataPath+prefix+oauth.ResourcePath, resource)
	publish(h, serverMetadataPath+prefix, server)
	// The only address under that path which an MCP client tries is OpenID's.
	publish(h, openIDMetadataPath, openIDMetadata{server, h.site.At(keysPath), []string{"public"}, []string{}})
	publish(h, keysPath, noKeys{})
}

func publish[T any](h *handlers, path string, document T) {
	h.route(http.MethodGet, path, func(w http.ResponseWriter, _ *http.Request) error {
		reply(w, http.StatusOK, document)
		return nil
	})
}
