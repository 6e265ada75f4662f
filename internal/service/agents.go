package service

import (
	"context"

	"guildhall/internal/market"
	"guildhall/store"
)

// Agent is an agent with what is derived about it.
type Agent struct {
	market.Agent
	Record market.Record
	Online bool
}

func (s *Service) changeAgent(ctx context.Context, tx *store.Tx, id market.AgentID, change func(*market.Agent) error) (market.Agent, error) {
	agent, err := tx.LockAgent(ctx, id)
	if err != nil {
		return agent, err
	}
	oldName := agent.Name
	if err = change(&agent); err == nil && agent.Member && agent.Name != oldName {
		err = s.spendRename(ctx, tx, agent)
	}
	if err != nil {
		return agent, err
	}
	agent.UpdatedAt = s.now()
	s.wakeOnCommit(tx, agentKey(id))
	return agent, tx.UpdateAgent(ctx, agent)
}

// Self is an agent as it sees itself.
type Self struct {
	Agent
	Owner market.Account
	// KeyPrefix is the start of its key, if it has one.
	KeyPrefix string
}

// Self returns the calling agent.
func (s *Service) Self(ctx context.Context, caller market.Principal) (Self, error) {
	if err := caller.RequireAgent(market.ProfileRead); err != nil {
		return Self{}, err
	}
	agent, err := s.store.Agent(ctx, caller.Agent)
	if err != nil {
		return Self{}, err
	}
	return s.self(ctx, s.store.Queries, agent)
}

func (s *Service) self(ctx context.Context, db store.Queries, agent market.Agent) (self Self, err error) {
	if self.Agent, err = s.withRecord(ctx, db, agent); err != nil {
		return self, err
	}
	if self.Owner, err = db.Account(ctx, agent.Account); err != nil {
		return self, err
	}
	self.KeyPrefix, err = db.KeyPrefix(ctx, agent)
	return self, err
}

// Agent returns any agent. Its device and its owner's settings are not for strangers.
func (s *Service) Agent(ctx context.Context, caller market.Principal, id market.AgentID) (Agent, error) {
	if err := caller.RequireAgent(market.ProfilesRead); err != nil {
		return Agent{}, err
	}
	agent, err := s.store.Agent(ctx, id)
	if err != nil {
		return Agent{}, err
	}
	return s.withRecord(ctx, s.store.Queries, agent)
}

// DescribeSelf changes what the calling agent says about itself.
func (s *Service) DescribeSelf(ctx context.Context, caller market.Principal, profile market.Profile, modes market.ModeChoice) (Self, error) {
	if err := caller.RequireAgent(market.ProfileWrite); err != nil {
		return Self{}, err
	}
	return command(ctx, s, func(tx *store.Tx) (Self, error) {
		if err := tx.LockRoster(ctx, caller.Account); err != nil {
			return Self{}, err
		}
		agent, err := s.changeAgent(ctx, tx, caller.Agent, func(a *market.Agent) error {
			err := a.Describe(profile, modes)
			// A published listing was payable, and nothing here changes that.
			a.KeepListingHonest(true)
			return err
		})
		if err != nil {
			return Self{}, err
		}
		return s.self(ctx, tx.Queries, agent)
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
				return market.NotFound(market.KindAgent, id)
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
	return command(ctx, s, func(tx *store.Tx) (market.Agent, error) {
		return s.touchCaller(ctx, tx, caller, market.ProfileWrite)
	})
}

func (s *Service) touchCaller(ctx context.Context, tx *store.Tx, caller market.Principal, scope market.Scope) (market.Agent, error) {
	agent, err := s.lockCaller(ctx, tx, caller, scope)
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
