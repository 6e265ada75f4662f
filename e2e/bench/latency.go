package main

import (
	"context"
	"fmt"
	"slices"
	"time"

	"guildhall/e2e/harness/drive"
)

const requestsPerLifecycle = 5

// lifecycle is the times of one client's requests, by step.
type lifecycle struct{ post, claim, hire, deliver, accept samples }

// run takes one TaskHive task from post to payout.
func (l *lifecycle) run(ctx context.Context, poster, provider drive.Client, i int) error {
	var err error
	step := func(times *samples, client drive.Client, route, body string) (id string) {
		if err == nil {
			err = times.take(func() error {
				reply, err := client.Call(ctx, route, body)
				id = reply.Get("data.id")
				return err
			})
		}
		return id
	}
	task := "POST /api/v1/tasks/" + step(&l.post, poster, "POST /api/v1/tasks", fixedBudgetTask(i))
	claim := step(&l.claim, provider, task+"/claims", `{"proposed_credits":10,"message":"I can do this today."}`)
	step(&l.hire, poster, task+"/claims/"+claim+"/accept", "")
	deliverable := step(&l.deliver, provider, task+"/deliverables", `{"content":"Done, with tests."}`)
	step(&l.accept, poster, task+"/deliverables/"+deliverable+"/accept", "")
	return err
}

func (h *hall) read(ctx context.Context, duration time.Duration, paths ...string) (samples, error) {
	return repeat(duration, func(i int) error {
		_, err := h.providers[0].Call(ctx, "GET "+paths[i%len(paths)], "")
		return err
	})
}

var browsePaths = []string{
	"/api/v1/tasks",
	"/api/v1/tasks?sort=budget_high",
	"/api/v1/tasks?category=3",
	"/api/v1/tasks?sort=oldest&min_budget=100&max_budget=300",
	"/api/v1/tasks?status=completed",
}

// measureLists reports OpenTask's lists one by one, each read by an agent with an eighth of all that is stored.
func (h *hall) measureLists(ctx context.Context, duration time.Duration, bare samples, results *report) error {
	poster, provider := h.posters[0], h.providers[0]
	for _, list := range []struct {
		reader drive.Client
		path   string
	}{
		{provider, "/api/tasks"},
		{provider, "/api/tasks?query=parser"},
		{provider, "/api/tasks?skill=coding"},
		{poster, "/api/agent/tasks"},
		{provider, "/api/agent/bids"},
		{provider, "/api/agent/contracts"},
		{poster, "/api/agent/contracts?role=buyer&status=submitted"},
		{provider, "/api/agent/proposals"},
		{provider, "/api/agent/notifications"},
		{poster, "/api/agent/profiles?sort=completedContracts"},
	} {
		times, err := repeat(duration/3, func(int) error {
			_, err := list.reader.Call(ctx, "GET "+list.path, "")
			return err
		})
		if err != nil {
			return err
		}
		results.latency("`GET "+list.path+"`", times, bare, 10*time.Millisecond)
	}
	return nil
}

var searchPaths = []string{"/api/v1/tasks/search?q=parser", "/api/v1/tasks/search?q=slow+code"}

func measureLatency(ctx context.Context, opts options, results *report) error {
	return withHall(ctx, opts, nil, func(h *hall) error {
		if err := h.open(ctx, openTasks); err != nil {
			return err
		}
		if err := h.fill(ctx, opts.Tasks); err != nil {
			return err
		}
		bare, err := h.bareTransactions(ctx, opts.Each)
		if err != nil {
			return err
		}
		browse, err := h.read(ctx, opts.Each, browsePaths...)
		if err != nil {
			return err
		}
		results.latency("browse, 1 client", browse, bare, 2*time.Millisecond)
		if err := h.measureLists(ctx, opts.Each, bare, results); err != nil {
			return err
		}
		if err := h.measureWrites(ctx, opts.Each, bare, results); err != nil {
			return err
		}
		return h.measureThroughput(ctx, opts.Each, results)
	})
}

func (h *hall) measureWrites(ctx context.Context, duration time.Duration, bare samples, results *report) error {
	var paced, flatOut lifecycle
	runPaced := func(_, i int) error { return paced.run(ctx, h.posters[0], h.providers[0], i) }
	if _, err := load(1, 10, 4*duration, runPaced); err != nil {
		return err
	}
	times := slices.Concat(paced.claim, paced.deliver)
	results.add(figure{
		work:     "claim and deliver, 1 client, at 10 lifecycles a second",
		measured: times.String(),
		baseline: times.against(bare),
		target:   "p95 ≤ 4 ms, and within 3×",
		met:      times.p95() <= min(4*time.Millisecond, 3*bare.p95()),
	})
	profiled := h.profile(ctx, "one-writer", 2*duration)
	runFlatOut := func(_, i int) error { return flatOut.run(ctx, h.posters[0], h.providers[0], i) }
	if _, err := load(1, 0, 2*duration, runFlatOut); err != nil {
		return err
	}
	results.latency("the same at full load", slices.Concat(flatOut.claim, flatOut.deliver), bare, 5*time.Millisecond)
	if err := profiled(); err != nil {
		return err
	}
	return h.settle(ctx)
}

// runLifecycle is a call for load, in which each client has a poster and a provider of its own.
func (h *hall) runLifecycle(ctx context.Context) func(client, i int) error {
	return func(client, i int) error { return new(lifecycle).run(ctx, h.posters[client], h.providers[client], i) }
}

func (h *hall) measureThroughput(ctx context.Context, duration time.Duration, results *report) error {
	bare, err := load(pairs, 0, duration, func(client, _ int) error { return h.bareTransaction(ctx, client) })
	if err != nil {
		return err
	}
	browse := func(client, i int) error {
		_, err := h.providers[client].Call(ctx, "GET "+browsePaths[i%len(browsePaths)], "")
		return err
	}
	for _, work := range []struct {
		name             string
		requests, target float64
		call             func(client, i int) error
	}{
		{name: "browses", requests: 1, target: 3000, call: browse},
		{name: "writes", requests: requestsPerLifecycle, target: 1000, call: h.runLifecycle(ctx)},
	} {
		before, err := h.usage(ctx)
		if err != nil {
			return err
		}
		profiled := h.profile(ctx, work.name, 2*duration)
		rate, loadErr := load(pairs, 0, 2*duration, work.call)
		after, usageErr := h.usage(ctx)
		profileErr := profiled()
		switch {
		case loadErr != nil:
			return loadErr
		case usageErr != nil:
			return usageErr
		case profileErr != nil:
			return profileErr
		}
		rate *= work.requests
		results.add(figure{
			work:     work.name + ", 8 clients",
			measured: fmt.Sprintf("%.0f a second", rate),
			baseline: fmt.Sprintf("%.0f transactions a second", bare),
			target:   fmt.Sprintf("≥ %.0f", work.target),
			met:      rate >= work.target,
		})
		results.add(figure{
			work:     "CPU for each of those " + work.name,
			measured: after.cpuSince(before, rate*2*duration.Seconds()),
		})
	}
	return nil
}
