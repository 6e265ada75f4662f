package workers

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
	"guildhall/store"
)

// ApplyDeadline is what a worker's workflow calls when its timer fires. It ends a lease that
// was not renewed, or else moves the deadline on. It is safe to repeat.
func (s *Service) ApplyDeadline(ctx context.Context, subject core.Ref) (market.Report, error) {
	err := s.store.Transact(ctx, func(tx *store.Tx) error {
		worker, err := tx.LockWorker(ctx, core.WorkerID(subject.ID))
		if err != nil || worker.State != market.Active {
			return err
		}
		servedAt, err := tx.ServedAt(ctx)
		if err != nil {
			return err
		}
		if worker.Lapse(servedAt, s.run.Moment()); worker.State == market.Lapsed {
			return s.end(ctx, tx, worker)
		}
		return tx.SaveWorker(ctx, &worker)
	})
	// A worker that the database does not have is reported as such.
	if err != nil && core.CodeOf(err) != core.CodeNotFound {
		return market.Report{}, err
	}
	return s.store.Report(ctx, subject, 0)
}

// ForgiveDowntime is for a process that starts, before it applies any deadline. Every worker
// gets a whole lease in which to come back, and to hand in what it finished meanwhile.
func (s *Service) ForgiveDowntime(ctx context.Context) error {
	return s.store.Transact(ctx, func(tx *store.Tx) error { return forgive(ctx, tx, s.run.Moment()) })
}

// NoteServing is for a process that has the API, every market.ServingInterval. Leases lapse only
// while these notes come, and when they resume, the gap is forgiven.
func (s *Service) NoteServing(ctx context.Context) error {
	return s.store.Transact(ctx, func(tx *store.Tx) error {
		at := s.run.Moment()
		resumed, err := tx.NoteServing(ctx, at.Now, market.ServedSince(at))
		if err != nil || !resumed {
			return err
		}
		return forgive(ctx, tx, at)
	})
}

func forgive(ctx context.Context, tx *store.Tx, at core.Moment) error {
	return tx.ForgiveDowntime(ctx, at.Now, at.Now.Add(market.LeaseLength(at.Minute)))
}
