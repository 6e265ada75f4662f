package chaos

import (
	"context"
	"maps"
	"math/rand/v2"
	"slices"
	"syscall"
	"time"

	"guildhall/internal/platform/postgres"
	"guildhall/internal/platform/wake"
)

type fault struct {
	name string
	// inject returns once the fault has been undone, though the stack may still be recovering.
	inject func(ctx context.Context, lasts time.Duration) error
}

// plan deals from shuffled decks, so that every kind of fault comes before any comes twice.
// A kill and a cut take turns.
func (r *Run) plan(random *rand.Rand) []fault {
	kills := []fault{
		{"kill -9 postgres", r.killPostgres},
		{"kill -9 temporal, and wipe its database", r.wipeTemporal},
	}
	for _, n := range r.nodes {
		kills = append(kills, fault{"kill -9 " + n.name, func(ctx context.Context, lasts time.Duration) error {
			n.process.Kill()
			wake.Sleep(ctx, lasts)
			return r.revive(ctx, n)
		}})
	}
	var cuts []fault
	for _, name := range slices.Sorted(maps.Keys(r.cables)) {
		cuts = append(cuts, fault{"cut " + name, func(ctx context.Context, lasts time.Duration) error {
			r.cables[name].Unplug()
			wake.Sleep(ctx, lasts)
			r.cables[name].Plug()
			return nil
		}})
	}
	planned := make([]fault, r.Faults)
	for i := range planned {
		deck, turn := [][]fault{kills, cuts}[i%2], i/2
		if turn%len(deck) == 0 {
			random.Shuffle(len(deck), func(a, b int) { deck[a], deck[b] = deck[b], deck[a] })
		}
		planned[i] = deck[turn%len(deck)]
	}
	return planned
}

// faultsDue is how many faults should have begun by the time so many tasks have.
func (r *Run) faultsDue(tasks int64) int64 { return tasks * int64(r.Faults+1) / int64(r.Tasks) }

func (r *Run) injectFaults(ctx context.Context) error {
	random := rand.New(rand.NewPCG(r.Seed, 0)) //nolint:gosec // seeded on purpose
	for i, fault := range r.plan(random) {
		if err := await(ctx, func() bool { return r.faultsDue(r.started.Load()) > int64(i) }); err != nil {
			return err
		}
		r.faulted.Add(1)
		r.say("%d tasks; fault %d: %s", min(r.started.Load(), int64(r.Tasks)), i+1, fault.name)
		if err := fault.inject(ctx, time.Duration(100+random.IntN(1400))*time.Millisecond); err != nil {
			return err
		}
		if err := r.reviveFallen(ctx); err != nil {
			return err
		}
	}
	return nil
}

// reviveFallen finds the processes that ended by themselves, which none should.
func (r *Run) reviveFallen(ctx context.Context) error {
	for _, n := range r.nodes {
		if n.process.Exited() {
			r.surprise("%s ended by itself, after fault %d", n.name, r.faulted.Load())
			if err := r.revive(ctx, n); err != nil {
				return err
			}
		}
	}
	return nil
}

// killPostgres leaves the restart, and the recovery from the crash, to the embedded server's supervisor.
func (r *Run) killPostgres(ctx context.Context, _ time.Duration) error {
	pid, _, err := postgres.Running(r.postgresDir())
	if err != nil {
		return err
	}
	if err := syscall.Kill(pid, syscall.SIGKILL); err != nil {
		return err
	}
	return await(ctx, func() bool {
		next, _, err := postgres.Running(r.postgresDir())
		return err == nil && next != pid && r.DB.Ping(ctx) == nil
	})
}

func (r *Run) wipeTemporal(ctx context.Context, _ time.Duration) error {
	r.temporal.process.Kill()
	r.DB.Reset()
	if _, err := r.DB.Exec(ctx, `DROP SCHEMA temporal, temporal_visibility CASCADE`); err != nil {
		return err
	}
	return r.revive(ctx, r.temporal)
}
