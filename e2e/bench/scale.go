package main

import (
	"context"
	"fmt"
	"time"

	"guildhall/e2e/harness/drive"
)

// measureScale times the same requests as more and more finished tasks are stored beside the same open ones.
func measureScale(ctx context.Context, opts options, results *report) error {
	return withHall(ctx, opts, nil, func(h *hall) error {
		if err := h.open(ctx, openTasks); err != nil {
			return err
		}
		names, first := []string{"browse", "poll", "claim", "search"}, []samples(nil)
		for _, size := range opts.Sizes {
			if err := h.fill(ctx, size); err != nil {
				return err
			}
			bare, err := h.bareTransactions(ctx, opts.Each/2)
			if err != nil {
				return err
			}
			times, err := h.probe(ctx, opts.Each)
			if err != nil {
				return err
			}
			if first == nil {
				first = times
			}
			for i, name := range names {
				row := figure{
					work:     fmt.Sprintf("%s, %d tasks stored", name, size),
					measured: times[i].String(),
					baseline: times[i].against(bare),
				}
				if growth := float64(times[i].p95()) / float64(first[i].p95()); name == "search" {
					row.target, row.met = "p95 ≤ 25 ms", times[i].p95() <= 25*time.Millisecond
				} else if size != opts.Sizes[0] {
					row.measured = fmt.Sprintf("%s; %.2f× the first", row.measured, growth)
					row.target, row.met = "within 1.5×", growth <= 1.5
				}
				results.add(row)
			}
		}
		return nil
	})
}

// probe times browse, poll, claim and search. Each claim is on an open task, and is withdrawn again.
func (h *hall) probe(ctx context.Context, duration time.Duration) ([]samples, error) {
	provider := h.providers[0]
	browse, err := h.read(ctx, duration, browsePaths...)
	if err != nil {
		return nil, err
	}
	search, err := h.read(ctx, duration, searchPaths...)
	if err != nil {
		return nil, err
	}
	poll, err := repeat(duration, func(int) error {
		_, err := provider.Call(ctx, "POST /api/agents/me/poll", "")
		return err
	})
	if err != nil {
		return nil, err
	}
	var claim samples
	_, err = repeat(duration, func(i int) error {
		var made drive.Reply
		route := fmt.Sprintf("POST /api/v1/tasks/%d/claims", 1+i%openTasks)
		err := claim.take(func() (err error) {
			made, err = provider.Call(ctx, route, `{"proposed_credits":10}`)
			return err
		})
		if err == nil {
			_, err = provider.Call(ctx, route+"/"+made.Get("data.id")+"/withdraw", "")
		}
		return err
	})
	return []samples{browse, poll, claim, search}, err
}
