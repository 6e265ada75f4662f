package waiting

import (
	"context"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/platform/wake"
)

// Cause is why a pause ended.
type Cause int

// The causes.
const (
	// Over ends the call: its time is up, its client has gone, or the server is stopping.
	Over Cause = iota
	// Woken asks it to read everything again.
	Woken
	// Called asks it only to look for a task.
	Called
)

// Seat is one call's wait. It counts against its account from the first pause, so a call that has its answer at
// once is never refused.
type Seat struct {
	room    *Room
	account core.AccountID
	kind    Kind
	waiter  *wake.Waiter
	// place is nil unless it waits for tasks, and bench until it counts.
	place   *wake.Place
	bench   *bench
	hasTurn bool
	glance  <-chan time.Time
}

// Seat returns a seat that some keys wake. Call it before reading the state, so that no change falls in between.
func (r *Room) Seat(account core.AccountID, kind Kind, keys ...wake.Key) *Seat {
	return &Seat{room: r, account: account, kind: kind, waiter: r.hub.Watch(keys...)}
}

// Flag returns what tells a call whether it was one key that woke its seat, which must watch that key too.
func (r *Room) Flag(key wake.Key) *wake.Waiter { return r.hub.Watch(key) }

// Watch has more keys wake it.
func (s *Seat) Watch(keys ...wake.Key) { s.waiter.Add(keys...) }

// Join stands in the lines for some tasks. Call it before looking for them.
func (s *Seat) Join(lines ...wake.Key) {
	if s.place == nil {
		s.place = s.room.lines.Arrive(s.account)
	}
	s.place.Join(lines...)
}

// Take has the seat count from now on, or refuses it if its account has no room.
func (s *Seat) Take() (err error) {
	if s.bench == nil {
		s.bench, err = s.room.take(s.account, s.kind)
	}
	return err
}

// Pause waits for a wake-up, the next glance or the end, and reports whether to look again.
func (s *Seat) Pause(ctx context.Context, end <-chan time.Time) (again bool, err error) {
	cause, err := s.PauseForTask(ctx, nil, end)
	return cause != Over, err
}

// PauseForTask is Pause that also ends when one of its lines calls, or at an alarm.
func (s *Seat) PauseForTask(ctx context.Context, alarm, end <-chan time.Time) (Cause, error) {
	s.EndTurn()
	if err := s.Take(); err != nil {
		return Over, err
	}
	var called <-chan struct{}
	if s.place != nil {
		called = s.place.C
		s.place.Rest()
	}
	if s.glance == nil {
		s.glance = s.room.nextGlance(s.kind)
	}
	// A seat that has been woken still waits for its turn. One that is called needs none: its line sets the pace.
	var turn chan<- struct{}
	for cause := Called; ; {
		select {
		case <-s.waiter.C:
			turn, cause = s.bench.turns, Woken
		case <-s.glance:
			turn, cause = s.bench.turns, Woken
		case <-alarm:
			turn = s.bench.turns
		case turn <- struct{}{}:
			s.hasTurn = true
			return s.look(cause), nil
		case <-called:
			return s.look(cause), nil
		case <-end:
			return Over, nil
		case <-s.room.draining:
			return Over, nil
		case <-ctx.Done():
			return Over, nil
		}
	}
}

func (s *Seat) look(cause Cause) Cause {
	if s.place != nil {
		s.place.Look()
	}
	if cause == Woken {
		s.glance = nil
	}
	return cause
}

// EndTurn lets another of the account's seats read. Pausing and leaving do that too.
func (s *Seat) EndTurn() {
	if s.hasTurn {
		<-s.bench.turns
		s.hasTurn = false
	}
}

// Leave ends the wait.
func (s *Seat) Leave() {
	s.EndTurn()
	s.waiter.Stop()
	if s.place != nil {
		s.place.Leave()
	}
	if s.bench != nil {
		s.room.give(s.account, s.kind)
		s.bench = nil
	}
}
