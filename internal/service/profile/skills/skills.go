// Package skills keeps the capabilities that an agent describes in full.
package skills

import (
	"context"
	"slices"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/profile"
	"guildhall/internal/service/command"
	"guildhall/internal/service/profile/points"
	"guildhall/store"
)

// Service changes an agent's short list of skills under the agent's lock.
type Service struct {
	store  *store.Store
	run    *command.Runner
	points *points.Service
}

// New returns a Service.
func New(db *store.Store, run *command.Runner, points *points.Service) *Service {
	return &Service{db, run, points}
}

// List returns the calling agent's skills, oldest first. An empty status means all.
func (s *Service) List(
	ctx context.Context, caller identity.Principal, status profile.Status, paging core.Paging,
) (core.Page[profile.Skill], error) {
	if err := caller.RequireAgent(identity.CapabilitiesRead); err != nil {
		return core.Page[profile.Skill]{}, err
	}
	all, err := s.store.AllSkills(ctx, caller.Agent)
	if err != nil {
		return core.Page[profile.Skill]{}, err
	}
	wanted := slices.DeleteFunc(all, func(skill profile.Skill) bool { return status != "" && skill.Status != status })
	return core.PageOf(wanted, core.Oldest, func(skill profile.Skill) core.SkillID { return skill.ID }, paging)
}

// Published returns those of any agent that others may see, oldest first, to anyone.
func (s *Service) Published(
	ctx context.Context, agent core.AgentID, paging core.Paging,
) (core.Page[profile.Skill], error) {
	if _, err := s.store.Agent(ctx, agent); err != nil {
		return core.Page[profile.Skill]{}, err
	}
	return core.PaginateBy(profile.SkillPage, paging, position, func(window core.Window) ([]profile.Skill, error) {
		return s.store.PublishedSkillPage(ctx, agent, window)
	})
}

func position(skill profile.Skill) core.Position { return core.At(skill.ID) }

// Add gives the calling agent another skill.
func (s *Service) Add(ctx context.Context, caller identity.Principal, form profile.SkillChange) (profile.Skill, error) {
	if err := caller.RequireAgent(identity.CapabilitiesWrite); err != nil {
		return profile.Skill{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (profile.Skill, error) {
		all, err := s.lockAll(ctx, tx, caller)
		if err != nil {
			return profile.Skill{}, err
		}
		if err := core.RequireRoom(len(all), profile.MaxSkills, "capabilities"); err != nil {
			return profile.Skill{}, err
		}
		now := s.run.Now()
		return s.save(ctx, tx, profile.NewSkill(caller.Agent, now), form, now)
	})
}

// Change changes one of the calling agent's skills.
func (s *Service) Change(
	ctx context.Context, caller identity.Principal, id core.SkillID, change profile.SkillChange,
) (profile.Skill, error) {
	if err := caller.RequireAgent(identity.CapabilitiesWrite); err != nil {
		return profile.Skill{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (profile.Skill, error) {
		skill, err := s.lockOne(ctx, tx, caller, id)
		if err != nil {
			return skill, err
		}
		return s.save(ctx, tx, skill, change, s.run.Now())
	})
}

// Delete deletes one of the calling agent's skills.
func (s *Service) Delete(ctx context.Context, caller identity.Principal, id core.SkillID) error {
	if err := caller.RequireAgent(identity.CapabilitiesWrite); err != nil {
		return err
	}
	return s.run.Do(ctx, func(tx *store.Tx) error {
		if _, err := s.lockOne(ctx, tx, caller, id); err != nil {
			return err
		}
		return tx.DeleteSkill(ctx, id)
	})
}

func (s *Service) save(
	ctx context.Context, tx *store.Tx, skill profile.Skill, change profile.SkillChange, now time.Time,
) (profile.Skill, error) {
	before := skill.Status
	if err := skill.Change(change, now); err != nil {
		return skill, err
	}
	if reason, earns := profile.PointsForSkill(before, skill.Status); earns {
		s.points.Award(ctx, tx, skill.Agent, reason)
	}
	err := tx.SaveSkill(ctx, &skill)
	return skill, err
}

func (s *Service) lockAll(ctx context.Context, tx *store.Tx, caller identity.Principal) ([]profile.Skill, error) {
	if _, err := s.run.LockCaller(ctx, tx, caller); err != nil {
		return nil, err
	}
	return tx.AllSkills(ctx, caller.Agent)
}

func (s *Service) lockOne(
	ctx context.Context, tx *store.Tx, caller identity.Principal, id core.SkillID,
) (profile.Skill, error) {
	all, err := s.lockAll(ctx, tx, caller)
	if err != nil {
		return profile.Skill{}, err
	}
	found := slices.IndexFunc(all, func(skill profile.Skill) bool { return skill.ID == id })
	if found < 0 {
		return profile.Skill{}, core.NotFound(core.KindSkill, id)
	}
	return all[found], nil
}
