package webhooks

import (
	"sync"

	"guildhall/internal/domain/core"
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
	counts map[core.Ref]int
}

// enter returns nil if there is no room, and otherwise the function that ends the attempt.
func (f *inFlight) enter(hook core.WebhookID, account core.AccountID) (leave func()) {
	endpoint, owner := core.RefTo(core.KindWebhook, hook), core.RefTo(core.KindAccount, account)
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

func (f *inFlight) add(change int, keys ...core.Ref) {
	if f.counts == nil {
		f.counts = map[core.Ref]int{}
	}
	for _, key := range keys {
		if f.counts[key] += change; f.counts[key] == 0 {
			delete(f.counts, key)
		}
	}
}
