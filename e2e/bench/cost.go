package main

import (
	"context"
	"fmt"
	"strings"

	"guildhall/e2e/harness/drive"
)

// measureCost prices a lifecycle as real ones go, with each step reaching its workflows before the next.
func measureCost(ctx context.Context, opts options, results *report) error {
	const count = 400
	return withHall(ctx, opts, nil, func(h *hall) error {
		before, err := h.usage(ctx)
		if err != nil {
			return err
		}
		if err := h.open(ctx, count); err != nil {
			return err
		}
		var posters []int
		const postersInOrder = `SELECT array_agg(poster_id - 1 ORDER BY id) FROM tasks`
		if err := h.db.QueryRow(ctx, postersInOrder).Scan(&posters); err != nil {
			return err
		}
		made := make([]string, count)
		for _, step := range []struct {
			by          []drive.Client
			route, body string
		}{
			{h.providers, "claims", `{"proposed_credits":10}`},
			{h.posters, "claims/{id}/accept", ""},
			{h.providers, "deliverables", `{"content":"Done, with tests."}`},
			{h.posters, "deliverables/{id}/accept", ""},
		} {
			progress("%s, for %d tasks", step.route, count)
			for i := range count {
				route := fmt.Sprintf("POST /api/v1/tasks/%d/%s", i+1, strings.Replace(step.route, "{id}", made[i], 1))
				reply, err := step.by[posters[i]].Call(ctx, route, step.body)
				if made[i] = reply.Get("data.id"); err != nil {
					return err
				}
			}
			if err := h.settle(ctx); err != nil {
				return err
			}
		}
		after, err := h.usage(ctx)
		results.add(figure{work: "CPU for one lifecycle, step by step", measured: after.cpuSince(before, count)})
		marketKB := (after.marketBytes - before.marketBytes) / count / 1000
		temporalKB := (after.temporalBytes - before.temporalBytes) / count / 1000
		results.add(figure{
			work:     "disk for one lifecycle",
			measured: fmt.Sprintf("%.1f kB of market, %.1f kB of Temporal", marketKB, temporalKB),
		})
		return err
	})
}
