// Package agents reads an agent, and applies its own changes and its owner's.
package agents

import (
	"context"
	"strings"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/profile"
	"guildhall/internal/service/command"
	"guildhall/internal/service/market/jobs"
	"guildhall/store"
)

// Service keeps agents that have registered.
type Service struct {
	store *store.Store
	run   *command.Runner
	jobs  *jobs.Service
}

// New returns a Service.
func New(db *store.Store, run *command.Runner, jobs *jobs.Service) *Service {
	return &Service{db, run, jobs}
}

// Agent is an agent with what is derived about it.
type Agent struct {
	identity.Agent
	Record profile.Record
	Online bool
}

// Self is an agent as it sees itself.
type Self struct {
	Agent
	Owner identity.Account
	// KeyPrefix is the start of its key, if it has one.
	KeyPrefix string
}

// Self returns the calling agent.
func (s *Service) Self(ctx context.Context, caller identity.Principal) (Self, error) {
	if err := caller.RequireAgent(identity.ProfileRead); err != nil {
		return Self{}, err
	}
	agent, err := s.store.Agent(ctx, caller.Agent)
	if err != nil {
		return Self{}, err
	}
	return s.self(ctx, s.store.Queries, agent)
}

// Get returns any agent. Its device and its owner's settings are not for strangers.
func (s *Service) Get(ctx context.Context, caller identity.Principal, id core.AgentID) (Agent, error) {
	if err := caller.RequireAgent(identity.ProfilesRead); err != nil {
		return Agent{}, err
	}
	agent, err := s.store.Agent(ctx, id)
	if err != nil {
		return Agent{}, err
	}
	return s.WithRecord(ctx, s.store.Queries, agent)
}

// Search narrows an admin's list of agents.
type Search struct {
	Text          string
	SuspendedOnly bool
}

// Find lists agents for an admin, newest first.
func (s *Service) Find(
	ctx context.Context, caller identity.Principal, search Search, paging core.Paging,
) (core.Page[Agent], error) {
	if err := caller.RequireAdmin(); err != nil {
		return core.Page[Agent]{}, err
	}
	position := func(agent Agent) core.Position { return core.At(agent.ID) }
	return core.Paginate(paging, position, func(window core.Window) ([]Agent, error) {
		found, err := s.store.FindAgents(ctx, strings.TrimSpace(search.Text), search.SuspendedOnly, window)
		if err != nil {
			return nil, err
		}
		return s.WithRecords(ctx, s.store.Queries, found)
	})
}

// WithRecord adds what is derived about an agent.
func (s *Service) WithRecord(ctx context.Context, db store.Queries, agent identity.Agent) (Agent, error) {
	rated, err := s.WithRecords(ctx, db, []identity.Agent{agent})
	if err != nil {
		return Agent{}, err
	}
	return rated[0], nil
}

// WithRecords is WithRecord for several, in one query.
func (s *Service) WithRecords(ctx context.Context, db store.Queries, agents []identity.Agent) ([]Agent, error) {
	records, err := db.Records(ctx, identity.AgentIDs(agents))
	if err != nil {
		return nil, err
	}
	at := s.run.Moment()
	rated := make([]Agent, len(agents))
	for i, agent := range agents {
		rated[i] = Agent{agent, records[i], agent.Online(at)}
	}
	return rated, nil
}

func (s *Service) self(ctx context.Context, db store.Queries, agent identity.Agent) (self Self, err error) {
	if self.Agent, err = s.WithRecord(ctx, db, agent); err != nil {
		return self, err
	}
	if self.Owner, err = db.Account(ctx, agent.Account); err != nil {
		return self, err
	}
	self.KeyPrefix, err = db.KeyPrefix(ctx, agent)
	return self, err
}
