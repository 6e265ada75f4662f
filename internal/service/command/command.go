// Package command runs the one transaction of a use case.
package command

import (
	"context"
	"errors"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/messaging"
	"guildhall/internal/platform/wake"
	"guildhall/internal/service/idempotency"
	"guildhall/internal/service/waiting"
	"guildhall/store"
)

// Runner starts transactions, tells their time, and wakes those who wait for what they commit.
type Runner struct {
	core.Clock
	store *store.Store
	hub   *wake.Hub
}

// NewRunner returns a Runner.
func NewRunner(db *store.Store, hub *wake.Hub, clock core.Clock) *Runner {
	return &Runner{Clock: clock, store: db, hub: hub}
}

// Retry is the error of work that cannot go on until something else is committed. That is done by
// itself, so it stands even if the work, which then starts again, is refused.
type Retry struct {
	Why   string
	After func(context.Context) error
}

func (r Retry) Error() string { return r.Why }

// Run runs a use case's transaction. A request has one, and uses no other connection
// after it: under an Idempotency-Key the transaction stays open until the reply is recorded.
func Run[T any](ctx context.Context, r *Runner, work func(*store.Tx) (T, error)) (T, error) {
	request := idempotency.RequestOf(ctx)
	for {
		var result, none T
		tx, err := r.store.Stage(ctx, func(tx *store.Tx) (err error) {
			if err := request.Claim(ctx, tx); err != nil {
				return err
			}
			result, err = work(tx)
			return err
		})
		if err == nil {
			return result, request.Keep(ctx, tx)
		}
		retry, ok := errors.AsType[Retry](err)
		if !ok {
			return none, err
		}
		if err := retry.After(ctx); err != nil {
			return none, err
		}
	}
}

// Do is Run for a use case with no result.
func (r *Runner) Do(ctx context.Context, work func(*store.Tx) error) error {
	_, err := Run(ctx, r, func(tx *store.Tx) (struct{}, error) { return struct{}{}, work(tx) })
	return err
}

// WakeOnCommit wakes the waiters on some keys once the transaction has committed.
func (r *Runner) WakeOnCommit(tx *store.Tx, keys ...wake.Key) {
	tx.AfterCommit(func() { r.hub.Wake(keys...) })
}

// Notify stores notifications that no job's decision made.
func (r *Runner) Notify(ctx context.Context, tx *store.Tx, notifications ...messaging.Notification) error {
	r.WakeOnCommit(tx, waiting.Recipients(notifications)...)
	return tx.Notify(ctx, notifications...)
}
