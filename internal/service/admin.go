package service

import (
	"context"
	"crypto/rand"
	"time"

	"guildhall/internal/market"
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
