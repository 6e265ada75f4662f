package agentlink

import (
	"net/http"
	"slices"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/internal/domain/core"
)

// withID describes a second route to op in the same words.
func withID(id string, op api.Op) api.Op {
	op.ID = id
	return op
}

// aliasPrefix opens the description of a route that repeats another. The index leaves those out.
const aliasPrefix = "The same as "

// alias describes a second route to op by pointing to the usual one.
func alias(id, route string, op api.Op) api.Op {
	op.ID = id
	op.Description = aliasPrefix + route + "."
	return op
}

// aliasByID is alias for a route that has the calling agent's own ID in place of "me".
func aliasByID(id, route string, op api.Op) api.Op {
	op = alias(id, route, op)
	op.Parameters = []*huma.Param{{
		Name:        "id",
		In:          "path",
		Required:    true,
		Description: "The calling agent's own ID.",
		Schema:      &huma.Schema{Type: huma.TypeString},
		Example:     "agent_7",
	}}
	op.Refusals = slices.Concat(api.Codes(core.CodeForbidden, core.CodeAgentNotFound), op.Refusals)
	op.Guard = requireOwnID
	return op
}

func requireOwnID(r *http.Request) error {
	id, err := api.PathID[core.AgentID](core.KindAgent, r.PathValue("id"))
	if err != nil {
		return err
	}
	if caller := api.Caller(r.Context()); caller.Agent != 0 && caller.Agent != id {
		return core.Refuse(core.CodeForbidden, "This token is for %s, not %s", caller.Agent, id)
	}
	return nil
}
