// Package chaos runs a seeded workload against several Guildhall processes while it kills them and
// cuts their connections, and then checks that nothing was lost, repeated or left waiting.
package chaos

import (
	"context"
	"fmt"
	"io"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"guildhall/internal/platform/wake"
)

// Config bounds a run. The seed fixes the tasks and the order of faults, but not how they interleave.
type Config struct {
	Program string `default:"bin/guildhall" help:"The program to test."`
	Tasks   int    `default:"5000" help:"Tasks to post."`
	Faults  int    `default:"50" help:"Faults to inject meanwhile."`
	Seed    uint64 `default:"1" help:"Chooses the tasks and the faults."`
	// Dir takes the database and the logs.
	Dir      string    `kong:"-"`
	Progress io.Writer `kong:"-"`
}

// Run is an installation after its workload, with what its clients were told.
type Run struct {
	*stack
	teams []*team
	// Retries counts the requests that had to be sent again.
	Retries atomic.Int64
	started atomic.Int64
	faulted atomic.Int64
	began   time.Time

	mu        sync.Mutex
	surprises []string
	hangUp    context.CancelFunc
	listeners sync.WaitGroup
}

// Start runs the workload and the faults, and returns once every deadline has had its chance.
func Start(ctx context.Context, config Config) (*Run, error) {
	r := &Run{stack: &stack{Config: config}, began: time.Now(), hangUp: func() {}}
	if err := r.play(ctx); err != nil {
		r.Close()
		return nil, err
	}
	return r, nil
}

func (r *Run) play(ctx context.Context) error {
	if err := r.build(ctx); err != nil {
		return err
	}
	if err := r.makeTeams(ctx); err != nil {
		return err
	}
	var listening context.Context
	listening, r.hangUp = context.WithCancel(ctx)
	work, busy := errgroup.WithContext(ctx)
	for _, team := range r.teams {
		r.listeners.Go(func() { team.listen(listening) })
		work.Go(func() error { return team.work(busy) })
	}
	work.Go(func() error { return r.injectFaults(busy) })
	if err := work.Wait(); err != nil {
		return err
	}
	if err := r.reviveFallen(ctx); err != nil {
		return err
	}
	if err := r.settle(ctx); err != nil {
		return err
	}
	return r.reviveFallen(ctx)
}

// Close stops every process.
func (r *Run) Close() {
	r.hangUp()
	r.listeners.Wait()
	r.tearDown()
}

func (r *Run) say(format string, args ...any) {
	_, _ = fmt.Fprintf(r.Progress, "[%4.0fs] %s\n", time.Since(r.began).Seconds(), fmt.Sprintf(format, args...))
}

func (r *Run) surprise(format string, args ...any) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.surprises = append(r.surprises, fmt.Sprintf(format, args...))
}

// settle sends no request, so only timers can end what is still live. It gives up, for Check to
// report, once nothing has ended for longer than the longest window.
func (r *Run) settle(ctx context.Context) error {
	const stalled = 2 * time.Minute
	for fewest, movedAt := math.MaxInt, time.Now(); time.Since(movedAt) < stalled; {
		var live int
		if err := r.DB.QueryRow(ctx, `SELECT count(*) FROM subjects WHERE live`).Scan(&live); err == nil && live == 0 {
			break
		} else if err == nil && live < fewest {
			fewest, movedAt = live, time.Now()
			r.say("%d tasks, holds and contracts wait for their timers", live)
		}
		if !wake.Sleep(ctx, 2*time.Second) {
			return ctx.Err()
		}
	}
	return nil
}

// await polls a condition until the context ends.
func await(ctx context.Context, condition func() bool) error {
	for !condition() {
		if !wake.Sleep(ctx, 50*time.Millisecond) {
			return ctx.Err()
		}
	}
	return nil
}
