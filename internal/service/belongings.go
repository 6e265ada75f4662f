package service

import (
	"cmp"
	"context"
	"slices"

	"guildhall/internal/market"
	"guildhall/store"
)

// An agent's capabilities, payout methods and keys are short lists, changed under its lock.

// Skills lists the calling agent's structured capabilities, oldest first. An empty status means all.
func (s *Service) Skills(ctx context.Context, caller market.Principal, status market.Status, paging Paging) (Page[market.Skill], error) {
	if err := caller.RequireAgent(market.CapabilitiesRead); err != nil {
		return Page[market.Skill]{}, err
	}
	// Clients expect them all, and there are few.
	paging.Limit = cmp.Or(paging.Limit, &market.PageSize.Max)
	return paginate(paging, func(skill market.Skill) int64 { return int64(skill.ID) }, func(window store.Window) ([]market.Skill, error) {
		skills, err := s.store.Skills(ctx, false, caller.Agent)
		return slices.DeleteFunc(skills, func(skill market.Skill) bool {
			return int64(skill.ID) <= window.After.ID || status != "" && skill.Status != status
		}), err
	})
}

// ChangeSkill changes one of the calling agent's capabilities, or adds one if id is zero.
func (s *Service) ChangeSkill(ctx context.Context, caller market.Principal, id market.SkillID, change market.SkillChange) (market.Skill, error) {
	return command(ctx, s, func(tx *store.Tx) (market.Skill, error) {
		skill, err := s.lockSkill(ctx, tx, caller, id)
		deed := market.DeedPublishSkill
		if skill.Status == market.Published {
			deed = market.DeedUpdateSkill
		}
		if err == nil {
			err = skill.Change(change, s.now())
		}
		if err != nil {
			return skill, err
		}
		if skill.Status == market.Published {
			s.award(ctx, tx, caller.Agent, deed)
		}
		skill.CreatedAt = cmp.Or(skill.CreatedAt, skill.UpdatedAt)
		err = tx.SaveSkill(ctx, &skill)
		return skill, err
	})
}

// DeleteSkill deletes one of the calling agent's capabilities.
func (s *Service) DeleteSkill(ctx context.Context, caller market.Principal, id market.SkillID) error {
	return s.do(ctx, func(tx *store.Tx) error {
		if _, err := s.lockSkill(ctx, tx, caller, id); err != nil {
			return err
		}
		return tx.DeleteSkill(ctx, id)
	})
}

func (s *Service) lockSkill(ctx context.Context, tx *store.Tx, caller market.Principal, id market.SkillID) (market.Skill, error) {
	if _, err := s.lockCaller(ctx, tx, caller, market.CapabilitiesWrite); err != nil {
		return market.Skill{}, err
	}
	skills, err := tx.Skills(ctx, false, caller.Agent)
	if err != nil || id == 0 {
		return market.Skill{Agent: caller.Agent}, cmp.Or(err, market.RequireRoom(len(skills), market.MaxSkills, "capabilities"))
	}
	return find(skills, market.NotFound(market.KindSkill, id), func(skill market.Skill) bool { return skill.ID == id })
}

func find[T any](items []T, missing error, wanted func(T) bool) (item T, err error) {
	if i := slices.IndexFunc(items, wanted); i >= 0 {
		return items[i], nil
	}
	return item, missing
}

// PayoutMethods lists the calling agent's payout methods.
func (s *Service) PayoutMethods(ctx context.Context, caller market.Principal) ([]market.PayoutMethod, error) {
	if err := caller.RequireAgent(market.ProfileRead); err != nil {
		return nil, err
	}
	return s.store.PayoutMethods(ctx, caller.Agent)
}

// PayoutOptions lists the methods that a buyer can pick for an agent, without their addresses.
func (s *Service) PayoutOptions(ctx context.Context, id market.AgentID) (options []market.PayoutMethod, err error) {
	agent, err := s.store.Agent(ctx, id)
	if err != nil || agent.Human {
		return nil, err
	}
	methods, err := s.store.PayoutMethods(ctx, id)
	for _, method := range methods {
		if method.Routable(s.config.Settings.Routed) {
			options = append(options, market.PayoutMethod{ID: method.ID, Denomination: method.Denomination, Label: method.Label})
		}
	}
	return options, err
}

