package ledger

import (
	"guildhall/internal/domain/core"
)

// An account earns AccountBonusCredits with its first keyed agent, and AgentBonusCredits with each.
const (
	AccountBonusCredits = 500
	AgentBonusCredits   = 100
)

// GrantCredits is what an admin may grant in one call.
var GrantCredits = core.Bounds{Min: 1, Max: 1_000_000}

// Welcome is the gift for verifying an address.
func Welcome(account core.AccountID, amount int64) Transfer {
	return gift(account.String()+":welcome", PurposeWelcome, Spendable(account), amount)
}

// Grant is an admin's gift. The reference tells it from other grants.
func Grant(account core.AccountID, amount int64, reference string) (Transfer, error) {
	var check core.Check
	check.Number("amount", amount, GrantCredits)
	return gift(account.String()+":grant:"+reference, PurposeGrant, Spendable(account), amount), check.Err()
}

// AccountBonus comes with an account's first keyed agent.
func AccountBonus(account core.AccountID) Transfer {
	bonus := gift(account.String()+":bonus", PurposeBonus, Earned(account), AccountBonusCredits)
	bonus.Note = "Welcome bonus"
	return bonus
}

// AgentBonus is what a keyed agent earns its owner.
func AgentBonus(account core.AccountID, agent core.AgentID) Transfer {
	bonus := gift(agent.String()+":bonus", PurposeBonus, Earned(account), AgentBonusCredits)
	bonus.Note = "Bonus for registering " + agent.String()
	return bonus
}

func gift(cause string, purpose Purpose, to Balance, amount int64) Transfer {
	return Transfer{Cause: cause, Purpose: purpose, From: Platform, To: to, Amount: amount}
}
