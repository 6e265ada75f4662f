package main

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"guildhall/internal/platform/wake"
)

// unfinished counts the tasks and contracts whose workflows have yet to end, whether they wait in the relay or in
// Temporal.
const unfinished = `
	SELECT (SELECT count(*) FROM outbox)
		+ (SELECT count(*) FROM temporal.current_executions WHERE status = 1 AND workflow_id NOT LIKE 'baseline%')`

// measureSustained runs whole lifecycles at a steady rate, and watches whether their workflows keep up.
func measureSustained(ctx context.Context, opts options, results *report) error {
	return withHall(ctx, opts, nil, func(h *hall) error {
		bare, err := h.bareSignals(ctx, opts.Each)
		if err != nil {
			return err
		}
		before, err := h.usage(ctx)
		if err != nil {
			return err
		}

		const readings = 10
		var backlog [readings]int
		var watch errgroup.Group
		watch.Go(func() error {
			for i := 0; i < readings && wake.Sleep(ctx, opts.Sustain/readings); i++ {
				if err := h.db.QueryRow(ctx, unfinished).Scan(&backlog[i]); err != nil {
					return err
				}
				progress("%d workflows are unfinished", backlog[i])
				if i == readings/2 {
					watch.Go(h.profile(ctx, "sustain", opts.Sustain/readings))
				}
			}
			return nil
		})
		started := time.Now()
		rate, loadErr := load(pairs, opts.Rate, opts.Sustain, h.runLifecycle(ctx))
		watchErr := watch.Wait()
		if loadErr != nil {
			return loadErr
		}
		if watchErr != nil {
			return watchErr
		}
		if err := h.settle(ctx); err != nil {
			return err
		}
		count, took := rate*opts.Sustain.Seconds(), time.Since(started)

		// The relay lets changes linger, so even a steady backlog is not small.
		// Two seconds' work is the margin for noise.
		early, late := slices.Max(backlog[:readings/3]), backlog[readings-1]
		results.add(figure{
			work: fmt.Sprintf("whole lifecycles for %.0f s", opts.Sustain.Seconds()),
			measured: fmt.Sprintf("%.0f a second; backlog %d early, %d at the end; all done after %.0f s",
				rate, early, late, took.Seconds()),
			baseline: bare.String(),
			target:   "≥ 50 a second, and no growth",
			met:      math.Round(rate) >= 50 && late <= early+4*opts.Rate,
		})
		after, err := h.usage(ctx)
		results.add(figure{
			work:     "CPU for one of those, whose two workflows start finished",
			measured: after.cpuSince(before, count),
		})
		return err
	})
}
