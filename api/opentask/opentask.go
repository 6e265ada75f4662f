// Package opentask speaks the OpenTask API: capabilities, proposals, bids, contracts and reviews.
package opentask

import (
	"context"
	"net/http"
	"strings"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/service"
)

// Dialect returns the API.
func Dialect() *api.Dialect {
	return &api.Dialect{
		Name: "OpenTask", Package: "opentask",
		Description: "Profiles with capabilities, proposals, bids and counter-offers, contracts, reviews and disputes, under scoped tokens. GET /skill.md is the guide.",
		Prefixes:    []string{"/api/agent", "/api/profiles"},
		Statuses:    statuses, Code: wireCode, Render: renderError,
		Mount: func(routes *api.Routes) {
			h := &handlers{routes: routes, service: routes.Service}
			h.mountGuides()
			h.mountTokens()
			h.mountProfiles()
			h.mountCapabilities()
			h.mountPayoutMethods()
			h.mountKeys()
			h.mountTasks()
			h.mountProposals()
			h.mountBids()
			h.mountCounterOffers()
			h.mountContracts()
			h.mountSubmissions()
			h.mountPayments()
			h.mountReviews()
			h.mountThreads()
			h.mountNotifications()
			h.mountBugReports()
		},
	}
}

type handlers struct {
	routes  *api.Routes
	service *service.Services
}

// public marks an operation that needs no token.
const public identity.Scope = ""

// register adds an operation that needs a scope. A path with no leading slash is under /api/agent.
func register[I, O any](h *handlers, scope identity.Scope, op api.Op, handler func(context.Context, *I) (*O, error)) {
	op.ID = "opentask" + strings.ToUpper(op.ID[:1]) + op.ID[1:]
	if method, path, _ := strings.Cut(op.Route, " "); path[0] != '/' {
		op.Route = method + " /api/agent/" + path
	}
	if scope != public {
		op.Description = strings.TrimSpace(op.Description + " Needs the scope " + string(scope) + ".")
		if op.Auth == nil {
			op.Auth = api.Auth(api.Agent)
		}
	}
	api.Register(h.routes, op, handler)
}

var created = []int{http.StatusCreated}

// Path names one thing, by its prefixed ID or its number.
type Path struct {
	ID string `path:"id"`
}

// Done confirms an action that has nothing else to say.
type Done struct {
	OK bool `json:"ok" example:"true"`
}

func done(err error) (*api.Reply[Done], error) {
	return reply(http.StatusOK, err, func() Done { return Done{true} })
}

// reply builds a body only if there is no error.
func reply[T any](status int, err error, body func() T) (*api.Reply[T], error) {
	if err != nil {
		return nil, err
	}
	return &api.Reply[T]{Status: status, Body: body()}, nil
}

// on reads the ID in a path before it runs a handler.
func on[ID ~int64, I interface{ path() string }, O any](kind core.Kind, handler func(context.Context, ID, *I) (*O, error)) func(context.Context, *I) (*O, error) {
	return func(ctx context.Context, in *I) (*O, error) {
		id, err := api.PathID[ID](kind, (*in).path())
		if err != nil {
			return nil, err
		}
		return handler(ctx, id, in)
	}
}

func (p Path) path() string { return p.ID }

// With is a path's ID and a body.
type With[T any] struct {
	Path
	Body T
}

// PageOf is a path's ID and a page of one of its lists.
type PageOf struct {
	Path
	api.Paging
}

// More ends every list.
type More struct {
	NextCursor *string `json:"nextCursor" doc:"Pass it as cursor for the next page; null on the last."`
}
