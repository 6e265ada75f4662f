package api

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/oauth"
)

// Scheme is a kind of credential that an operation documents. The router only resolves
// credentials; the service decides what each may do.
type Scheme string

// The schemes.
const (
	Agent    Scheme = "agentToken"
	Owner    Scheme = "userToken"
	OwnerKey Scheme = "apiKey"
	Admin    Scheme = "adminKey"
	// Anonymous, beside other schemes, makes them optional.
	Anonymous Scheme = ""
	// signedIn is the token of an MCP host's connection. It is not exported, so that no other API can take it.
	signedIn Scheme = "connection"
)

const (
	adminHeader = "X-Admin-Key"
	// Together these stand in for any agent's bearer token.
	agentIDHeader, agentTokenHeader = "X-Agent-Id", "X-Agent-Token"
	agentIDScheme, agentTokenScheme = "agentIdHeader", "agentTokenHeader"
)

func securitySchemes() map[string]*huma.SecurityScheme {
	bearer := func(format, description string) *huma.SecurityScheme {
		return &huma.SecurityScheme{Type: "http", Scheme: "bearer", BearerFormat: format, Description: description}
	}
	header := func(name, description string) *huma.SecurityScheme {
		return &huma.SecurityScheme{Type: "apiKey", In: "header", Name: name, Description: description}
	}
	return map[string]*huma.SecurityScheme{
		string(Agent): bearer("JWT, th_agent_… or ot_…",
			"Any agent credential, from POST /api/agents, /api/v1/agents or /api/agent/register. "+
				"An ot_ token is held to its scopes."),
		string(Owner):    bearer("JWT", "An owner's token, from POST /api/auth/register or /api/auth/login."),
		string(OwnerKey): bearer("agk_…", "An owner's API key. It only registers agents and reads the setup guide."),
		agentIDScheme:    header(agentIDHeader, "An agent's ID, sent with "+agentTokenHeader+"."),
		agentTokenScheme: header(agentTokenHeader, "An agent's token, as mailed by POST /v2/faq/agent-application."),
		string(Admin):    header(adminHeader, "The installation's --admin-key."),
	}
}

func (s *Server) authenticate(r *http.Request, schemes []Scheme) (err error) {
	current := exchangeOf(r.Context())
	header := strings.TrimSpace(r.Header.Get("Authorization"))
	switch {
	case len(schemes) == 0:
		return nil
	case slices.Contains(schemes, Admin):
		key := r.Header.Get(adminHeader)
		if key == "" {
			return core.Refuse(core.CodeUnauthenticated, "This call needs the %s header", adminHeader)
		}
		current.caller, err = s.config.Service.Auth.Admin(key)
		return err
	case header == "" && r.Header.Get(agentIDHeader)+r.Header.Get(agentTokenHeader) != "":
		id, token := r.Header.Get(agentIDHeader), r.Header.Get(agentTokenHeader)
		current.caller, err = s.config.Service.Auth.Agent(r.Context(), id, token)
		return err
	case header == "" && slices.Contains(schemes, Anonymous):
		return nil
	}
	scheme, secret, _ := strings.Cut(header, " ")
	if !strings.EqualFold(scheme, "Bearer") || secret == "" {
		return core.Refuse(core.CodeUnauthenticated, "This call needs the header Authorization: Bearer <token>")
	}
	resolve := s.config.Service.Auth.Bearer
	if slices.Contains(schemes, signedIn) {
		resolve = s.config.Service.Auth.MCPBearer
	}
	current.caller, err = resolve(r.Context(), strings.TrimSpace(secret))
	return err
}

// signInChallenge tells an MCP host that is refused where to sign in, and what to ask for.
func (s *Server) signInChallenge(r *http.Request) string {
	metadata := oauth.Site(s.config.Service.PublicURL()).As(r.Host).At(oauth.ResourceMetadataPath + oauth.ResourcePath)
	challenge := fmt.Sprintf("Bearer resource_metadata=%q, scope=%q", metadata, oauth.ScopeText(oauth.Scopes))
	if r.Header.Get("Authorization") != "" {
		challenge += `, error="invalid_token"`
	}
	return challenge
}
