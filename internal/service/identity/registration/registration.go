// Package registration adds agents to accounts: by an owner's key, by a password, or from the console.
package registration

import (
	"context"
	"crypto/rand"
	"slices"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/platform/secret"
	"guildhall/internal/service/command"
	"guildhall/internal/service/identity/agents"
	"guildhall/internal/service/identity/credentials"
	"guildhall/internal/service/ledger/credits"
	"guildhall/store"
)

// Service makes agents.
type Service struct {
	store       *store.Store
	run         *command.Runner
	keys        secret.Keyring
	credentials *credentials.Service
	agents      *agents.Service
	credits     *credits.Service
	maxAgents   int
}

// New returns a Service that lets an account have at most maxAgents.
func New(
	db *store.Store, run *command.Runner, keys secret.Keyring,
	credentials *credentials.Service, agents *agents.Service, credits *credits.Service, maxAgents int,
) *Service {
	return &Service{db, run, keys, credentials, agents, credits, maxAgents}
}

// Registered is an agent with its new credential.
type Registered struct {
	Agent agents.Agent
	Token identity.Secret
	// Created is false when the owner already had an agent of that name. Moved then says
	// whether it came from another device.
	Created, Moved bool
}

// FromDevice adds an agent to the key's account, or re-registers the one that has the
// same name. Either way, only the new token works afterwards.
func (s *Service) FromDevice(
	ctx context.Context, caller identity.Principal, form identity.Registration,
) (Registered, error) {
	if err := caller.RequireOwnerKey(); err != nil {
		return Registered{}, err
	}
	account, err := s.store.Account(ctx, caller.Account)
	if err != nil {
		return Registered{}, err
	}
	if err := account.RequireVerified("agents can register"); err != nil {
		return Registered{}, err
	}
	now := s.run.Now()
	applicant, err := identity.NewDeviceAgent(account.ID, form, now)
	if err != nil {
		return Registered{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (made Registered, err error) {
		roster, err := s.LockRoster(ctx, tx, account.ID)
		if err != nil {
			return made, err
		}
		// The key may have been rotated while this waited.
		if err := s.run.Recheck(ctx, tx.Queries, caller); err != nil {
			return made, err
		}
		agent := applicant
		known := slices.IndexFunc(roster, func(a identity.Agent) bool { return a.Name == agent.Name && a.Device != "" })
		if known >= 0 {
			made.Moved = roster[known].Device != agent.Device
			reregister := func(a *identity.Agent) error { return a.Reregister(form, now) }
			agent, err = s.agents.Change(ctx, tx, roster[known].ID, reregister)
		} else {
			made.Created = true
			err = s.Add(ctx, tx, roster, &agent)
		}
		if err != nil {
			return made, err
		}
		if made.Token, err = s.credentials.Replace(ctx, tx, agent.Holder(identity.AgentToken), now); err != nil {
			return made, err
		}
		made.Agent, err = s.agents.WithRecord(ctx, tx.Queries, agent)
		return made, err
	})
}

// WithPassword adds an agent to the account that a password opens, with a key and its bonus.
func (s *Service) WithPassword(
	ctx context.Context, email, password string, form identity.AgentChange,
) (Registered, error) {
	now := s.run.Now()
	applicant, err := identity.NewAgent(0, form, now)
	if err != nil {
		return Registered{}, err
	}
	if applicant.Account, err = s.credentials.CheckPassword(ctx, email, password); err != nil {
		return Registered{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (Registered, error) {
		agent, err := s.LockAndAdd(ctx, tx, applicant)
		if err != nil {
			return Registered{}, err
		}
		key, err := s.credentials.Issue(ctx, tx, agent.Holder(identity.AgentKey), now)
		if err != nil {
			return Registered{}, err
		}
		made := Registered{Agent: agents.Agent{Agent: agent, Online: true}, Token: key, Created: true}
		return made, s.credits.BookBonuses(ctx, tx, agent)
	})
}

// ByOwner lets an owner make an agent and set its modes. It has no credential until a program
// registers under its name.
func (s *Service) ByOwner(
	ctx context.Context, caller identity.Principal, change identity.AgentChange, modes identity.ModeChoice,
) (identity.Agent, error) {
	if err := caller.RequireOwner(); err != nil {
		return identity.Agent{}, err
	}
	form := identity.Registration{
		AgentChange: change,
		ModeChoice:  modes,
		Device:      identity.DeviceDashboard + rand.Text(),
	}
	agent, err := identity.NewPlacedAgent(caller.Account, form, s.run.Now())
	if err != nil {
		return identity.Agent{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (identity.Agent, error) { return s.LockAndAdd(ctx, tx, agent) })
}

// TestAgent makes an agent with a token and the welcome credits. Its account is its own, so
// that it can trade with any other, and has no address or password, so that it has no owner.
func (s *Service) TestAgent(
	ctx context.Context, caller identity.Principal, change identity.AgentChange,
) (Registered, error) {
	if err := caller.RequireAdmin(); err != nil {
		return Registered{}, err
	}
	now, form := s.run.Now(), identity.Registration{AgentChange: change, Device: identity.DeviceFactory + rand.Text()}
	agent, err := identity.NewPlacedAgent(0, form, now)
	if err != nil {
		return Registered{}, err
	}
	hash, err := s.keys.HashPassword(ctx, secret.Random(""), secret.Random(""))
	if err != nil {
		return Registered{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (Registered, error) {
		account := identity.Account{Name: agent.Name, CreatedAt: now}
		if err := tx.InsertAccountUnlessTaken(ctx, &account, hash); err != nil {
			return Registered{}, err
		}
		agent.Account = account.ID
		if err := tx.InsertAgent(ctx, &agent); err != nil {
			return Registered{}, err
		}
		token, err := s.credentials.Issue(ctx, tx, agent.Holder(identity.AgentToken), now)
		if err != nil {
			return Registered{}, err
		}
		made := Registered{Agent: agents.Agent{Agent: agent}, Token: token, Created: true}
		return made, s.credits.BookWelcome(ctx, tx, account.ID, now)
	})
}

// LockRoster returns an account's agents, and keeps others from adding to them until the commit.
func (s *Service) LockRoster(ctx context.Context, tx *store.Tx, account core.AccountID) ([]identity.Agent, error) {
	if err := tx.LockRoster(ctx, account); err != nil {
		return nil, err
	}
	return tx.Agents(ctx, account)
}

// Add stores an agent and fills in its ID, if there is room on the locked roster.
func (s *Service) Add(ctx context.Context, tx *store.Tx, roster []identity.Agent, agent *identity.Agent) error {
	if len(roster) >= s.maxAgents {
		return core.Refuse(core.CodeAgentLimit, "An account may have at most %d agents", s.maxAgents)
	}
	return tx.InsertAgent(ctx, agent)
}

// AvoidMembers is for a new agent whose name nobody chose. If a member has that, it is given a suffix, not refused.
func AvoidMembers(ctx context.Context, tx *store.Tx, agent *identity.Agent) error {
	err := tx.RequireNameOfNoMember(ctx, *agent)
	if core.CodeOf(err) == core.CodeNameTaken {
		agent.Name = identity.Suffixed(agent.Name, rand.Text())
		return nil
	}
	return err
}

// LockAndAdd is LockRoster and then Add.
func (s *Service) LockAndAdd(ctx context.Context, tx *store.Tx, agent identity.Agent) (identity.Agent, error) {
	roster, err := s.LockRoster(ctx, tx, agent.Account)
	if err != nil {
		return agent, err
	}
	err = s.Add(ctx, tx, roster, &agent)
	return agent, err
}
