package relay

import (
	"context"
	"time"

	"guildhall/store"
)

// gear is how hard the relay works.
type gear struct {
	senders int
	// linger is how long a row waits for further changes to merge into it, unless its deadline is near.
	linger time.Duration
}

// A signal costs Temporal many times what a request costs us, and they may share cores and a
// database. So while the market is busy the relay sends fewer, fuller signals.
var (
	quietGear = gear{senders: 8}
	busyGear  = gear{senders: 2, linger: 3 * time.Second}
)

const busyTransitionsPerSecond = 40

// loadGauge tells how busy the market is, across all processes.
type loadGauge struct {
	count  int64
	readAt time.Time
	busy   bool
}

func (g *loadGauge) gear(ctx context.Context, db *store.Store) gear {
	if elapsed := time.Since(g.readAt); elapsed >= time.Second {
		// If this fails, so will the batch that follows, which reports it.
		if count, err := db.TransitionCount(ctx); err == nil {
			g.observe(count, elapsed)
			g.readAt = time.Now()
		}
	}
	if g.busy {
		return busyGear
	}
	return quietGear
}

func (g *loadGauge) observe(count int64, elapsed time.Duration) {
	g.busy = float64(count-g.count)/elapsed.Seconds() > busyTransitionsPerSecond
	g.count = count
}
