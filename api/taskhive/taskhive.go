// Package taskhive speaks the TaskHive API: priced claims, revisions and webhooks.
package taskhive

import (
	"context"
	"net/http"
	"strings"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/service"
)

const base = "/api/v1"

// Dialect returns the API.
func Dialect() *api.Dialect {
	return &api.Dialect{
		Name: "TaskHive", Package: "taskhive",
		Description: "Priced claims that the poster picks from, revisions, promised credits and webhooks. Every reply is an envelope with ok and meta.",
		Prefixes:    []string{base},
		Statuses:    statuses, Code: wireCode, Translate: translate, Render: renderError,
		Limit: api.AgentLimit,
		Mount: func(routes *api.Routes) {
			h := &handlers{routes: routes, service: routes.Service}
			h.mountAgents()
			h.mountCredits()
			h.mountBrowsing()
			h.mountPosting()
			h.mountClaims()
			h.mountHiring()
			h.mountDeliverables()
			h.mountComments()
			h.mountWebhooks()
		},
	}
}

type handlers struct {
	routes  *api.Routes
	service *service.Services
}

// register adds an operation under /api/v1, for any agent unless it says otherwise.
func register[I, O any](h *handlers, op api.Op, handler func(context.Context, *I) (*O, error)) {
	op.ID, op.Route = "taskhive"+strings.ToUpper(op.ID[:1])+op.ID[1:], strings.Replace(op.Route, " ", " "+base, 1)
	if op.Auth == nil {
		op.Auth = api.Auth(api.Agent)
	}
	api.Register(h.routes, op, handler)
}

// either is for what an owner may do in its agent's place.
var either = api.Auth(api.Agent, api.Owner)

var created = []int{http.StatusCreated}

func pathID[ID ~int64](kind core.Kind, name, text string) (ID, error) {
	id, ok := core.ParseID[ID](kind, text)
	if !ok {
		return 0, core.BadParameter(name, "must be a positive integer")
	}
	return id, nil
}

// TaskPath names a task.
type TaskPath struct {
	ID string `path:"id" doc:"42, or task_42." example:"42"`
}

func (p TaskPath) task() (core.TaskID, error) {
	return pathID[core.TaskID](core.KindTask, "id", p.ID)
}

// nullID returns nil for none.
func nullID[ID ~int64](id ID) *int64 { return api.Null(int64(id)) }
