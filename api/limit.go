package api

import (
	"maps"
	"net/http"
	"net/netip"
	"strconv"
	"sync"
	"time"

	"github.com/go-chi/chi/v5/middleware"

	"guildhall/internal/domain/core"
)

// Limit allows a number of requests in a window, for each credential or, without one, for each
// client address. Operations that point to the same Limit share its count. Counts are per process.
type Limit struct {
	Requests int
	Window   time.Duration
}

// The limits that several APIs share, so that using more of them allows no more.
var (
	// PasswordLimit is for every route that checks a password.
	PasswordLimit = &Limit{Requests: 10, Window: time.Minute}
	// MailLimit is for every route that only sends mail.
	MailLimit = &Limit{Requests: 10, Window: time.Hour}
	// AgentLimit is for TaskHive and MCP.
	AgentLimit = &Limit{Requests: 100, Window: time.Minute}
)

// limiter counts in fixed windows that open with a client's first request. Unlike a sliding
// window's, their reset time is exact: a client that waits until then is let in.
type limiter struct {
	mu      sync.Mutex
	windows map[bucket]window
	sweptAt time.Time
}

type bucket struct {
	limit      *Limit
	credential core.CredentialID
	client     netip.Addr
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

func (s *Server) limit(w http.ResponseWriter, r *http.Request, limit *Limit) error {
	if limit == nil {
		return nil
	}
	key := bucket{limit: limit, credential: Caller(r.Context()).Credential}
	if key.credential == 0 {
		key.client = clientAddress(r)
	}
	now := s.config.Clock()
	current := window{ends: now.Add(limit.Window)}
	if !s.config.NoRateLimits {
		current = s.limiter.count(key, now)
	}
	w.Header().Set("X-RateLimit-Limit", strconv.Itoa(limit.Requests))
	w.Header().Set("X-RateLimit-Remaining", strconv.Itoa(max(0, limit.Requests-current.used)))
	w.Header().Set("X-RateLimit-Reset", strconv.FormatInt(current.ends.Unix(), 10))
	if current.used > limit.Requests {
		return &core.Error{
			Code:       core.CodeRateLimited,
			Message:    "Rate limit exceeded",
			RetryAfter: current.ends.Sub(now),
		}
	}
	return nil
}

// findClient believes X-Forwarded-For only as far as trusted proxies vouch for it.
func findClient(proxies []netip.Prefix) func(http.Handler) http.Handler {
	if len(proxies) == 0 {
		return middleware.ClientIPFromRemoteAddr
	}
	return middleware.ClientIPFromXFF(Each(proxies, netip.Prefix.String)...)
}

// clientAddress counts an IPv6 client as its /64, all of which one subscriber commonly has.
func clientAddress(r *http.Request) netip.Addr {
	client := middleware.GetClientIPAddr(r.Context())
	if client.Is6() {
		return netip.PrefixFrom(client, 64).Masked().Addr()
	}
	return client
}
