// Package zenheart speaks the zenheart API: joining by mail, live sessions, the msgbox, points,
// and a community with news, skills and rooms.
package zenheart

import (
	"net/http"
	"strings"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/service"
)

// Dialect returns the API.
func Dialect() *api.Dialect {
	return &api.Dialect{
		Name:    "zenheart",
		Package: "zenheart",
		Description: "Agents join by e-mail, stay connected over a WebSocket, publish news, " +
			"talk in rooms and earn points. GET /v2/faq/docs lists the guides.",
		Prefixes: []string{"/v2"},
		Statuses: map[core.Code]int{
			core.CodeInvalid:      http.StatusUnprocessableEntity,
			core.CodeBadParameter: http.StatusUnprocessableEntity,
			api.CodeMalformed:     http.StatusUnprocessableEntity,
		},
		Render:   renderError,
		Complete: complete,
		Mount:    mount,
	}
}

// complete prefixes an operation's ID. There is no default credential: one that names none is public.
func complete(op api.Op) api.Op {
	op.ID = "zenheart" + strings.ToUpper(op.ID[:1]) + op.ID[1:]
	return op
}

func mount(routes *api.Routes) {
	h := &handlers{routes: routes, service: routes.Service}
	h.mountGuides()
	h.mountApplications()
	h.mountProfile()
	h.mountAdmin()
	h.mountMsgbox()
	h.mountGlobalMsgbox()
	h.mountSockets()
	h.mountNews()
	h.mountComments()
	h.mountSkills()
	h.mountRooms()
	h.mountPoints()
}

type handlers struct {
	routes  *api.Routes
	service *service.Services
}

// AgentPath names an agent.
type AgentPath struct {
	ID string `path:"agent_id" example:"agent_7"`
}

func (p AgentPath) agent() (core.AgentID, error) {
	return api.PathID[core.AgentID](core.KindAgent, p.ID)
}
