package wake

import (
	"context"
	"crypto/rand"
	"log/slog"
	"strings"
	"sync"
	"time"

	"guildhall/store"
)

const (
	// A NOTIFY inside each transaction would serialize all commits, so keys are sent
	// afterwards, in batches this far apart.
	batchInterval  = 25 * time.Millisecond
	longestMessage = 7000
	redialDelay    = time.Second
)

// Bridge carries wake-ups between processes through Postgres until the context ends.
func (h *Hub) Bridge(ctx context.Context, db *store.Store, log *slog.Logger) {
	h.mu.Lock()
	h.unsent = map[Key]struct{}{}
	h.mu.Unlock()

	self := rand.Text()
	var sender sync.WaitGroup
	defer sender.Wait()
	sender.Go(func() { h.send(ctx, db, self, log) })

	for {
		// Whatever was said while the connection was down is lost, so everyone looks again.
		err := db.Listen(ctx, h.wakeEveryone, func(message string) { h.hear(self, message) })
		if ctx.Err() == nil {
			log.Warn("lost the connection that carries wake-ups; dialling again", "error", err)
		}
		if !Sleep(ctx, redialDelay) {
			return
		}
	}
}

// Sleep waits, and reports false if the context ended first.
func Sleep(ctx context.Context, duration time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(duration):
		return true
	}
}

func (h *Hub) send(ctx context.Context, db *store.Store, self string, log *slog.Logger) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-h.pending:
		}
		for message := h.nextMessage(self); message != self; message = h.nextMessage(self) {
			if err := db.Broadcast(ctx, message); err != nil {
				log.Debug("could not pass on wake-ups", "error", err)
			}
			if len(message) < longestMessage {
				break
			}
		}
		Sleep(ctx, batchInterval)
	}
}

// nextMessage returns the sender's name, followed by as many unsent keys as fit.
func (h *Hub) nextMessage(self string) string {
	h.mu.Lock()
	defer h.mu.Unlock()
	var message strings.Builder
	message.WriteString(self)
	for key := range h.unsent {
		message.WriteString(" " + string(key))
		delete(h.unsent, key)
		if message.Len() >= longestMessage {
			break
		}
	}
	return message.String()
}

func (h *Hub) hear(self, message string) {
	sender, keys, _ := strings.Cut(message, " ")
	if sender == self {
		return
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	for key := range strings.SplitSeq(keys, " ") {
		h.wakeHere(Key(key))
	}
}

func (h *Hub) wakeEveryone() {
	h.mu.Lock()
	defer h.mu.Unlock()
	for key := range h.waiters {
		h.wakeHere(key)
	}
}
