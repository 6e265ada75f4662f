package api

import (
	"bytes"
	"io"
	"net/http"
	"strings"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/service"
)

// Admission is what the router lends to MCP, its sign-in, A2A and the console, which are no REST APIs and so are
// not in the OpenAPI document: routes, and the same credentials and limits.
type Admission struct {
	Service *service.Services
	server  *Server
}

// Admission returns the router's side of those.
func (s *Server) Admission() Admission { return Admission{s.config.Service, s} }

// Handle serves a route, such as "GET /tasks/{id}", or with a bare path, all its methods.
func (a Admission) Handle(route string, handler http.Handler) { a.server.mux.Handle(route, handler) }

// ForBrowsers takes over an API's GET route for a client that asks for HTML.
func (a Admission) ForBrowsers(path string, page http.Handler) { a.server.pages[path] = page }

// NoPage answers a browser that asks for a path which no API claims.
func (a Admission) NoPage(page http.Handler) { a.server.noPage = page }

// Dialects lists the REST APIs.
func (a Admission) Dialects() []*Dialect { return a.server.dialects }

// Count counts a request against a limit, and refuses one too many.
func (a Admission) Count(w http.ResponseWriter, r *http.Request, limit *Limit) error {
	return a.server.limit(r.Context(), w.Header(), limit)
}

// ReadBody is the part of Admit for a request whose caller is in a cookie. CountVisitor comes once that is known.
func (a Admission) ReadBody(w http.ResponseWriter, r *http.Request) error {
	err := readBody(w, r)
	r.Body = io.NopCloser(bytes.NewReader(a.Body(r)))
	return err
}

// Body returns what ReadBody or Admit has read.
func (a Admission) Body(r *http.Request) []byte { return exchangeOf(r.Context()).body }

// CountVisitor counts a request against whoever is logged in, or else its address. So a stranger at the same
// address cannot shut out an owner or the operator.
func (a Admission) CountVisitor(w http.ResponseWriter, r *http.Request, visitor identity.Principal) error {
	return a.server.limitAll(r.Context(), w.Header(), visitor)
}

// Admit reads a request's body, finds its Caller and counts it, as for any operation.
func (a Admission) Admit(w http.ResponseWriter, r *http.Request, limit *Limit, schemes ...Scheme) error {
	return a.server.admit(w, r, a.ReadBody, limit, schemes)
}

// AdmitMCP is Admit for /mcp. It takes any agent's credential or a connection's token, and has a 401 say how to
// sign in.
func (a Admission) AdmitMCP(w http.ResponseWriter, r *http.Request) error {
	err := a.Admit(w, r, AgentLimit, Agent, signedIn)
	if err != nil {
		exchangeOf(r.Context()).challenge = a.server.signInChallenge(r)
	}
	return err
}

// CountConnection is Count for a call that an MCP host makes about one of its connections.
func (a Admission) CountConnection(w http.ResponseWriter, connection core.CredentialID, limit *Limit) error {
	left := a.server.spend(bucket{limit: limit, connection: connection}, limit.Requests)
	left.describe(w.Header())
	return a.server.refuse(left)
}

// Status returns the HTTP status of a refusal.
func Status(refusal *core.Error) int { return new(Dialect).status(refusal.Code) }

func wantsPage(r *http.Request) bool {
	return r.Method == http.MethodGet && strings.Contains(r.Header.Get("Accept"), "text/html")
}

func (s *Server) divertBrowsers(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if page := s.pages[r.URL.Path]; page != nil && wantsPage(r) {
			page.ServeHTTP(w, r)
			return
		}
		next.ServeHTTP(w, r)
	})
}
