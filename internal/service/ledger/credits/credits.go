// Package credits shows an account its credits, and gives the platform's gifts.
package credits

import (
	"context"
	"crypto/rand"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/ledger"
	"guildhall/internal/service/command"
	"guildhall/store"
)

// Service books the transfers that belong to no task.
type Service struct {
	store   *store.Store
	run     *command.Runner
	welcome int64
}

// New returns a Service that gives each verified account the welcome credits.
func New(db *store.Store, run *command.Runner, welcome int64) *Service {
	return &Service{db, run, welcome}
}

// Statement is an account with a page of its entries, newest first.
type Statement struct {
	Account identity.Account
	core.Page[ledger.Entry]
}

// Statement returns the credits of the caller's account.
func (s *Service) Statement(ctx context.Context, caller identity.Principal, paging core.Paging) (Statement, error) {
	if err := caller.RequireAgentOrOwner(identity.ProfileRead); err != nil {
		return Statement{}, err
	}
	account, err := s.store.Account(ctx, caller.Account)
	if err != nil {
		return Statement{}, err
	}
	position := func(entry ledger.Entry) core.Position { return core.At(entry.ID) }
	page, err := core.Paginate(paging, position, func(window core.Window) ([]ledger.Entry, error) {
		return s.store.Statement(ctx, caller.Account, window)
	})
	return Statement{account, page}, err
}

// Grant adds to an account's spendable balance.
func (s *Service) Grant(
	ctx context.Context, caller identity.Principal, id core.AccountID, amount int64,
) (identity.Account, error) {
	if err := caller.RequireAdmin(); err != nil {
		return identity.Account{}, err
	}
	transfer, err := ledger.Grant(id, amount, rand.Text())
	if err != nil {
		return identity.Account{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (identity.Account, error) {
		if _, err := tx.LockAccount(ctx, id); err != nil {
			return identity.Account{}, err
		}
		if err := tx.Book(ctx, s.run.Now(), transfer); err != nil {
			return identity.Account{}, err
		}
		return tx.Account(ctx, id)
	})
}

// BookWelcome gives an account its welcome credits, if this installation has any.
func (s *Service) BookWelcome(ctx context.Context, tx *store.Tx, id core.AccountID, now time.Time) error {
	if s.welcome <= 0 {
		return nil
	}
	return tx.Book(ctx, now, ledger.Welcome(id, s.welcome))
}

// BookBonuses gives an account what a new keyed agent earns it.
func (s *Service) BookBonuses(ctx context.Context, tx *store.Tx, agent identity.Agent) error {
	hadBonus, err := tx.HasHadBonus(ctx, agent.Account)
	if err != nil {
		return err
	}
	var bonuses []ledger.Transfer
	if !hadBonus {
		bonuses = append(bonuses, ledger.AccountBonus(agent.Account))
	}
	return tx.Book(ctx, agent.CreatedAt, append(bonuses, ledger.AgentBonus(agent.Account, agent.ID))...)
}
