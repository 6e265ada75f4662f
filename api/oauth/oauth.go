// Package oauth is what an MCP host calls to sign in: the metadata, registration, tokens and revocation.
// The steps that its user sees are pages of the console.
package oauth

import (
	"context"
	"net/http"
	"time"

	"github.com/rs/cors"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/oauth"
	"guildhall/internal/service/identity/connections"
)

const (
	registerPath = "/oauth/register"
	tokenPath    = "/oauth/token"
	revokePath   = "/oauth/revoke"
)

// A hosted client calls for all its users from a few addresses. So a call that a connection answers counts against
// that connection, and only the rest against their address.
var (
	registerLimit   = &api.Limit{Requests: 120, Window: time.Minute}
	connectionLimit = &api.Limit{Requests: 60, Window: time.Minute}
	missLimit       = &api.Limit{Requests: 120, Window: time.Minute}
)

// anyPage may call these routes, since they read no cookie.
var anyPage = cors.New(cors.Options{
	AllowedHeaders: []string{"*"}, ExposedHeaders: []string{"Retry-After"}, MaxAge: 3600, OptionsPassthrough: true,
})

type handlers struct {
	admission   api.Admission
	connections *connections.Service
	site        oauth.Site
}

// Mount serves the routes.
func Mount(admission api.Admission) {
	h := &handlers{admission, admission.Service.Connections, oauth.Site(admission.Service.PublicURL())}
	h.mountMetadata()
	h.route(http.MethodPost, registerPath, h.register)
	h.route(http.MethodPost, tokenPath, h.token)
	h.route(http.MethodPost, revokePath, h.revoke)
}

// handler writes a reply, or returns the error to send in its place.
type handler func(http.ResponseWriter, *http.Request) error

func (h *handlers) route(method, path string, handle handler) {
	serve := func(w http.ResponseWriter, r *http.Request) error {
		if err := h.admission.Admit(w, r, nil); err != nil {
			return err
		}
		if r.Method == method {
			return handle(w, r)
		}
		w.Header().Set("Allow", method)
		if r.Method != http.MethodOptions {
			return core.Refuse(api.CodeNoMethod, "This route takes %s", method)
		}
		w.WriteHeader(http.StatusNoContent)
		return nil
	}
	h.admission.Handle(path, anyPage.Handler(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		ctx, cancel := context.WithTimeout(r.Context(), api.WorkTimeout)
		defer cancel()
		if err := serve(w, r.WithContext(ctx)); err != nil {
			fail(w, api.Refusal(ctx, err))
		}
	})))
}
