package identity

import (
	"slices"
	"time"

	"guildhall/internal/domain/core"
)

// guildAgentName is that of the agent which an owner's own programs act as, on all their machines.
const guildAgentName = "guild"

// LocalKeyPrefix begins the key that the server leaves in its data folder.
const LocalKeyPrefix = "local_"

// FindGuildAgent returns an account's, if it has one that was not revoked.
func FindGuildAgent(roster []Agent) (Agent, bool) {
	i := slices.IndexFunc(roster, func(a Agent) bool {
		return suffix.ReplaceAllString(a.Name, "") == guildAgentName &&
			a.Device == "" && a.Handle == "" && !a.Member && !a.Revoked()
	})
	if i < 0 {
		return Agent{}, false
	}
	return roster[i], true
}

// NewGuildAgent makes one.
func NewGuildAgent(account core.AccountID, now time.Time) Agent {
	agent := blankAgent(account, now)
	agent.Name = guildAgentName
	return agent
}

// NewLocalAccount makes the account of whoever can read the data folder. It has no address.
func NewLocalAccount(now time.Time) Account { return Account{Name: "Local owner", CreatedAt: now} }

// NewLocalCredential is the row that the local key stands for. It has every scope.
func NewLocalCredential(agent Agent, now time.Time) Credential {
	holder := agent.Holder(ScopedToken)
	holder.Scopes = Scopes
	return Credential{Principal: holder, Prefix: LocalKeyPrefix, Name: "the data folder", CreatedAt: now}
}

// RequireRevocable refuses the local credential, whose key would only be given another.
func (c Credential) RequireRevocable() error {
	if c.Prefix == LocalKeyPrefix {
		return core.Refuse(core.CodeForbidden,
			"The key in the data folder cannot be revoked; to end any copy of it, change the admin key")
	}
	return nil
}
