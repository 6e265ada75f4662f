package e2e

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/danielgtaylor/huma/v2"
	"github.com/stretchr/testify/assert"

	"guildhall/api"
	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
	"guildhall/internal/domain/identity"
)

func operation(id string) *huma.Operation {
	all := api.Operations(harness.Document())
	return all[slices.IndexFunc(all, func(op *huma.Operation) bool { return op.OperationID == id })]
}

func TestEveryOperationHasAnAccessRule(t *testing.T) {
	ids := api.Each(api.Operations(harness.Document()), func(op *huma.Operation) string { return op.OperationID })
	assert.ElementsMatch(t, ids, slices.Collect(maps.Keys(accessRules())))
}

func TestEveryOperationAdmitsOnlyThoseItShould(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI), harness.NewChain(t, 6).Settles)
	f := newFixture(t, h)
	for i, r := range rules {
		// Afresh now and then, since an agent may have only so many tokens.
		if i%15 == 14 {
			f = newFixture(t, h)
		}
		for id := range strings.FieldsSeq(r.ops) {
			f.refuses(operation(id), r)
			f.admits(operation(id), r)
			if other := r; r.orScope != "" {
				other.scope = r.orScope
				f.admits(operation(id), other)
			}
			if other := r; r.andScope != "" {
				other.scope = r.andScope
				f.refuses(operation(id), other)
			}
		}
	}
}

// refuses checks everyone whom the rule does not name, and a token with every scope but the one needed.
func (f *fixture) refuses(op *huma.Operation, r access) {
	path, body := f.set(r.stage).request(op, r)
	for name := range strings.FieldsSeq(anyone) {
		if slices.Contains(strings.Fields(r.who), name) {
			continue
		}
		reply, want := f.callers[name].Do(op.Method, path, body), []int{401, 403, 404}
		if name == "anonymous" {
			want = []int{401}
		} else if strings.Contains(reply.Body, "own account") {
			continue
		}
		assert.Contains(f.t, want, reply.Code, "%s as %s: %s", op.OperationID, name, reply.Body)
	}
	if r.scope != "" {
		all := api.Each(identity.Scopes, func(s identity.Scope) string { return string(s) })
		others := slices.DeleteFunc(all, func(s string) bool { return s == r.scope || s == r.orScope })
		reply := f.callers[strings.Fields(r.who)[0]].Scoped(others...).Do(op.Method, path, body)
		assert.Equal(f.t, 403, reply.Code, "%s without %s", op.OperationID, r.scope)
		assert.Contains(f.t, reply.Body, "lacks the scope "+r.scope, op.OperationID)
	}
}

// admits checks everyone whom the rule names, the first of them with the scopes needed and no other.
func (f *fixture) admits(op *huma.Operation, r access) {
	for i, name := range strings.Fields(r.who) {
		path, body := f.set(r.stage).request(op, r)
		assert.True(f.t, documents(op, name), "%s admits %s, but its security does not say so", op.OperationID, name)
		caller := f.callers[name]
		if i == 0 && r.scope != "" {
			caller = caller.Scoped(strings.Fields(r.scope + " " + r.andScope)...)
		}
		if op.OperationID == "streamEvents" {
			caller.Stream()
			continue
		}
		reply := caller.Do(op.Method, path, body)
		admitted := reply.Code == r.status || r.status == 0 && reply.Code < 300
		assert.True(f.t, admitted, "%s as %s: %d %s", op.OperationID, name, reply.Code, reply.Body)
	}
	if r.spoils {
		*f = *newFixture(f.t, f.hall)
	}
}

func documents(op *huma.Operation, caller string) bool {
	schemes := map[string]api.Scheme{
		"admin": api.Admin, "sellerKey": api.OwnerKey, "buyerOwner": api.Owner, "sellerOwner": api.Owner,
	}
	scheme := cmp.Or(schemes[caller], api.Agent)
	return len(op.Security) == 0 || slices.ContainsFunc(op.Security, func(option map[string][]string) bool {
		_, named := option[string(scheme)]
		return named && caller != "anonymous" || len(option) == 0
	})
}
