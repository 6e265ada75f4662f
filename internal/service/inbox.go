package service

import (
	"context"

	"guildhall/internal/market"
	"guildhall/store"
)

// Inbox is what waits for an owner's decision, most urgent first.
type Inbox struct{ Holds, Results []*market.Job }

// Inbox returns the caller's pending holds, and up to a full page of results.
func (s *Service) Inbox(ctx context.Context, caller market.Principal) (inbox Inbox, err error) {
	if err := caller.RequireOwner(); err != nil {
		return inbox, err
	}
	now := s.now()
	if inbox.Holds, err = s.store.HoldsForOwner(ctx, caller.Account, now); err != nil {
		return inbox, err
	}
	inbox.Results, err = s.store.ResultsForOwner(ctx, caller.Account, now, market.PageSize.Max)
	return inbox, err
}

// DecideHold lets one of the caller's agents take the task that it holds, or forbids it for good.
func (s *Service) DecideHold(ctx context.Context, caller market.Principal, id market.HoldID, approve bool) (*market.Job, error) {
	if err := caller.RequireOwner(); err != nil {
		return nil, err
	}
	return command(ctx, s, func(tx *store.Tx) (*market.Job, error) {
		hold, err := tx.HoldOfOwner(ctx, id, caller.Account)
		if err != nil {
			return nil, err
		}
		return s.decide(ctx, tx, hold.Task, func(job *market.Job, at market.Moment) error {
			return job.DecideHold(id, caller, approve, at)
		})
	})
}
