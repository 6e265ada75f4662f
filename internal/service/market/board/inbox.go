package board

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
)

// Inbox is what waits for an owner's decision, most urgent first.
type Inbox struct{ Holds, Results []market.View }

// Inbox returns the caller's pending holds, and up to a full page of results.
func (s *Service) Inbox(ctx context.Context, caller identity.Principal) (Inbox, error) {
	if err := caller.RequireOwner(); err != nil {
		return Inbox{}, err
	}
	now := s.run.Now()
	held, err := s.store.HoldsForOwner(ctx, caller.Account, now)
	if err != nil {
		return Inbox{}, err
	}
	delivered, err := s.store.ResultsForOwner(ctx, caller.Account, now, core.PageSize.Max)
	return Inbox{Holds: s.jobs.Views(caller, held), Results: s.jobs.Views(caller, delivered)}, err
}
