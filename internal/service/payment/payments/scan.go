package payments

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/payment"
	"guildhall/internal/platform/chain"
	"guildhall/store"
)

const (
	// Nodes cap the blocks of one query, each at its own figure. A query that fails is cut to a
	// quarter, down to the narrowest.
	widestScan, narrowestScan = 2000, 5
	// scanOverlap is how many blocks each pass reads again, in case a node left their logs out.
	scanOverlap = 60
	// scanBudget ends a pass that has far to catch up. The next goes on from the cursor.
	scanBudget = 20 * time.Second
	// hashesPerScan bounds the receipts that one pass asks for besides those of events.
	hashesPerScan = 20
)

// Scan verifies the payments in newly confirmed blocks, whatever became of their requests,
// and fails the submitted hashes that are wrong. It returns when to scan again.
func (s *Service) Scan(ctx context.Context) (time.Duration, error) {
	ctx, cancel := context.WithTimeout(ctx, 2*scanBudget)
	defer cancel()
	// A node that will not serve logs may still serve receipts.
	err := errors.Join(s.scanEvents(ctx), s.scanHashes(ctx))
	if errors.Is(err, chain.ErrNode) && !errors.Is(ctx.Err(), context.Canceled) {
		s.log.WarnContext(ctx, "could not scan the chain; payments stay pending until it can be read", "error", err)
		err = nil
	}
	return s.scanInterval(), err
}

func (s *Service) scanInterval() time.Duration {
	return min(max(s.clock.Minute/4, time.Second/2), 15*time.Second)
}

func (s *Service) scanEvents(ctx context.Context) error {
	confirmed, err := s.chain.Confirmed(ctx)
	if err != nil {
		return err
	}
	cursor, err := s.store.ScanCursor(ctx, s.Router(), confirmed)
	if err != nil {
		return err
	}
	from, end := max(cursor, scanOverlap)-scanOverlap, time.Now().Add(scanBudget)
	// The span outlives the pass, or a node on which wide queries hang would use up every one.
	span := min(2*cmp.Or(s.scanSpan.Load(), widestScan), widestScan)
	defer func() { s.scanSpan.Store(span) }()
	for from <= confirmed && time.Now().Before(end) {
		to := min(from+span-1, confirmed)
		events, err := s.chain.Events(ctx, from, to)
		if err != nil && to-from >= narrowestScan {
			span = max((to-from+1)/4, narrowestScan)
			if time.Now().Before(end) {
				continue
			}
		}
		if err != nil {
			return err
		}
		if err := s.applyEvents(ctx, events, to); err != nil {
			return err
		}
		from = to + 1
	}
	return nil
}

// applyEvents believes no log without its receipt, and moves the cursor only once all are applied.
func (s *Service) applyEvents(ctx context.Context, events []payment.Proof, through uint64) error {
	leads, err := s.store.LeadsIn(ctx, events)
	if err != nil {
		return err
	}
	for _, lead := range leads {
		settled, err := s.follow(ctx, lead)
		if err != nil {
			return err
		}
		if !settled {
			return fmt.Errorf("%w to confirm the event of %s", chain.ErrNode, lead.Payment)
		}
	}
	return s.store.AdvanceScanCursor(ctx, s.Router(), through)
}

func (s *Service) scanHashes(ctx context.Context) error {
	leads, err := s.store.SubmittedLeads(ctx, s.clock.Moment().After(-core.Day), hashesPerScan)
	if err != nil {
		return err
	}
	for _, lead := range leads {
		if _, err := s.follow(ctx, lead); err != nil {
			return err
		}
	}
	return nil
}

func (s *Service) follow(ctx context.Context, lead store.Lead) (settled bool, err error) {
	receipt, err := s.chain.Receipt(ctx, lead.TxHash)
	if err != nil {
		return false, err
	}
	return receipt.Awaits == "", s.settle(ctx, lead, receipt, identity.ActorChain)
}
