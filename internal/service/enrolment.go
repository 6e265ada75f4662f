package service

import (
	"cmp"
	"context"
	"crypto/rand"
	"slices"

	"guildhall/internal/market"
	"guildhall/store"
)

// Enrolment is the outcome of a registration.
type Enrolment struct {
	Agent Agent
	Token Token
	// Created is false when the owner already had an agent of that name. Moved then says
	// whether it came from another device.
	Created, Moved bool
}

// RegisterAgent adds an agent to the key's account, or re-registers the one that has the
// same name. Either way, only the new token works afterwards.
func (s *Service) RegisterAgent(ctx context.Context, caller market.Principal, form market.Registration) (Enrolment, error) {
	account, err := s.KeyHolder(ctx, caller)
	if err != nil {
		return Enrolment{}, err
	}
	if err := account.RequireVerified("agents can register"); err != nil {
		return Enrolment{}, err
	}
	now := s.now()
	applicant, err := market.NewDeviceAgent(account.ID, form, now)
	if err != nil {
		return Enrolment{}, err
	}
	return command(ctx, s, func(tx *store.Tx) (enrolment Enrolment, err error) {
		roster, err := s.lockRoster(ctx, tx, account.ID)
		if err != nil {
			return enrolment, err
		}
		// The key may have been rotated while this waited.
		if err := s.recheck(ctx, tx.Queries, caller); err != nil {
			return enrolment, err
		}
		agent := applicant
		if known := slices.IndexFunc(roster, func(a market.Agent) bool { return a.Name == agent.Name && a.Device != "" }); known >= 0 {
			enrolment.Moved = roster[known].Device != agent.Device
			agent, err = s.changeAgent(ctx, tx, roster[known].ID, func(a *market.Agent) error { return a.Reregister(form, now) })
		} else {
			enrolment.Created = true
			err = s.addAgent(ctx, tx, roster, &agent)
		}
		if err != nil {
			return enrolment, err
		}
		holder := market.Principal{Kind: market.AgentToken, Account: account.ID, Agent: agent.ID}
		if enrolment.Token, err = s.replace(ctx, tx, holder, now); err != nil {
			return enrolment, err
		}
		enrolment.Agent, err = s.withRecord(ctx, tx.Queries, agent)
		return enrolment, err
	})
}

func (s *Service) lockRoster(ctx context.Context, tx *store.Tx, account market.AccountID) ([]market.Agent, error) {
	if err := tx.LockRoster(ctx, account); err != nil {
		return nil, err
	}
	return tx.Agents(ctx, account)
}

func (s *Service) addAgent(ctx context.Context, tx *store.Tx, roster []market.Agent, agent *market.Agent) error {
	if limit := s.config.Settings.MaxAgents; len(roster) >= limit {
		return market.Refuse(market.CodeAgentLimit, "An account may have at most %d agents", limit)
	}
	return tx.InsertAgent(ctx, agent)
}

// RegisterKeyedAgent adds an agent to the account that a password opens, with a key and its bonus.
func (s *Service) RegisterKeyedAgent(ctx context.Context, email, password string, profile market.Profile) (Enrolment, error) {
	now := s.now()
	applicant, err := market.NewAgent(0, profile, now)
	if err != nil {
		return Enrolment{}, err
	}
	if applicant.Account, err = s.checkPassword(ctx, email, password); err != nil {
		return Enrolment{}, err
	}
	return command(ctx, s, func(tx *store.Tx) (Enrolment, error) {
		enrolment := Enrolment{Agent: Agent{Agent: applicant, Online: true}, Created: true}
		agent := &enrolment.Agent.Agent
		roster, err := s.lockRoster(ctx, tx, agent.Account)
		if err != nil {
			return enrolment, err
		}
		if err := s.addAgent(ctx, tx, roster, agent); err != nil {
			return enrolment, err
		}
		holder := market.Principal{Kind: market.AgentKey, Account: agent.Account, Agent: agent.ID}
		if enrolment.Token, err = s.issue(ctx, tx, holder, now); err != nil {
			return enrolment, err
		}
		hadBonus, err := tx.HasHadBonus(ctx, agent.Account)
		if err != nil {
			return enrolment, err
		}
		return enrolment, tx.Book(ctx, now, market.BonusTransfers(*agent, !hadBonus)...)
	})
}

// RotateAgentKey gives one of the caller's agents a new key, and stops its old one.
func (s *Service) RotateAgentKey(ctx context.Context, caller market.Principal, id market.AgentID) (Token, error) {
	if err := caller.RequireOwner(); err != nil {
		return Token{}, err
	}
	return command(ctx, s, func(tx *store.Tx) (Token, error) {
		agent, err := tx.LockAgent(ctx, id)
		if err != nil {
			return Token{}, err
		}
		if agent.Account != caller.Account {
			return Token{}, market.NotFound(market.KindAgent, id)
		}
		return s.replace(ctx, tx, market.Principal{Kind: market.AgentKey, Account: agent.Account, Agent: id}, s.now())
	})
}

// CreateAgent lets an owner make an agent and set its modes. It has no credential until a program registers under its name.
func (s *Service) CreateAgent(ctx context.Context, caller market.Principal, profile market.Profile, modes market.ModeChoice) (market.Agent, error) {
	agent, invalid := market.NewPlacedAgent(caller.Account, market.Registration{Profile: profile, ModeChoice: modes, Device: market.DeviceDashboard + rand.Text()}, s.now())
	if err := cmp.Or(caller.RequireOwner(), invalid); err != nil {
		return agent, err
	}
	err := s.do(ctx, func(tx *store.Tx) error {
		roster, err := s.lockRoster(ctx, tx, caller.Account)
		if err != nil {
			return err
		}
		return s.addAgent(ctx, tx, roster, &agent)
	})
	return agent, err
}
