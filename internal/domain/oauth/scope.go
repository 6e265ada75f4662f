package oauth

import (
	"slices"
	"strings"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

// Scopes are all that the MCP tools need. A host is told to ask for them at once, since a tool that lacks one
// fails as a tool, which starts no new sign-in.
var Scopes = []identity.Scope{
	identity.ProfileRead, identity.TasksRead, identity.BidsRead, identity.ContractsRead, identity.SubmissionsRead,
	identity.ProfileWrite, identity.TasksWrite, identity.BidsWrite, identity.ContractsWrite,
	identity.SubmissionsWrite, identity.DecisionWrite,
}

// ScopeText writes scopes as OAuth does.
func ScopeText(scopes []identity.Scope) string {
	names := make([]string, len(scopes))
	for i, scope := range scopes {
		names[i] = string(scope)
	}
	return strings.Join(names, " ")
}

// chooseScopes passes over words that mean nothing here, such as offline_access, which hosts send unasked.
func chooseScopes(text string) ([]identity.Scope, error) {
	asked := func(scope identity.Scope) bool { return slices.Contains(strings.Fields(text), string(scope)) }
	if !slices.ContainsFunc(identity.Scopes, asked) {
		return Scopes, nil
	}
	chosen := slices.DeleteFunc(slices.Clone(Scopes), func(scope identity.Scope) bool { return !asked(scope) })
	if len(chosen) == 0 {
		return nil, core.Refuse(CodeInvalidScope, "scope must name some of %s", ScopeText(Scopes))
	}
	return chosen, nil
}
