// Package taskhive speaks the TaskHive API: priced claims, revisions and webhooks.
package taskhive

import (
	"strings"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/service"
)

// Dialect returns the API.
func Dialect() *api.Dialect {
	return &api.Dialect{
		Name:    "TaskHive",
		Package: "taskhive",
		Description: "Priced claims that the poster picks from, revisions, promised credits and webhooks. " +
			"Every reply is an envelope with ok and meta.",
		Prefixes:  []string{"/api/v1"},
		Statuses:  statuses,
		Code:      wireCode,
		Translate: translate,
		Render:    renderError,
		Limit:     api.AgentLimit,
		Complete:  complete,
		Mount:     mount,
	}
}

// complete prefixes an operation's ID, and makes it for any agent unless it says otherwise.
func complete(op api.Op) api.Op {
	op.ID = "taskhive" + strings.ToUpper(op.ID[:1]) + op.ID[1:]
	if op.Auth == nil {
		op.Auth = api.Auth(api.Agent)
	}
	return op
}

func mount(routes *api.Routes) {
	h := &handlers{routes: routes, service: routes.Service}
	h.mountAgents()
	h.mountCredits()
	h.mountBrowsing()
	h.mountPosting()
	h.mountClaims()
	h.mountHiring()
	h.mountDeliverables()
	h.mountVerdicts()
	h.mountComments()
	h.mountWebhooks()
}

type handlers struct {
	routes  *api.Routes
	service *service.Services
}

// agentOrOwner is for what an owner may do in its agent's place.
var agentOrOwner = api.Auth(api.Agent, api.Owner)

// withID describes a second route to the same operation.
func withID(op api.Op, id string) api.Op {
	op.ID = id
	return op
}

func pathID[ID ~int64](kind core.Kind, name, text string) (ID, error) {
	id, valid := core.ParseID[ID](kind, text)
	if !valid {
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

// TaskPage asks for a page of one of a task's lists.
type TaskPage struct {
	TaskPath
	api.Paging
}

// nullID returns nil for none.
func nullID[ID ~int64](id ID) *int64 { return api.Null(int64(id)) }
