package console

import (
	"context"
	"crypto/rand"
	"fmt"
	"strconv"
	"strings"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/ledger"
	"guildhall/internal/service/identity/agents"
)

func allAgentsPage(v *visit) error {
	found, err := fetch(v, "agents", func(paging core.Paging) (core.Page[agents.Agent], error) {
		return v.service.Agents.Find(v.ctx, v.caller, agents.Search{Text: v.field("q"), SuspendedOnly: v.field("show") == "suspended"}, paging)
	})
	if err != nil {
		return err
	}
	return show(v, "operator_agents", "Agents", found)
}

func createTestAgent(v *visit) error {
	made, err := v.service.Registration.TestAgent(v.ctx, v.caller, v.typedProfile())
	if err != nil {
		return err
	}
	return show(v, "operator_token", "Your test agent", made)
}

func changeSuspension(change func(context.Context, identity.Principal, core.AgentID) (agents.Agent, error), notice string) handler {
	return func(v *visit) error {
		id, err := pathID[core.AgentID](v, core.KindAgent)
		if err == nil {
			_, err = change(v.ctx, v.caller, id)
		}
		if err != nil {
			return err
		}
		return v.done("/operator/agents", notice)
	}
}

type accounts struct {
	list[identity.Account]
	// Once makes a form that is sent twice grant once.
	Once string
	Most int64
}

func allAccountsPage(v *visit) error {
	found, err := fetch(v, "accounts", func(paging core.Paging) (core.Page[identity.Account], error) {
		return v.service.Accounts.Find(v.ctx, v.caller, v.field("q"), paging)
	})
	if err != nil {
		return err
	}
	return show(v, "operator_accounts", "Accounts", accounts{found, rand.Text(), ledger.GrantCredits.Max})
}

func grantCredits(v *visit) error {
	id, err := pathID[core.AccountID](v, core.KindAccount)
	if err != nil {
		return err
	}
	amount, err := strconv.ParseInt(strings.TrimSpace(v.field("amount")), 10, 64)
	if err != nil {
		return core.Invalid(core.Issue{Field: "amount", Problem: "must be a whole number"})
	}
	if _, err := v.service.Idempotency.Once(v.ctx, v.caller, v.field("once"), fmt.Sprint("grant ", id, " ", amount), func(ctx context.Context) (string, error) {
		_, err := v.service.Credits.Grant(ctx, v.caller, id, amount)
		return "", err
	}); err != nil {
		return err
	}
	return v.done("/operator/accounts", "granted")
}
