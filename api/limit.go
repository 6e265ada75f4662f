package api

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"net/netip"
	"strconv"
	"time"

	"github.com/go-chi/chi/v5/middleware"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

// allowance is what a request has left of one count. The request is refused if that is less than nothing.
type allowance struct {
	bucket
	most, left int
	ends       time.Time
}

func (s *Server) spend(key bucket, most int) allowance {
	now := s.config.Clock()
	current := window{ends: now.Add(key.limit.Window)}
	if !s.config.NoRateLimits {
		current = s.limiter.count(key, now)
	}
	return allowance{key, most, most - current.used, current.ends}
}

// bucketOf never names a credential, of which a caller can make as many as it likes.
func bucketOf(ctx context.Context, caller identity.Principal, limit *Limit) bucket {
	switch {
	case caller.Agent != 0 && limit.shared:
		return bucket{limit: limit, team: caller.Account}
	case caller.Agent != 0:
		return bucket{limit: limit, agent: caller.Agent}
	case caller.Account != 0:
		return bucket{limit: limit, owner: caller.Account}
	}
	return bucket{limit: limit, client: clientAddress(ctx)}
}

// spendOn counts against a route's limit, and returns the tighter of an agent's allowance and its account's.
// What an agent is refused costs its account nothing, so it cannot shut out the others.
func (s *Server) spendOn(ctx context.Context, caller identity.Principal, limit *Limit) allowance {
	own := s.spend(bucketOf(ctx, caller, limit), limit.Requests)
	if caller.Agent == 0 || limit.shared || own.left < 0 {
		return own
	}
	team := s.spend(bucket{limit: limit, team: caller.Account}, s.config.Service.Settings().Load.MarketRequests)
	if team.left < own.left {
		return team
	}
	return own
}

// limit counts a request against a route's limit, if there is one.
func (s *Server) limit(ctx context.Context, header http.Header, limit *Limit) error {
	if limit == nil {
		return nil
	}
	left := s.spendOn(ctx, Caller(ctx), limit)
	left.describe(header)
	return s.refuse(left)
}

// limitAll counts a request against the limit that all routes share. Only a refusal tells of that one.
func (s *Server) limitAll(ctx context.Context, header http.Header, caller identity.Principal) error {
	if caller.IsAdmin() {
		return nil
	}
	left := s.spend(bucketOf(ctx, caller, s.allRequests), s.allRequests.Requests)
	if left.left < 0 {
		left.describe(header)
	}
	return s.refuse(left)
}

// count is both of those.
func (s *Server) count(ctx context.Context, header http.Header, limit *Limit) error {
	if err := s.limit(ctx, header, limit); err != nil {
		return err
	}
	return s.limitAll(ctx, header, Caller(ctx))
}

func (a allowance) describe(header http.Header) {
	header.Set("X-RateLimit-Limit", strconv.Itoa(a.most))
	header.Set("X-RateLimit-Remaining", strconv.Itoa(max(0, a.left)))
	header.Set("X-RateLimit-Reset", strconv.FormatInt(a.ends.Unix(), 10))
}

func (s *Server) refuse(a allowance) error {
	if a.left >= 0 {
		return nil
	}
	window := map[time.Duration]string{time.Minute: "a minute", time.Hour: "an hour"}[a.limit.Window]
	if window == "" {
		window = fmt.Sprintf("in %d seconds", Seconds(a.limit.Window))
	}
	wait := max(a.ends.Sub(s.config.Clock()), time.Nanosecond)
	refusal := core.Refuse(core.CodeRateLimited, "Rate limit exceeded: %s is limited to %d %s %s. That lifts in %d s",
		a.who(), a.most, cmp.Or(a.limit.of, "such requests"), window, Seconds(wait))
	refusal.Limit, refusal.RetryAfter = int64(a.most), wait
	return refusal
}

// Count counts a request against a limit that applies only to some of its operation's bodies.
func (r *Routes) Count(ctx context.Context, limit *Limit) error {
	return r.server.limit(ctx, exchangeOf(ctx).header, limit)
}

// CountFrame counts a frame that a socket was sent.
func (r *Routes) CountFrame(ctx context.Context, sender identity.Principal) error {
	return r.server.refuse(r.server.spend(bucketOf(ctx, sender, FrameLimit), FrameLimit.Requests))
}

// CountFrameOn counts a frame against its one socket, of which a sender may have many, and so also as a request.
func (r *Routes) CountFrameOn(ctx context.Context, socket string, sender identity.Principal) error {
	s := r.server
	if err := s.refuse(s.spend(bucket{limit: FrameLimit, socket: socket}, FrameLimit.Requests)); err != nil {
		return err
	}
	return s.limitAll(ctx, http.Header{}, sender)
}

// CountFor counts something that came by socket against a limit, as a route would.
func (r *Routes) CountFor(ctx context.Context, sender identity.Principal, limit *Limit) error {
	return r.server.refuse(r.server.spendOn(ctx, sender, limit))
}

// CountMessage is CountFor with the MessageLimit.
func (r *Routes) CountMessage(ctx context.Context, sender identity.Principal) error {
	return r.CountFor(ctx, sender, MessageLimit)
}

// findClient believes X-Forwarded-For only as far as trusted proxies vouch for it.
func findClient(proxies []netip.Prefix) func(http.Handler) http.Handler {
	if len(proxies) == 0 {
		return middleware.ClientIPFromRemoteAddr
	}
	return middleware.ClientIPFromXFF(Each(proxies, netip.Prefix.String)...)
}

// clientAddress counts an IPv6 client as its /64, all of which one subscriber commonly has.
func clientAddress(ctx context.Context) netip.Addr {
	client := middleware.GetClientIPAddr(ctx)
	if client.Is6() {
		return netip.PrefixFrom(client, 64).Masked().Addr()
	}
	return client
}
