package main

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"guildhall/client"
	"guildhall/cmd/guild/terminal"
)

// watchForWorkers says so whenever a task comes to be open with nobody to take it, until the context ends.
func (s *session) watchForWorkers(ctx context.Context, server *client.Client, task client.Task, open *atomic.Bool) {
	said := false
	for ctx.Err() == nil {
		switch {
		case !open.Load():
			said = false
		case !said:
			said = s.sayIfNoWorker(ctx, server, task)
		}
		select {
		case <-time.After(3 * time.Second):
		case <-ctx.Done():
		}
	}
}

// sayIfNoWorker reports whether it did. It leaves any error to the wait, which has the same.
func (s *session) sayIfNoWorker(ctx context.Context, server *client.Client, task client.Task) bool {
	nobody := func() bool {
		able, err := server.Online(ctx, task.Capability)
		return err == nil && len(able.Workers)+len(able.Agents) == 0
	}
	if !task.Team() || !nobody() {
		return false
	}
	// It asks again, so that it never names a worker that has just come for this very task.
	online, err := server.Online(ctx, "")
	if err != nil || !nobody() {
		return false
	}
	var others []string
	for _, worker := range slices.Concat(online.Workers, online.Agents) {
		others = append(others, fmt.Sprintf("%s (%s)", strings.Join(worker.Capabilities, ", "), worker.Name))
	}
	slices.Sort(others)
	s.log.Say(terminal.Busy, "No worker for %s is online, so %s is waiting for one.", task.Capability, task.ID)
	if len(others) > 0 {
		s.log.Say(terminal.Plain, "Online now: %s.", strings.Join(slices.Compact(others), "; "))
	}
	s.log.Say(terminal.Plain, "To start one: guild work %s -- PROGRAM", task.Capability)
	return true
}
