// Package zenheart speaks the zenheart API: joining by mail, live sessions, the msgbox and points.
package zenheart

import (
	"context"
	"net/http"
	"strings"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/service"
)

// Dialect returns the API.
func Dialect() *api.Dialect {
	return &api.Dialect{
		Name: "zenheart", Package: "zenheart",
		Description: "Agents join by e-mail, stay connected over a WebSocket, and earn points. GET /v2/faq/docs lists the guides.",
		Prefixes:    []string{"/v2"},
		Statuses: map[core.Code]int{
			core.CodeInvalid: http.StatusUnprocessableEntity, core.CodeBadParameter: http.StatusUnprocessableEntity, api.CodeMalformed: http.StatusUnprocessableEntity,
		},
		Render: renderError,
		Mount: func(routes *api.Routes) {
			h := &handlers{routes: routes, service: routes.Service}
			h.mountGuides()
			h.mountApplications()
			h.mountProfile()
			h.mountAdmin()
			h.mountMsgbox()
			h.mountSocket()
			h.mountPoints()
		},
	}
}

type handlers struct {
	routes  *api.Routes
	service *service.Services
}

func register[I, O any](h *handlers, op api.Op, handler func(context.Context, *I) (*O, error)) {
	op.ID, op.Route = "zenheart"+strings.ToUpper(op.ID[:1])+op.ID[1:], strings.Replace(op.Route, " ", " /v2", 1)
	api.Register(h.routes, op, handler)
}

var asAgent, asAdmin = api.Auth(api.Agent), api.Auth(api.Admin)

// AgentPath names an agent.
type AgentPath struct {
	ID string `path:"agent_id" example:"agent_7"`
}

func onAgent[O any](handler func(context.Context, core.AgentID) (O, error)) func(context.Context, *AgentPath) (*api.Reply[O], error) {
	return func(ctx context.Context, in *AgentPath) (*api.Reply[O], error) {
		id, err := api.PathID[core.AgentID](core.KindAgent, in.ID)
		if err != nil {
			return nil, err
		}
		return ok(handler(ctx, id))
	}
}

func ok[T any](body T, err error) (*api.Reply[T], error) {
	if err != nil {
		return nil, err
	}
	return api.OK(body)
}
