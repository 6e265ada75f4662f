package service

import (
	"context"
	"time"

	"guildhall/internal/market"
	"guildhall/internal/platform/wake"
)

func taskKey(id market.TaskID) wake.Key       { return wake.Key(id.String()) }
func agentKey(id market.AgentID) wake.Key     { return wake.Key(id.String()) }
func accountKey(id market.AccountID) wake.Key { return wake.Key(id.String()) }

func capabilityKey(capability string) wake.Key {
	return wake.Key("capability:" + market.CapabilityKey(capability))
}

// glanceInterval is how often a waiter looks without being woken: for a lost wake-up, an
// expired token, or a task that it is no longer passed over for.
func (s *Service) glanceInterval() time.Duration {
	return min(max(s.config.Settings.Minute/4, 250*time.Millisecond), 15*time.Second)
}

// pause waits for a wake-up, the next glance or the end, and reports whether to look again.
func (s *Service) pause(ctx context.Context, waiter *wake.Waiter, end <-chan time.Time) bool {
	select {
	case <-waiter.C:
		return true
	case <-time.After(s.glanceInterval()):
		return true
	case <-end:
	case <-s.draining:
	case <-ctx.Done():
	}
	return false
}

// holdCall checks how long a caller wants to wait, and returns the end of that wait.
func holdCall(seconds int64) (<-chan time.Time, error) {
	seconds, err := market.Parameter("wait", &seconds, market.WaitSeconds)
	return time.After(time.Duration(seconds) * time.Second), err
}
