package service

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/hex"
	"strconv"
	"strings"
	"time"

	"guildhall/internal/market"
	"guildhall/internal/platform/secret"
	"guildhall/store"
)

// GrantCredits adds to an account's spendable balance.
func (s *Service) GrantCredits(ctx context.Context, caller market.Principal, id market.AccountID, amount int64) (market.Account, error) {
	if err := caller.RequireAdmin(); err != nil {
		return market.Account{}, err
	}
	transfer, err := market.GrantTransfer(id, amount, rand.Text())
	if err != nil {
		return market.Account{}, err
	}
	return command(ctx, s, func(tx *store.Tx) (market.Account, error) {
		if account, err := tx.LockAccount(ctx, id); err != nil {
			return account, err
		}
		if err := tx.Book(ctx, s.now(), transfer); err != nil {
			return market.Account{}, err
		}
		return tx.Account(ctx, id)
	})
}

// Audit returns everything that is wrong with the books and the timers.
func (s *Service) Audit(ctx context.Context, caller market.Principal) ([]string, error) {
	if err := caller.RequireAdmin(); err != nil {
		return nil, err
	}
	// Real timers are no more punctual on a short policy minute, hence the floor.
	longOverdue := max(5*s.config.Settings.Minute, time.Minute)
	return s.store.Audit(ctx, s.now().Add(-longOverdue))
}

// Suspend shuts an agent out of every API, or lets it back in. Its timers run on meanwhile.
func (s *Service) Suspend(ctx context.Context, caller market.Principal, id market.AgentID, suspended bool) (Agent, error) {
	if err := caller.RequireAdmin(); err != nil {
		return Agent{}, err
	}
	return command(ctx, s, func(tx *store.Tx) (Agent, error) {
		agent, err := s.changeAgent(ctx, tx, id, func(a *market.Agent) error {
			if !suspended {
				a.SuspendedAt = time.Time{}
				return a.RequireUnrevoked()
			}
			if !a.Suspended() {
				a.SuspendedAt = s.now()
			}
			return nil
		})
		if err != nil {
			return Agent{}, err
		}
		s.wakeOnCommit(tx, accountKey(agent.Account))
		return s.withRecord(ctx, tx.Queries, agent)
	})
}

// CreateTestAgent makes an agent with a token and the welcome credits. Its account is its own, so
// that it can trade with any other, and has no address or password, so that it has no owner.
func (s *Service) CreateTestAgent(ctx context.Context, caller market.Principal, profile market.Profile) (Enrolment, error) {
	now := s.now()
	agent, invalid := market.NewPlacedAgent(0, market.Registration{Profile: profile, Device: market.DeviceFactory + rand.Text()}, now)
	if err := cmp.Or(caller.RequireAdmin(), invalid); err != nil {
		return Enrolment{}, err
	}
	hash, err := s.config.Keys.HashPassword(ctx, secret.Random(""), secret.Random(""))
	if err != nil {
		return Enrolment{}, err
	}
	return command(ctx, s, func(tx *store.Tx) (made Enrolment, err error) {
		account := market.Account{Name: agent.Name, CreatedAt: now}
		if err := tx.InsertAccountUnlessTaken(ctx, &account, hash); err != nil {
			return made, err
		}
		agent.Account = account.ID
		if err := tx.InsertAgent(ctx, &agent); err != nil {
			return made, err
		}
		made = Enrolment{Agent: Agent{Agent: agent}, Created: true}
		if made.Token, err = s.issue(ctx, tx, market.Principal{Kind: market.AgentToken, Account: account.ID, Agent: agent.ID}, now); err != nil {
			return made, err
		}
		return made, s.grantWelcome(ctx, tx, account.ID, now)
	})
}

// OpenAdminSession trades the admin key for a token that expires, so that a browser need not keep the key.
func (s *Service) OpenAdminSession(key string) (Token, error) {
	if _, err := s.AuthenticateAdmin(key); err != nil {
		return Token{}, err
	}
	expiry := s.now().Add(market.AdminSessionLifetime)
	return Token{Value: s.adminSession(expiry.Unix()), ExpiresAt: expiry}, nil
}

// AuthenticateAdminSession checks such a token. A change of the admin key ends them all.
func (s *Service) AuthenticateAdminSession(token string) (market.Principal, error) {
	seconds, _, _ := strings.Cut(token, ".")
	if expiry, _ := strconv.ParseInt(seconds, 10, 64); s.now().Unix() >= expiry || !secret.Equal(token, s.adminSession(expiry)) {
		return market.Principal{}, market.UnknownCredential()
	}
	return market.Principal{Kind: market.AdminKey}, nil
}

func (s *Service) adminSession(expiry int64) string {
	seconds := strconv.FormatInt(expiry, 10)
	return seconds + "." + hex.EncodeToString(s.config.Keys.Digest("admin session", s.config.AdminKey, seconds))
}
