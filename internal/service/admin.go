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
		if err := tx.Book(ctx, transfer, s.now()); err != nil {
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
