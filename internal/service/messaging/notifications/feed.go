package notifications

import (
	"cmp"
	"context"
	"slices"

	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/messaging"
	"guildhall/internal/platform/wake"
	"guildhall/internal/service/waiting"
)

// Feed follows notifications as they are committed: all of an owner's, or one agent's own.
type Feed struct {
	service *Service
	caller  identity.Principal
	seat    *waiting.Seat
	// Position is the number of the last notification that the feed has passed.
	Position int64
	caughtUp bool
}

// OpenFeed starts after the given number, or at the present if there is none.
func (s *Service) OpenFeed(ctx context.Context, caller identity.Principal, after *int64) (*Feed, error) {
	if err := caller.RequireAgentOrOwner(identity.NotificationsRead); err != nil {
		return nil, err
	}
	position, err := s.store.LastNotification(ctx, caller.Account)
	if err != nil {
		return nil, err
	}
	// A number beyond the last comes from before a restore, and would skip what is new.
	if after != nil {
		position = min(*after, position)
	}
	seat := s.waits.Seat(caller.Account, waiting.Streams, waiting.Account(caller.Account))
	if err := seat.Take(); err != nil {
		seat.Leave()
		return nil, err
	}
	return &Feed{service: s, caller: caller, seat: seat, Position: position}, nil
}

// Watch has more keys end the wait of Next.
func (f *Feed) Watch(keys ...wake.Key) { f.seat.Watch(keys...) }

// Close releases the feed. No call of Next may be under way.
func (f *Feed) Close() { f.seat.Leave() }

// Next waits for notifications, and returns none now and then so that the caller can send a
// heartbeat. It fails once the credential has ended or the server is stopping.
func (f *Feed) Next(ctx context.Context) ([]messaging.Notification, error) {
	const batchSize = 200
	s := f.service
	defer f.seat.EndTurn()
	if f.caughtUp {
		if again, err := f.seat.Pause(ctx, nil); !again {
			return nil, cmp.Or(err, context.Canceled)
		}
	}
	batch, err := s.store.NotificationsAfter(ctx, f.caller.Account, f.Position, batchSize)
	if err != nil {
		return nil, err
	}
	// Checked after the read, so nothing that happened after a revocation gets out.
	if err := s.run.Recheck(ctx, s.store.Queries, f.caller); err != nil {
		return nil, err
	}
	f.caughtUp = len(batch) < batchSize
	if len(batch) > 0 {
		f.Position = batch[len(batch)-1].Seq
	}
	return slices.DeleteFunc(batch, func(n messaging.Notification) bool { return !f.caller.SpeaksFor(n.To) }), nil
}
