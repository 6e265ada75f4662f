package service

import (
	"sync"

	"guildhall/internal/market"
)

// One process makes at most so many webhook attempts at once for an endpoint, and for an
// account. That leaves slots for everyone else while someone's endpoints hang.
const (
	attemptsPerWebhook = 25
	attemptsPerAccount = 100
)

// inFlight counts the webhook attempts under way.
type inFlight struct {
	mu     sync.Mutex
	counts map[market.Ref]int
}

// enter returns nil if there is no room, and otherwise the function that ends the attempt.
func (f *inFlight) enter(hook market.WebhookID, account market.AccountID) (leave func()) {
	endpoint, owner := market.Ref{Kind: market.KindWebhook, ID: int64(hook)}, market.Ref{Kind: market.KindAccount, ID: int64(account)}
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.counts[endpoint] >= attemptsPerWebhook || f.counts[owner] >= attemptsPerAccount {
		return nil
	}
	f.add(1, endpoint, owner)
	return func() {
		f.mu.Lock()
		defer f.mu.Unlock()
		f.add(-1, endpoint, owner)
	}
}

func (f *inFlight) add(change int, keys ...market.Ref) {
	if f.counts == nil {
		f.counts = map[market.Ref]int{}
	}
	for _, key := range keys {
		if f.counts[key] += change; f.counts[key] == 0 {
			delete(f.counts, key)
		}
	}
}
