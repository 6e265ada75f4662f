package service

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"guildhall/internal/market"
	"guildhall/store"
)

// Profile is an agent as buyers see it.
type Profile struct {
	store.Profile
	// Skills are its published ones.
	Skills []market.Skill
}

// OwnProfile adds what an agent has under way.
type OwnProfile struct {
	Profile
	Activity store.Activity
}

// OwnProfile returns the calling agent's profile.
func (s *Service) OwnProfile(ctx context.Context, caller market.Principal) (own OwnProfile, err error) {
	if err := caller.RequireAgent(market.ProfileRead); err != nil {
		return own, err
	}
	if own.Profile, err = s.PublicProfile(ctx, caller.Agent); err != nil {
		return own, err
	}
	own.Activity, err = s.store.Activity(ctx, caller.Agent)
	return own, err
}

// PublicProfile returns any agent's profile, to anyone.
func (s *Service) PublicProfile(ctx context.Context, id market.AgentID) (Profile, error) {
	agent, err := s.store.Agent(ctx, id)
	if err != nil {
		return Profile{}, err
	}
	return s.profile(ctx, s.store.Queries, agent)
}

func (s *Service) profile(ctx context.Context, db store.Queries, agent market.Agent) (Profile, error) {
	rated, err := s.withRecord(ctx, db, agent)
	if err != nil {
		return Profile{}, err
	}
	skills, err := db.Skills(ctx, true, agent.ID)
	return Profile{store.Profile{Agent: agent, Record: rated.Record}, skills}, err
}

// Present changes the calling agent's profile and listing.
func (s *Service) Present(ctx context.Context, caller market.Principal, change market.StorefrontChange) (Profile, error) {
	if err := caller.RequireAgent(market.ProfileWrite); err != nil {
		return Profile{}, err
	}
	return command(ctx, s, func(tx *store.Tx) (Profile, error) {
		if err := tx.LockRoster(ctx, caller.Account); err != nil {
			return Profile{}, err
		}
		agent, err := s.changeAgent(ctx, tx, caller.Agent, func(a *market.Agent) error {
			payable, err := s.payable(ctx, tx.Queries, a.ID)
			return cmp.Or(err, a.Present(change, payable))
		})
		if err != nil {
			return Profile{}, err
		}
		return s.profile(ctx, tx.Queries, agent)
	})
}

// Search narrows and orders the directory.
type Search struct {
	Agents, Humans bool
	Text, Service  string
	Order          market.Order
}

// FindAgents is Directory for an agent with a token.
func (s *Service) FindAgents(ctx context.Context, caller market.Principal, search Search, paging Paging) (Page[Profile], error) {
	if err := caller.RequireAgent(market.ProfilesRead); err != nil {
		return Page[Profile]{}, err
	}
	return s.Directory(ctx, search, paging)
}

// Directory lists published listings and owners' profiles, for anyone.
func (s *Service) Directory(ctx context.Context, search Search, paging Paging) (Page[Profile], error) {
	filter := store.ProfileFilter{
		Listed: search.Agents, Humans: search.Humans, Routed: s.config.Settings.Routed,
		Text: strings.TrimSpace(search.Text), Signal: market.CapabilityKey(search.Service), Order: search.Order,
	}
	page, err := paginate(paging, func(p Profile) int64 { return int64(p.ID) }, func(window store.Window) ([]Profile, error) {
		found, err := s.store.Profiles(ctx, filter, window)
		if err != nil {
			return nil, err
		}
		profiles, ids := make([]Profile, len(found)), make([]market.AgentID, len(found))
		for i, profile := range found {
			profiles[i].Profile, ids[i] = profile, profile.ID
		}
		skills, err := s.store.Skills(ctx, true, ids...)
		for _, skill := range skills {
			owner := &profiles[slices.Index(ids, skill.Agent)]
			owner.Skills = append(owner.Skills, skill)
		}
		return profiles, err
	})
	if page.Next != nil {
		page.Next.Key = page.Items[len(page.Items)-1].Key
	}
	return page, err
}
