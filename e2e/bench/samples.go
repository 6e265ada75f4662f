package main

import (
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"
)

type samples []time.Duration

func (s samples) percentile(p int) time.Duration {
	return slices.Sorted(slices.Values(s))[(len(s)*p+99)/100-1]
}

func (s samples) p95() time.Duration { return s.percentile(95) }

func (s samples) String() string {
	return fmt.Sprintf("p95 %s, median %s", milliseconds(s.p95()), milliseconds(s.percentile(50)))
}

func (s samples) against(bare samples) string {
	return fmt.Sprintf("%.1f× a transaction's %s", float64(s.p95())/float64(bare.p95()), milliseconds(bare.p95()))
}

// take times one call.
func (s *samples) take(call func() error) error {
	started := time.Now()
	err := call()
	*s = append(*s, time.Since(started))
	return err
}

// repeat makes a call back to back for a while, after a few that warm the caches.
func repeat(duration time.Duration, call func(i int) error) (times samples, err error) {
	const warmUp = 20
	for i, end := 0, time.Now().Add(duration); err == nil && (i <= warmUp || time.Now().Before(end)); i++ {
		err = times.take(func() error { return call(i) })
	}
	return times[min(warmUp, len(times)-1):], err
}

// load has several clients make calls for a while, and returns how many they made a second. Together
// they start no more than the rate, unless that is zero. One that falls behind catches up.
func load(clients, rate int, duration time.Duration, call func(client, i int) error) (perSecond float64, err error) {
	var group errgroup.Group
	var next, done atomic.Int64
	started := time.Now()
	for client := range clients {
		group.Go(func() error {
			for time.Since(started) < duration {
				i := next.Add(1) - 1
				if rate > 0 {
					due := time.Duration(i) * time.Second / time.Duration(rate)
					if due >= duration {
						break
					}
					time.Sleep(due - time.Since(started))
				}
				if err := call(client, int(i)); err != nil {
					return err
				}
				done.Add(1)
			}
			return nil
		})
	}
	err = group.Wait()
	return float64(done.Load()) / max(duration, time.Since(started)).Seconds(), err
}
