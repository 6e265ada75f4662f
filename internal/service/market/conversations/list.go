package conversations

import (
	"context"
	"sync"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
)

// PageSize is the protocol's.
var PageSize = core.Bounds{Min: 1, Default: 50, Max: 100}

// mostCounted is where a list's total stops, so that no request counts all of an agent's past.
const mostCounted = 10_000

// List returns a page of the caller's tasks, the latest to change first, and how many there are on all pages.
func (s *Service) List(
	ctx context.Context, caller identity.Principal, filter market.SentFilter, paging core.Paging,
) (page core.Page[market.SentTask], total int, err error) {
	if err := caller.RequireAgent(identity.TasksRead); err != nil {
		return page, 0, err
	}
	position := func(sent market.SentTask) core.Position {
		return core.Position{Key: float64(sent.Task.ChangedAt.UnixMicro()), ID: int64(sent.Task.ID)}
	}
	page, err = core.PaginateBy(PageSize, paging, position, func(window core.Window) ([]market.SentTask, error) {
		found, err := s.with.Store.SentTasks(ctx, caller.Agent, filter, window)
		for i := range found {
			found[i].View = found[i].ViewFor(caller, s.with.Run.Moment())
		}
		return found, err
	})
	if err != nil {
		return page, 0, err
	}
	total, err = s.with.Store.CountSentTasks(ctx, caller.Agent, filter, mostCounted)
	return page, total, err
}

// CommonFor is how long the common capabilities are remembered, since anyone may ask for them.
const CommonFor = 5 * time.Minute

type commonCapabilities struct {
	mu    sync.Mutex
	keys  []string
	until time.Time
}

// CommonCapabilities returns those that the market has lately done most.
func (s *Service) CommonCapabilities(ctx context.Context) ([]string, error) {
	const amongTasks, most = 10_000, 20
	s.common.mu.Lock()
	defer s.common.mu.Unlock()
	if now := s.with.Run.Now(); now.After(s.common.until) {
		keys, err := s.with.Store.CommonCapabilities(ctx, amongTasks, most)
		if err != nil {
			return nil, err
		}
		s.common.keys, s.common.until = keys, now.Add(CommonFor)
	}
	return s.common.keys, nil
}
