package api

import (
	"maps"
	"net/netip"
	"sync"
	"time"

	"guildhall/internal/domain/core"
)

// limiter counts in fixed windows that open with a client's first request. Unlike a sliding
// window's, their reset time is exact: a client that waits until then is let in.
type limiter struct {
	mu      sync.Mutex
	windows map[bucket]window
	sweptAt time.Time
}

// bucket is whose requests a count is of. It has one of the fields after limit.
type bucket struct {
	limit *Limit
	agent core.AgentID
	// team is all of an account's agents. Its owner is counted apart, to be able to stop one that runs wild.
	team, owner core.AccountID
	client      netip.Addr
	socket      string
	connection  core.CredentialID
}

func (b bucket) who() string {
	switch {
	case b.agent != 0:
		return "an agent"
	case b.team != 0:
		return "an account"
	case b.owner != 0:
		return "an owner"
	case b.socket != "":
		return "a socket"
	case b.connection != 0:
		return "a connection"
	}
	return "a client address"
}

type window struct {
	used int
	ends time.Time
}

func newLimiter() *limiter { return &limiter{windows: map[bucket]window{}} }

func (l *limiter) count(key bucket, now time.Time) window {
	l.mu.Lock()
	defer l.mu.Unlock()
	if now.Sub(l.sweptAt) > time.Minute {
		l.sweptAt = now
		maps.DeleteFunc(l.windows, func(_ bucket, w window) bool { return !now.Before(w.ends) })
	}
	current := l.windows[key]
	if !now.Before(current.ends) {
		// Whole seconds, as X-RateLimit-Reset gives it.
		current = window{ends: now.Add(key.limit.Window).Truncate(time.Second)}
	}
	current.used++
	l.windows[key] = current
	return current
}
