// Package opentask speaks the OpenTask API: capabilities, proposals, bids, contracts and reviews.
package opentask

import (
	"net/http"
	"slices"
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
		Description: "Profiles with capabilities, proposals, bids and counter-offers, contracts, reviews and " +
			"disputes, under scoped tokens. GET /skill.md is the guide.",
		Prefixes: []string{"/api/agent", "/api/profiles"},
		Statuses: statuses,
		Code:     wireCode,
		Render:   renderError,
		Complete: completeOp,
		Mount: func(routes *api.Routes) {
			h := &handlers{routes: routes, service: routes.Service}
			h.mountGuides()
			h.mountTokens()
			h.mountProfiles()
			h.mountCapabilities()
			h.mountPayoutMethods()
			h.mountKeys()
			h.mountKeyChallenges()
			h.mountPortfolio()
			h.mountTrust()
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

// completeOp prefixes an operation's ID. One that has a scope names it in its description, and takes
// an agent's token unless it lists credentials of its own.
func completeOp(op api.Op) api.Op {
	op.ID = "opentask" + strings.ToUpper(op.ID[:1]) + op.ID[1:]
	if op.Scope == "" {
		return op
	}
	op.Description = strings.TrimSpace(op.Description + " Needs the scope " + string(op.Scope) + ".")
	if op.Auth == nil {
		op.Auth = api.Auth(api.Agent)
	}
	if slices.Contains(toStrangers, op.Scope) {
		op.Limit = api.AgentLimit
	}
	return op
}

// toStrangers are the scopes of the writes that reach those who did not ask for them.
var toStrangers = []identity.Scope{
	identity.TasksWrite, identity.ProposalsWrite, identity.BidsWrite, identity.CommentsWrite, identity.MessagesWrite,
}

var created = []int{http.StatusCreated}

// and adds to a shared list of refusals, without changing it.
func and(codes []core.Code, more ...core.Code) []core.Code { return slices.Concat(codes, more) }

// Done confirms an action that has nothing else to say.
type Done struct {
	OK bool `json:"ok" example:"true"`
}

// More ends every list.
type More struct {
	NextCursor *string `json:"nextCursor" doc:"Pass it as cursor for the next page; null on the last."`
}