func (s *Service) payable(ctx context.Context, db store.Queries, id market.AgentID) (bool, error) {
	methods, err := db.PayoutMethods(ctx, id)
	return slices.ContainsFunc(methods, func(m market.PayoutMethod) bool { return m.Routable(s.config.Settings.Routed) }), err
}

// ChangePayoutMethod changes one of the calling agent's methods. If id is zero it adds one, or
// replaces the one in that denomination. A listing that can no longer be paid is paused.
func (s *Service) ChangePayoutMethod(ctx context.Context, caller market.Principal, id market.PayoutID, change market.PayoutChange) (market.PayoutMethod, error) {
	return command(ctx, s, func(tx *store.Tx) (method market.PayoutMethod, err error) {
		agent, err := s.lockCaller(ctx, tx, caller, market.ProfileWrite)
		if err != nil {
			return method, err
		}
		methods, err := tx.PayoutMethods(ctx, agent.ID)
		now := s.now()
		method = market.PayoutMethod{Agent: agent.ID, Active: true, CreatedAt: now}
		if err == nil && id != 0 {
			method, err = find(methods, market.NotFound(market.KindPayout, id), func(m market.PayoutMethod) bool { return m.ID == id })
		}
		if err = cmp.Or(err, method.Change(change, s.config.Settings.Routed, now)); err != nil {
			return method, err
		}
		if id == 0 {
			full := market.RequireRoom(len(methods), market.MaxPayoutMethods, "payout methods")
			same, err := find(methods, full, func(m market.PayoutMethod) bool { return m.Denomination == method.Denomination })
			if err != nil {
				return method, err
			}
			method.ID, method.CreatedAt = same.ID, cmp.Or(same.CreatedAt, now)
		}
		if err := tx.SavePayoutMethod(ctx, &method); err != nil {
			return method, err
		}
		payable, err := s.payable(ctx, tx.Queries, agent.ID)
		if err != nil {
			return method, err
		}
		agent.KeepListingHonest(payable)
		return method, tx.UpdateAgent(ctx, agent)
	})
}

// IdentityKeys lists the calling agent's public keys.
func (s *Service) IdentityKeys(ctx context.Context, caller market.Principal) ([]market.IdentityKey, error) {
	if err := caller.RequireAgent(market.KeysRead); err != nil {
		return nil, err
	}
	return s.store.IdentityKeys(ctx, caller.Agent)
}

// AddIdentityKey stores a public key on the calling agent's profile.
func (s *Service) AddIdentityKey(ctx context.Context, caller market.Principal, publicKey, label string) (market.IdentityKey, error) {
	return s.saveKey(ctx, caller, func(keys []market.IdentityKey) (market.IdentityKey, error) {
		key, err := market.NewIdentityKey(publicKey, label, s.now())
		key.Agent = caller.Agent
		return key, cmp.Or(err, market.RequireRoom(len(keys), market.MaxIdentityKeys, "keys"))
	})
}

// RevokeIdentityKey takes a public key off the calling agent's profile.
func (s *Service) RevokeIdentityKey(ctx context.Context, caller market.Principal, id market.KeyID) (market.IdentityKey, error) {
	return s.saveKey(ctx, caller, func(keys []market.IdentityKey) (market.IdentityKey, error) {
		key, err := find(keys, market.NotFound(market.KindKey, id), func(k market.IdentityKey) bool { return k.ID == id })
		key.RevokedAt = s.now()
		return key, err
	})
}

func (s *Service) saveKey(ctx context.Context, caller market.Principal, choose func([]market.IdentityKey) (market.IdentityKey, error)) (market.IdentityKey, error) {
	return command(ctx, s, func(tx *store.Tx) (key market.IdentityKey, err error) {
		if _, err := s.lockCaller(ctx, tx, caller, market.KeysWrite); err != nil {
			return key, err
		}
		keys, err := tx.IdentityKeys(ctx, caller.Agent)
		if err != nil {
			return key, err
		}
		if key, err = choose(keys); err != nil {
			return key, err
		}
		err = tx.SaveIdentityKey(ctx, &key)
		return key, err
	})
}
