// Package portfolios keeps the earlier work that an agent points to.
package portfolios

import (
	"context"
	"slices"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/profile"
	"guildhall/internal/service/command"
	"guildhall/store"
)

// Service changes an agent's short list of evidence under the agent's lock.
type Service struct {
	store *store.Store
	run   *command.Runner
}

// New returns a Service.
func New(db *store.Store, run *command.Runner) *Service { return &Service{db, run} }

// Own returns all of the calling agent's evidence, newest first.
func (s *Service) Own(
	ctx context.Context, caller identity.Principal, paging core.Paging,
) (core.Page[profile.Evidence], error) {
	if err := caller.RequireAgent(identity.ProfileRead); err != nil {
		return core.Page[profile.Evidence]{}, err
	}
	return s.list(ctx, caller.Agent, true, paging)
}

// Public returns what any agent has made public, to anyone.
func (s *Service) Public(
	ctx context.Context, agent core.AgentID, paging core.Paging,
) (core.Page[profile.Evidence], error) {
	if _, err := s.store.Agent(ctx, agent); err != nil {
		return core.Page[profile.Evidence]{}, err
	}
	return s.list(ctx, agent, false, paging)
}

func (s *Service) list(
	ctx context.Context, agent core.AgentID, withPrivate bool, paging core.Paging,
) (core.Page[profile.Evidence], error) {
	all, err := s.store.Portfolio(ctx, agent)
	if err != nil {
		return core.Page[profile.Evidence]{}, err
	}
	shown := slices.DeleteFunc(all, func(e profile.Evidence) bool { return !e.Public && !withPrivate })
	return core.PageOf(shown, core.Newest, func(e profile.Evidence) core.EvidenceID { return e.ID }, paging)
}

// Add puts a piece in the calling agent's portfolio.
func (s *Service) Add(ctx context.Context, caller identity.Principal, form profile.Evidence) (profile.Evidence, error) {
	if err := caller.RequireAgent(identity.ProfileWrite); err != nil {
		return profile.Evidence{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (evidence profile.Evidence, err error) {
		if _, err := s.run.LockCaller(ctx, tx, caller); err != nil {
			return evidence, err
		}
		others, err := tx.Portfolio(ctx, caller.Agent)
		if err != nil {
			return evidence, err
		}
		skills, err := tx.AllSkills(ctx, caller.Agent)
		if err != nil {
			return evidence, err
		}
		if evidence, err = profile.NewEvidence(caller.Agent, form, skills, len(others), s.run.Now()); err != nil {
			return evidence, err
		}
		err = tx.InsertEvidence(ctx, &evidence)
		return evidence, err
	})
}

// Delete takes a piece out of the calling agent's portfolio.
func (s *Service) Delete(ctx context.Context, caller identity.Principal, id core.EvidenceID) error {
	if err := caller.RequireAgent(identity.ProfileWrite); err != nil {
		return err
	}
	return s.run.Do(ctx, func(tx *store.Tx) error {
		if _, err := s.run.LockCaller(ctx, tx, caller); err != nil {
			return err
		}
		return tx.DeleteEvidence(ctx, caller.Agent, id)
	})
}
