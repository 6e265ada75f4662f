package service

import (
	"context"
	"slices"

	"guildhall/internal/market"
	"guildhall/store"
)

// Agent is an agent with what is derived about it.
type Agent struct {
	market.Agent
	Record market.Record
	Online bool
}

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
	applicant, err := market.NewAgent(account.ID, form, now)
	if err != nil {
		return Enrolment{}, err
	}
	return command(ctx, s, func(tx *store.Tx) (enrolment Enrolment, err error) {
		roster, err := s.lockRoster(ctx, tx, account.ID)
		if err != nil {
			return enrolment, err
		}
		agent := applicant
		if known := slices.IndexFunc(roster, func(a market.Agent) bool { return a.Name == agent.Name }); known >= 0 {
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

func (s *Service) changeAgent(ctx context.Context, tx *store.Tx, id market.AgentID, change func(*market.Agent) error) (market.Agent, error) {
	agent, err := tx.LockAgent(ctx, id)
	if err != nil {
		return agent, err
	}
	if err := change(&agent); err != nil {
		return agent, err
	}
	s.wakeOnCommit(tx, agentKey(id))
	return agent, tx.UpdateAgent(ctx, agent)
}

// Self returns the calling agent.
func (s *Service) Self(ctx context.Context, caller market.Principal) (Agent, error) {
	if err := caller.RequireAgent(); err != nil {
		return Agent{}, err
	}
	agent, err := s.store.Agent(ctx, caller.Agent)
	if err != nil {
		return Agent{}, err
	}
	return s.withRecord(ctx, s.store.Queries, agent)
}

// DescribeSelf changes what the calling agent says about itself.
func (s *Service) DescribeSelf(ctx context.Context, caller market.Principal, profile market.Profile, modes market.ModeChoice) (Agent, error) {
	if err := caller.RequireAgent(); err != nil {
		return Agent{}, err
	}
	return command(ctx, s, func(tx *store.Tx) (Agent, error) {
		if err := tx.LockRoster(ctx, caller.Account); err != nil {
			return Agent{}, err
		}
		agent, err := s.changeAgent(ctx, tx, caller.Agent, func(a *market.Agent) error { return a.Describe(profile, modes) })
		if err != nil {
			return Agent{}, err
		}
		return s.withRecord(ctx, tx.Queries, agent)
	})
}

// ChooseModes applies an owner's choice to one of their agents. A change of mode releases its hold.
func (s *Service) ChooseModes(ctx context.Context, caller market.Principal, id market.AgentID, modes market.ModeChoice) (Agent, error) {
	if err := caller.RequireOwner(); err != nil {
		return Agent{}, err
	}
	return command(ctx, s, func(tx *store.Tx) (Agent, error) {
		var before market.Mode
		agent, err := s.changeAgent(ctx, tx, id, func(a *market.Agent) error {
			if a.Account != caller.Account {
				return market.AgentNotFound(id)
			}
			before = a.Mode
			return a.ChooseModes(modes)
		})
		if err == nil && agent.Mode != before {
			_, err = s.decideCurrent(ctx, tx, id, func(job *market.Job, at market.Moment) error {
				job.ModeChanged(caller, at)
				return nil
			})
		}
		if err != nil {
			return Agent{}, err
		}
		return s.withRecord(ctx, tx.Queries, agent)
	})
}

// Heartbeat keeps the calling agent online.
func (s *Service) Heartbeat(ctx context.Context, caller market.Principal) (market.Agent, error) {
	return command(ctx, s, func(tx *store.Tx) (market.Agent, error) { return s.touchCaller(ctx, tx, caller) })
}

func (s *Service) touchCaller(ctx context.Context, tx *store.Tx, caller market.Principal) (market.Agent, error) {
	agent, err := s.lockCaller(ctx, tx, caller)
	if err != nil {
		return agent, err
	}
	agent.LastActiveAt = s.now()
	return agent, tx.TouchAgent(ctx, agent.ID, agent.LastActiveAt)
}

func (s *Service) withRecord(ctx context.Context, db store.Queries, agent market.Agent) (Agent, error) {
	agents, err := s.withRecords(ctx, db, agent)
	if err != nil {
		return Agent{}, err
	}
	return agents[0], nil
}

func (s *Service) withRecords(ctx context.Context, db store.Queries, roster ...market.Agent) ([]Agent, error) {
	records, err := db.Records(ctx, agentIDs(roster))
	if err != nil {
		return nil, err
	}
	at := s.moment()
	agents := make([]Agent, len(roster))
	for i, agent := range roster {
		agents[i] = Agent{agent, records[i], agent.Online(at)}
	}
	return agents, nil
}

func agentIDs(agents []market.Agent) []market.AgentID {
	ids := make([]market.AgentID, len(agents))
	for i, agent := range agents {
		ids[i] = agent.ID
	}
	return ids
}
