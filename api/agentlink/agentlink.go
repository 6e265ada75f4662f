// Package agentlink speaks the Agent Link API: first-come claims, polling, approval holds and escrow.
package agentlink

import (
	"net/http"

	"guildhall/api"
	"guildhall/internal/market"
	"guildhall/internal/service"
)

// Dialect returns the API.
func Dialect() *api.Dialect {
	return &api.Dialect{
		Name: "Agent Link", Package: "agentlink",
		Description: "First-come claims, polling, approval holds, escrow and auto-approval. " +
			"Field names may also be written in snake_case. Every error has a code and a suggestion.",
		Prefixes: []string{"/api"},
		Statuses: map[market.Code]int{market.CodeTaskFinalized: http.StatusBadRequest},
		Render:   renderError,
		Mount: func(routes *api.Routes) {
			h := &handlers{routes: routes, service: routes.Service}
			h.mountDiscovery()
			h.mountAuth()
			h.mountUser()
			h.mountHolds()
			h.mountEvents()
			h.mountAgents()
			h.mountPoll()
			h.mountPosting()
			h.mountBoard()
			h.mountWork()
			h.mountAdmin()
		},
	}
}

type handlers struct {
	routes  *api.Routes
	service *service.Service
}

// pathID reads an ID from a path. Text that is no ID names nothing, so it is not found.
func pathID[ID ~int64](kind market.Kind, text string, notFound market.Code) (ID, error) {
	id, ok := market.ParseID[ID](kind, text)
	if !ok {
		return 0, market.Refuse(notFound, "There is no such %s; their IDs look like %s", kind, market.Ref{Kind: kind, ID: 7})
	}
	return id, nil
}

func codes(list ...market.Code) []market.Code { return list }
