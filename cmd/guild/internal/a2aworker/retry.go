package a2aworker

import (
	"context"
	"errors"
	"time"
)

const (
	// usualPatience is how long a call keeps trying an agent that does not answer. It outlasts a restart.
	usualPatience = 2 * time.Minute
	// The pause between tries, and between looks at a task, grows from the first to the longest.
	firstPause, longestPause = 100 * time.Millisecond, 5 * time.Second
)

func longer(pause time.Duration) time.Duration { return min(pause*3/2, longestPause) }

// retry repeats a call through its setbacks, until the patience or the context runs out.
// A success counts even if the context has ended meanwhile.
func (a *Agent) retry(ctx context.Context, call func() error) error {
	var giveUp time.Time
	for pause := firstPause; ; pause = longer(pause) {
		err := plain(call())
		passing, ok := errors.AsType[setback](err)
		if !ok {
			return err
		}
		if giveUp.IsZero() {
			giveUp = time.Now().Add(a.patience)
		}
		wait := max(pause, passing.wait)
		if time.Until(giveUp) < wait || sleep(ctx, wait) != nil {
			return err
		}
	}
}

func sleep(ctx context.Context, length time.Duration) error {
	select {
	case <-time.After(length):
	case <-ctx.Done():
	}
	return ctx.Err()
}
