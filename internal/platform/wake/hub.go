// Package wake tells waiting calls, in this process and in others, that something they
// care about was committed. A wake-up carries no data and may be lost, so waiters read
// the database when woken, and also now and then when not.
package wake

import "sync"

// Key names a thing to wait for. It has no white space and is at most a few hundred bytes.
type Key string

// Outbox is woken whenever a transaction has queued a signal for a workflow.
const Outbox Key = "outbox"

// Hub connects those who commit to those who wait.
type Hub struct {
	mu      sync.Mutex
	waiters map[Key]map[*Waiter]struct{}
	// unsent holds the keys that other processes have yet to hear.
	unsent  map[Key]struct{}
	pending chan struct{}
	lines   *Lines
}

// NewHub returns a hub that works within this process. Bridge extends it to others.
func NewHub() *Hub {
	return &Hub{waiters: map[Key]map[*Waiter]struct{}{}, pending: make(chan struct{}, 1)}
}

// Waiter receives on C after any of its keys is woken. Wake-ups merge while it is busy.
type Waiter struct {
	C    chan struct{}
	hub  *Hub
	keys []Key
}

// Watch returns a waiter. Call it before reading the state, so that no change falls in between.
func (h *Hub) Watch(keys ...Key) *Waiter {
	waiter := &Waiter{C: make(chan struct{}, 1), hub: h}
	waiter.Add(keys...)
	return waiter
}

// Add watches more keys.
func (w *Waiter) Add(keys ...Key) {
	w.hub.mu.Lock()
	defer w.hub.mu.Unlock()
	for _, key := range keys {
		if w.hub.waiters[key] == nil {
			w.hub.waiters[key] = map[*Waiter]struct{}{}
		}
		if _, watching := w.hub.waiters[key][w]; !watching {
			w.hub.waiters[key][w] = struct{}{}
			w.keys = append(w.keys, key)
		}
	}
}

// Woken takes a wake-up if there is one. It sees any that another waiter on the same key has seen.
func (w *Waiter) Woken() bool {
	w.hub.mu.Lock()
	defer w.hub.mu.Unlock()
	select {
	case <-w.C:
		return true
	default:
		return false
	}
}

// Stop releases the waiter.
func (w *Waiter) Stop() {
	w.hub.mu.Lock()
	defer w.hub.mu.Unlock()
	for _, key := range w.keys {
		delete(w.hub.waiters[key], w)
		if len(w.hub.waiters[key]) == 0 {
			delete(w.hub.waiters, key)
		}
	}
}

// Wake wakes the waiters on the keys, here at once and elsewhere soon. It never blocks.
func (h *Hub) Wake(keys ...Key) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, key := range keys {
		h.wakeHere(key)
		if h.unsent != nil {
			h.unsent[key] = struct{}{}
		}
	}
	nudge(h.pending)
}

func (h *Hub) wakeHere(key Key) {
	if line, task, ok := parseOffer(key); ok && h.lines != nil {
		h.lines.offer(line, task)
	}
	for waiter := range h.waiters[key] {
		nudge(waiter.C)
	}
}

func nudge(c chan struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}
