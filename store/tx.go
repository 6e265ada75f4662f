package store

import (
	"context"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

// Tx is a transaction. It adds the statements that lock or must not stand alone.
type Tx struct {
	Queries
	tx          pgx.Tx
	afterCommit []func()
}

// AfterCommit runs a function once the transaction has committed.
func (t *Tx) AfterCommit(run func()) { t.afterCommit = append(t.afterCommit, run) }

// Transact runs work in a transaction, and commits if it returns nil. After a deadlock
// it runs work again, so work must have no effects outside the transaction.
func (s *Store) Transact(ctx context.Context, work func(*Tx) error) error {
	const attempts, deadlock = 3, "40P01"
	for attempt := 1; ; attempt++ {
		err := s.transactOnce(ctx, work)
		if failure, ok := errors.AsType[*pgconn.PgError](err); !ok || failure.Code != deadlock || attempt == attempts {
			return err
		}
	}
}

func (s *Store) transactOnce(ctx context.Context, work func(*Tx) error) error {
	begun, err := s.pool.Begin(ctx)
	if err != nil {
		return err
	}
	tx := &Tx{Queries: Queries{begun}, tx: begun}
	defer tx.rollback(ctx)
	if err := work(tx); err != nil {
		return err
	}
	return tx.commit(ctx)
}

func (t *Tx) commit(ctx context.Context) error {
	ctx, cancel := closing(ctx)
	defer cancel()
	if err := t.tx.Commit(ctx); err != nil {
		return err
	}
	for _, run := range t.afterCommit {
		run()
	}
	return nil
}

func (t *Tx) rollback(ctx context.Context) {
	ctx, cancel := closing(ctx)
	defer cancel()
	// It fails only after a commit, or on a dead connection, which Postgres rolls back itself.
	_ = t.tx.Rollback(ctx)
}

// closing outlives a caller who hangs up, so that the outcome of a transaction is known.
func closing(ctx context.Context) (context.Context, context.CancelFunc) {
	return context.WithTimeout(context.WithoutCancel(ctx), 10*time.Second)
}
