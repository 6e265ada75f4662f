package mcp

import (
	"io"
	"net/http"
	"slices"

	"github.com/rs/cors"

	"guildhall/api"
)

// foreignOrigin is a JSON-RPC error with no ID, which is the body that the protocol allows here.
const foreignOrigin = `{"jsonrpc":"2.0","error":{"code":-32600,"message":` +
	`"This Origin may not call this server. Its operator can allow it with --mcp-origins"}}`

// onlyFrom refuses a request that a page of another site made. One that names no origin comes from a program.
// The Host header is no guide, since under DNS rebinding it is that site's own.
func onlyFrom(sites []string, next http.HandlerFunc) http.HandlerFunc {
	allowed := api.Each(sites, api.Origin)
	foreign := func(origin string) bool {
		origin = api.Origin(origin)
		return origin == "" || !slices.Contains(allowed, origin)
	}
	// A page must be able to read the challenge, or it could not sign in.
	shared := cors.New(cors.Options{
		AllowOriginFunc: func(origin string) bool { return !foreign(origin) },
		AllowedMethods:  []string{http.MethodGet, http.MethodPost, http.MethodDelete},
		AllowedHeaders:  []string{"*"},
		ExposedHeaders:  []string{"WWW-Authenticate", "Retry-After"},
		MaxAge:          3600,
	}).Handler(next)
	return func(w http.ResponseWriter, r *http.Request) {
		if !slices.ContainsFunc(r.Header.Values("Origin"), foreign) {
			shared.ServeHTTP(w, r)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		w.WriteHeader(http.StatusForbidden)
		_, _ = io.WriteString(w, foreignOrigin)
	}
}
