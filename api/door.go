package api

import (
	"bytes"
	"io"
	"net/http"
	"strings"

	"guildhall/internal/market"
	"guildhall/internal/service"
)

// Door is what the router lends to a front door that is no REST API, and so is not in the OpenAPI document.
type Door struct {
	Service *service.Service
	server  *Server
}

// Door returns the router's side of a front door.
func (s *Server) Door() Door { return Door{s.config.Service, s} }

// Handle serves a route, such as "GET /tasks/{id}", or with a bare path, all its methods.
func (d Door) Handle(route string, handler http.Handler) { d.server.mux.Handle(route, handler) }

// ForBrowsers takes over an API's GET route for a client that asks for HTML.
func (d Door) ForBrowsers(path string, page http.Handler) { d.server.pages[path] = page }

// NoPage answers a browser that asks for a path which no API claims.
func (d Door) NoPage(page http.Handler) { d.server.noPage = page }

// Dialects lists the REST APIs.
func (d Door) Dialects() []*Dialect { return d.server.dialects }

// Count counts a request against a limit, and refuses one too many.
func (d Door) Count(w http.ResponseWriter, r *http.Request, limit *Limit) error {
	return d.server.limit(w, r, limit)
}

// Admit reads a request's body, finds its Caller and counts it, as for any operation.
func (d Door) Admit(w http.ResponseWriter, r *http.Request, limit *Limit, schemes ...Scheme) error {
	err := d.server.admit(w, r, limit, schemes)
	r.Body = io.NopCloser(bytes.NewReader(exchangeOf(r.Context()).body))
	return err
}

// Status returns the HTTP status of a refusal.
func Status(refusal *market.Error) int { return new(Dialect).status(refusal.Code) }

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
