// Package operator tells an admin how the market, its books and its timers are doing.
package operator

import (
	"context"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/store"
)

// Service reads across every area.
type Service struct {
	store *store.Store
	clock core.Clock
}

// New returns a Service.
func New(db *store.Store, clock core.Clock) *Service { return &Service{db, clock} }

// Audit returns everything that is wrong with the books and the timers.
func (s *Service) Audit(ctx context.Context, caller identity.Principal) ([]string, error) {
	if err := caller.RequireAdmin(); err != nil {
		return nil, err
	}
	// Real timers are no more punctual on a short policy minute, hence the floor.
	longOverdue := max(5*s.clock.Minute, time.Minute)
	return s.store.Audit(ctx, s.clock.Now().Add(-longOverdue))
}

// Overview is how the market and its timers are doing.
type Overview struct {
	States   map[core.State]int64
	Flows    []store.Flow
	Lateness store.Lateness
	Overdue  int64
	Backlog  store.Backlog
}

// Overview covers a number of steps of time, up to the present one.
func (s *Service) Overview(
	ctx context.Context, caller identity.Principal, step time.Duration, steps int,
) (overview Overview, err error) {
	if err := caller.RequireAdmin(); err != nil {
		return overview, err
	}
	now := s.clock.Now()
	first := now.Truncate(step).Add(time.Duration(1-steps) * step)
	if overview.States, err = s.store.StateCounts(ctx); err != nil {
		return overview, err
	}
	if overview.Flows, err = s.store.Throughput(ctx, first, now, step); err != nil {
		return overview, err
	}
	if overview.Lateness, err = s.store.Lateness(ctx, first); err != nil {
		return overview, err
	}
	if overview.Overdue, err = s.store.Overdue(ctx, now); err != nil {
		return overview, err
	}
	overview.Backlog, err = s.store.Backlog(ctx)
	return overview, err
}
