package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"guildhall/e2e/harness/drive"
	"guildhall/internal/platform/postgres"
)

// profile records the server for a while, if that was asked for. The function that it returns waits for the file.
func (h *hall) profile(ctx context.Context, name string, duration time.Duration) (wait func() error) {
	var fetch errgroup.Group
	if h.profiles != "" {
		fetch.Go(func() error {
			server := drive.Client{URL: strings.TrimSuffix(h.Shown("Metrics"), "/metrics")}
			seconds := max(1, min(duration.Seconds(), 30))
			content, err := server.Call(ctx, fmt.Sprintf("GET /debug/pprof/profile?seconds=%.0f", seconds), "")
			if err != nil {
				return err
			}
			return os.WriteFile(filepath.Join(h.profiles, name+".pprof"), content, 0o600)
		})
	}
	return fetch.Wait
}

// usage is the CPU seconds that each program has had so far, and the bytes that the market and Temporal have stored.
type usage struct{ server, postgres, client, marketBytes, temporalBytes float64 }

func (h *hall) usage(ctx context.Context) (used usage, err error) {
	postmaster, _, err := postgres.Running(filepath.Join(h.data, "postgres"))
	if err != nil {
		return used, err
	}
	// This reads /proc, so off Linux the CPU figures are zero.
	files, _ := filepath.Glob("/proc/[0-9]*/stat")
	for _, file := range files {
		stat, _ := os.ReadFile(file)
		_, rest, _ := strings.Cut(string(stat), ") ")
		const parent, user, system, childrenUser, childrenSystem, ticksPerSecond = 1, 11, 12, 13, 14, 100
		fields := strings.Fields(rest)
		if len(fields) <= childrenSystem {
			continue
		}
		field := func(i int) float64 {
			number, _ := strconv.ParseFloat(fields[i], 64)
			return number
		}
		switch pid, _ := strconv.Atoi(filepath.Base(filepath.Dir(file))); {
		case pid == h.PID():
			used.server = (field(user) + field(system)) / ticksPerSecond
		case pid == os.Getpid():
			used.client = (field(user) + field(system)) / ticksPerSecond
		case pid == postmaster || int(field(parent)) == postmaster:
			ticks := field(user) + field(system) + field(childrenUser) + field(childrenSystem)
			used.postgres += ticks / ticksPerSecond
		}
	}
	err = h.db.QueryRow(ctx, `
		SELECT sum(pg_total_relation_size(relid)) FILTER (WHERE schemaname = 'public'),
			sum(pg_total_relation_size(relid)) FILTER (WHERE schemaname <> 'public')
		FROM pg_stat_user_tables`).Scan(&used.marketBytes, &used.temporalBytes)
	return used, err
}

// cpuSince shares out the CPU that was used since an earlier reading among a number of operations.
func (u usage) cpuSince(before usage, count float64) string {
	each := func(now, then float64) float64 { return 1000 * (now - then) / count }
	return fmt.Sprintf("%.3g ms in the server, %.3g in Postgres, %.3g in the client",
		each(u.server, before.server), each(u.postgres, before.postgres), each(u.client, before.client))
}
