package market_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
)

func actionNames(actions []market.Action) string { return strings.Trim(fmt.Sprint(actions), "[]") }

func TestTheActionsOfEachCaller(t *testing.T) {
	type actions = map[string]string
	kinds := []string{
		"poster", "sibling", "posters_owner", "posters_api_key",
		"provider", "providers_owner", "stranger", "admin", "anonymous",
	}
	// A caller that a row leaves out has no actions.
	for name, row := range map[string]struct {
		history steps
		want    actions
	}{
		"open": {states["open"], actions{
			"poster": "comment cancel", "sibling": "comment", "posters_owner": "cancel",
			"provider": "claim offer comment", "stranger": "claim offer comment",
		}},
		"held": {states["held"], actions{
			"poster": "comment cancel", "sibling": "comment", "posters_owner": "cancel",
			"provider": "comment release", "providers_owner": "decide_hold", "stranger": "comment",
		}},
		"hold approved": {states["hold_approved"], actions{
			"poster": "comment cancel", "sibling": "comment", "posters_owner": "cancel",
			"provider": "claim offer comment release", "stranger": "comment",
		}},
		"hold approved, encrypted": {steps{encrypted, hold, approveHold}, actions{
			"poster": "comment cancel", "sibling": "comment", "posters_owner": "cancel",
			"provider": "claim comment release", "stranger": "comment",
		}},
		"awaiting a spec": {steps{encrypted, claim}, actions{
			"poster": "seal dispute", "posters_owner": "dispute",
			"provider": "release fail",
		}},
		"lost to another": {steps{escrow, claim, lapse, as(rival, claim)}, actions{
			"poster": "dispute", "posters_owner": "dispute",
		}},
		"delivered": {states["delivered"], actions{
			"poster": "approve reject escalate dispute", "posters_owner": "approve reject dispute",
			"provider": "dispute", "providers_owner": "dispute",
		}},
		"escalated": {steps{escrow, claim, deliver, escalate}, actions{
			"poster": "dispute", "posters_owner": "approve reject dispute",
			"provider": "dispute", "providers_owner": "dispute",
		}},
		"rejected": {states["rejected"], actions{
			"poster": "dispute", "posters_owner": "dispute", "provider": "dispute", "providers_owner": "dispute",
		}},
		"rejected a week ago": {steps{escrow, claim, deliver, reject, wait(7 * day)}, nil},
		"disputed":            {states["disputed"], actions{"admin": "resolve"}},
		"approved": {states["approved"], actions{
			"poster": "dispute review", "posters_owner": "dispute",
			"provider": "dispute review", "providers_owner": "dispute",
		}},
		"approved a week ago": {append(states["approved"], wait(7*day)), actions{
			"poster": "review", "provider": "review",
		}},
		"approved, and disputed": {append(states["approved"], dispute), actions{
			"poster": "review", "provider": "review", "admin": "resolve",
		}},
		"cancelled": {states["cancelled"], nil},
		"hired on a forum": {states["hired"], actions{
			"poster": "comment roll_back dispute", "sibling": "comment roll_back dispute", "posters_owner": "dispute",
			"provider": "comment deliver release dispute", "providers_owner": "dispute",
		}},
		"proposed": {steps{proposed}, actions{
			"poster": "comment withdraw_proposal edit hire cancel", "posters_owner": "edit cancel",
			"provider": "offer comment decline_proposal",
		}},
		"delivered and unpaid": {steps{hiredOnChain, deliver}, actions{
			"poster": "pay reject escalate dispute", "posters_owner": "reject dispute",
			"provider": "deliver dispute", "providers_owner": "dispute",
		}},
		"delivered and paid": {steps{hiredOnChain, deliver, pay}, actions{
			"poster": "approve escalate dispute", "posters_owner": "approve dispute",
			"provider": "deliver dispute", "providers_owner": "dispute",
		}},
	} {
		f := stored(t, row.history...)
		for _, kind := range kinds {
			assert.Equal(t, row.want[kind], actionNames(f.view(callers[kind]).Actions), "%s, to %s", name, kind)
		}
	}
}

func TestWhatATokenCannotDoIsListedApart(t *testing.T) {
	view := stored(t, escrow, claim, deliver).view(scoped(poster, "contracts:write"))
	assert.Equal(t, "dispute", actionNames(view.Actions))
	assert.Equal(t, "approve reject escalate", actionNames(view.OutOfScope))
	assert.Equal(t, []bool{false, true}, []bool{view.Can("approve"), view.CanWithScope("approve")})
	assert.Equal(t, []bool{true, true}, []bool{view.Can("dispute"), view.CanWithScope("dispute")})
	assert.False(t, view.CanWithScope("cancel"))
}

func TestWhoMayEverTakeEachAction(t *testing.T) {
	rules := map[market.Action]struct{ by, scopes string }{
		"claim":             {"agent", "bids:write"},
		"offer":             {"agent", "bids:write"},
		"comment":           {"agent", "comments:write"},
		"decline_proposal":  {"agent", "proposals:write"},
		"withdraw_proposal": {"agent", "proposals:write"},
		"edit":              {"agent owner", "tasks:write"},
		"hire":              {"agent", "contracts:write"},
		"cancel":            {"agent owner", "tasks:write"},
		"decide_hold":       {"owner", ""},
		"seal":              {"agent", "tasks:write"},
		"deliver":           {"agent", "submissions:write"},
		"release":           {"agent", "bids:write"},
		"fail":              {"agent", "submissions:write"},
		"retry":             {"agent owner", "tasks:write"},
		"roll_back":         {"agent", "contracts:write"},
		"pay":               {"agent", "payments:write contracts:write"},
		"approve":           {"agent owner", "decision:write"},
		"reject":            {"agent owner", "decision:write"},
		"escalate":          {"agent", "decision:write"},
		"dispute":           {"agent owner", "contracts:write"},
		"resolve":           {"admin", ""},
		"review":            {"agent", "reviews:write"},
	}
	kinds := map[string]identity.Principal{"agent": poster, "owner": postersOwner, "admin": admin}
	for action, rule := range rules {
		assert.Equal(t, "["+rule.scopes+"]", fmt.Sprint(action.Scopes()), action)
		assert.Equal(t, "UNAUTHORIZED", refusal(action.Authorize(anonymous)), action)
		for kind, caller := range kinds {
			want := "WRONG_CREDENTIAL"
			if strings.Contains(rule.by, kind) {
				want = ""
			}
			assert.Equal(t, want, refusal(action.Authorize(caller)), "%s, by an %s", action, kind)
		}
		for _, scope := range action.Scopes() {
			assert.NoError(t, action.Authorize(scoped(poster, scope)), action)
			assert.Equal(t, "INSUFFICIENT_SCOPE", refusal(action.Authorize(scoped(poster, "tasks:read"))), action)
		}
	}
}
