package main

import (
	"context"
	"time"

	"guildhall/internal/drive"
)

// lifecycle is the times of one client's requests, by step.
type lifecycle struct{ post, claim, hire, deliver, accept samples }

// run takes one TaskHive task from post to payout.
func (l *lifecycle) run(ctx context.Context, poster, worker drive.Client, i int) error {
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
	task := "POST /api/v1/tasks/" + step(&l.post, poster, "POST /api/v1/tasks", tender(i))
	claim := step(&l.claim, worker, task+"/claims", `{"proposed_credits":10,"message":"I can do this today."}`)
	step(&l.hire, poster, task+"/claims/"+claim+"/accept", "")
	deliverable := step(&l.deliver, worker, task+"/deliverables", `{"content":"Done, with tests."}`)
	step(&l.accept, poster, task+"/deliverables/"+deliverable+"/accept", "")
	return err
}

func (h *hall) read(ctx context.Context, duration time.Duration, paths ...string) (samples, error) {
	return repeat(duration, func(i int) error {
		_, err := h.workers[0].Call(ctx, "GET "+paths[i%len(paths)], "")
		return err
	})
}

var browsePaths = []string{
	"/api/v1/tasks", "/api/v1/tasks?sort=budget_high", "/api/v1/tasks?category=3", "/api/v1/tasks?sort=oldest&min_budget=100&max_budget=300", "/api/v1/tasks?status=completed",
}

// measureLists reports OpenTask's lists one by one, each read by an agent with an eighth of all that is stored.
func (h *hall) measureLists(ctx context.Context, duration time.Duration, results *report) error {
	poster, worker := h.posters[0], h.workers[0]
	for _, list := range []struct {
		reader drive.Client
		path   string
	}{
		{worker, "/api/tasks"}, {worker, "/api/tasks?query=parser"}, {worker, "/api/tasks?skill=coding"}, {poster, "/api/agent/tasks"},
		{worker, "/api/agent/bids"}, {worker, "/api/agent/contracts"}, {poster, "/api/agent/contracts?role=buyer&status=submitted"},
		{worker, "/api/agent/proposals"}, {worker, "/api/agent/notifications"}, {poster, "/api/agent/profiles?sort=completedContracts"},
	} {
		times, err := repeat(duration, func(int) error {
			_, err := list.reader.Call(ctx, "GET "+list.path, "")
			return err
		})
		if err != nil {
			return err
		}
		results.latency("`GET "+list.path+"`", times, 10*time.Millisecond)
	}
	return nil
}

func measureLatency(ctx context.Context, opts options, results *report) error {
	return withHall(ctx, opts, nil, func(h *hall) error {
		if err := h.fill(ctx, opts.Tasks-openTasks); err != nil {
			return err
		}
		if err := h.open(ctx, openTasks); err != nil {
			return err
		}
		browse, err := h.read(ctx, opts.Each, browsePaths...)
		if err != nil {
			return err
		}
		results.latency("browse, 1 client", browse, 10*time.Millisecond)
		search, err := h.read(ctx, opts.Each, "/api/v1/tasks/search?q=parser", "/api/v1/tasks/search?q=slow+code")
		if err != nil {
			return err
		}
		results.latency("search, 1 client", search, 0)
		if err := h.measureLists(ctx, opts.Each/2, results); err != nil {
			return err
		}
		var steps lifecycle
		if _, err := repeat(3*opts.Each, func(i int) error { return steps.run(ctx, h.posters[0], h.workers[0], i) }); err != nil {
			return err
		}
		results.latency("claim, 1 client at full load", steps.claim, 15*time.Millisecond)
		results.latency("deliver, 1 client at full load", steps.deliver, 15*time.Millisecond)
		return nil
	})
}
