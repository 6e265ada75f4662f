package relay

import (
	"context"
	"time"

	"guildhall/internal/platform/wake"
	"guildhall/store"
)

// pace is how hard the relay works.
type pace struct {
	senders, batch int
	// linger is how long a row waits for further changes to merge into it, unless its deadline is near.
	linger time.Duration
}

// A signal costs Temporal many times what a request costs us. So while the market is busy
// the relay sends fewer and fuller ones: a task that ends within the linger takes just one.
var (
	quietPace = pace{senders: 8, batch: 32}
	busyPace  = pace{senders: 8, batch: 64, linger: 10 * time.Second}
	// lullPace leaves a core to requests, and soon looks again at whether they need both.
	lullPace = pace{senders: 1, batch: 16, linger: busyPace.linger}
	// yieldPace is for when requests keep the cores that Temporal shares with them occupied.
	yieldPace = pace{senders: 1, batch: 4, linger: busyPace.linger}
)

const (
	busyTransitionsPerSecond = 40
	// urgency is how near a deadline must be for its row to wait for nothing.
	urgency = 15 * time.Second
	// longestYield bounds the wait for a lull in requests.
	longestYield = 2 * time.Second
	lullSamples  = 20
)

// loadGauge tells how busy the market is, across all processes.
type loadGauge struct {
	count  int64
	readAt time.Time
	busy   bool
}

func (g *loadGauge) isBusy(ctx context.Context, db *store.Store) bool {
	if elapsed := time.Since(g.readAt); elapsed >= time.Second {
		// If this fails, so will the batch that follows, which reports it.
		if count, err := db.TransitionCount(ctx); err == nil {
			g.observe(count, elapsed)
			g.readAt = time.Now()
		}
	}
	return g.busy
}

func (g *loadGauge) observe(count int64, elapsed time.Duration) {
	g.busy = float64(count-g.count)/elapsed.Seconds() > busyTransitionsPerSecond
	g.count = count
}

// nextPace picks the pace of the next batch. Where Temporal shares our cores, it first waits for
// a lull. Load is judged only while the relay rests, since its own work slows requests down.
func (r *Relay) nextPace(ctx context.Context, load *loadGauge) pace {
	if !load.isBusy(ctx, r.Store) {
		return quietPace
	}
	if !r.SharesCores {
		return busyPace
	}
	for giveUp := time.Now().Add(longestYield); time.Now().Before(giveUp); {
		if urgent, err := r.Store.HasUrgentOutboxRow(ctx, r.Clock().Add(urgency)); urgent || err != nil {
			return busyPace
		}
		if lull(ctx, r.Store.InUse) {
			return lullPace
		}
	}
	return yieldPace
}

// lull reports whether the database connections were idle most of the time, over a moment.
func lull(ctx context.Context, inUse func() bool) bool {
	idle := 0
	for range lullSamples {
		if !wake.Sleep(ctx, 2*time.Millisecond) || !inUse() {
			idle++
		}
	}
	return idle > lullSamples/2
}
