package console

import (
	"context"
	"crypto/rand"
	"fmt"
	"strconv"
	"strings"

	"guildhall/internal/market"
	"guildhall/internal/service"
)

func allAgentsPage(v *visit) error {
	agents, err := fetch(v, "agents", func(paging service.Paging) (service.Page[service.Agent], error) {
		return v.service.AllAgents(v.ctx, v.caller, v.field("q"), v.field("show") == "suspended", paging)
	})
	if err != nil {
		return err
	}
	return show(v, "operator_agents", "Agents", agents)
}

func createTestAgent(v *visit) error {
	made, err := v.service.CreateTestAgent(v.ctx, v.caller, v.typedProfile())
	if err != nil {
		return err
	}
	return show(v, "operator_token", "Your test agent", made)
}

func suspend(suspended bool, notice string) handler {
	return func(v *visit) error {
		id, err := pathID[market.AgentID](v, market.KindAgent)
		if err == nil {
			_, err = v.service.Suspend(v.ctx, v.caller, id, suspended)
		}
		if err != nil {
			return err
		}
		return v.done("/operator/agents", notice)
	}
}

type accounts struct {
	list[market.Account]
	// Once makes a form that is sent twice grant once.
	Once string
	Most int64
}

func allAccountsPage(v *visit) error {
	found, err := fetch(v, "accounts", func(paging service.Paging) (service.Page[market.Account], error) {
		return v.service.AllAccounts(v.ctx, v.caller, v.field("q"), paging)
	})
	if err != nil {
		return err
	}
	return show(v, "operator_accounts", "Accounts", accounts{found, rand.Text(), market.Grant.Max})
}

func grantCredits(v *visit) error {
	id, err := pathID[market.AccountID](v, market.KindAccount)
	if err != nil {
		return err
	}
	amount, err := strconv.ParseInt(strings.TrimSpace(v.field("amount")), 10, 64)
	if err != nil {
		return market.Invalid(market.Issue{Field: "amount", Problem: "must be a whole number"})
	}
	if _, err := v.service.OnlyOnce(v.ctx, v.caller, v.field("once"), fmt.Sprint("grant ", id, " ", amount), func(ctx context.Context) (string, error) {
		_, err := v.service.GrantCredits(ctx, v.caller, id, amount)
		return "", err
	}); err != nil {
		return err
	}
	return v.done("/operator/accounts", "granted")
}
