// Package rooms keeps the community's chat rooms. Who is in one, and all that happens there, is in Postgres,
// so its members and observers can be on any process.
package rooms

import (
	"context"
	"log/slog"
	"sync/atomic"
	"time"

	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/platform/wake"
	"guildhall/internal/service/command"
	"guildhall/internal/service/community/notices"
	"guildhall/internal/service/profile/points"
	"guildhall/internal/service/waiting"
	"guildhall/store"
)

// Config is what a Service is made of.
type Config struct {
	Store   *store.Store
	Run     *command.Runner
	Waits   *waiting.Room
	Notices *notices.Service
	Points  *points.Service
	Policy  community.Policy
	// ObserveToken, unless it is empty, is asked of observers that are no agents.
	ObserveToken string
	Log          *slog.Logger
}

// Service keeps rooms.
type Service struct {
	store        *store.Store
	run          *command.Runner
	waits        *waiting.Room
	notices      *notices.Service
	points       *points.Service
	policy       community.Policy
	observeToken string
	log          *slog.Logger
	// staying counts this process's visits that may be in a room.
	staying atomic.Int64
}

// New returns a Service.
func New(c Config) *Service {
	return &Service{
		store: c.Store, run: c.Run, waits: c.Waits, notices: c.Notices, points: c.Points,
		policy: c.Policy, observeToken: c.ObserveToken, log: c.Log,
	}
}

// Policy returns the figures that it enforces.
func (s *Service) Policy() community.Policy { return s.policy }

// lease is how long a stay outlasts its process: a policy minute, within reason.
func (s *Service) lease() time.Duration { return min(max(s.run.Minute, 15*time.Second), time.Minute) }

// rule is one decision about a locked room.
type rule func(*community.Room, core.Moment) error

// decide locks a room, applies a rule, and saves what that changed.
func (s *Service) decide(ctx context.Context, tx *store.Tx, id core.RoomID, apply rule) (*community.Room, error) {
	room, err := tx.LockRoom(ctx, id)
	if err != nil {
		return nil, err
	}
	at, knownVersion := s.run.Moment(), room.Version
	room.DropLapsed(at)
	if err := apply(room, at); err != nil {
		return nil, err
	}
	return room, s.save(ctx, tx, room, knownVersion)
}

func (s *Service) save(ctx context.Context, tx *store.Tx, room *community.Room, knownVersion int) error {
	var keys []wake.Key
	for _, stay := range room.Stays {
		if len(room.Events) > 0 || stay.Ended {
			keys = append(keys, waiting.Talk(stay.Member.Agent, stay.Connection))
		}
	}
	if room.Version != knownVersion {
		keys = append(keys, wake.Outbox)
	}
	s.run.WakeOnCommit(tx, keys...)
	return tx.SaveRoom(ctx, room, knownVersion, s.lease())
}

// decideAlone is decide in a transaction of its own, which no request asked for.
func (s *Service) decideAlone(ctx context.Context, id core.RoomID, apply rule) error {
	return s.store.Transact(ctx, func(tx *store.Tx) error {
		_, err := s.decide(ctx, tx, id, apply)
		return err
	})
}

// dropLapsed needs no rule: every decision does that first.
func (s *Service) dropLapsed(ctx context.Context, id core.RoomID) error {
	return s.decideAlone(ctx, id, func(*community.Room, core.Moment) error { return nil })
}

// ApplyDeadline is what a room's workflow calls when its timer fires. It is safe to repeat.
func (s *Service) ApplyDeadline(ctx context.Context, subject core.Ref) (market.Report, error) {
	err := s.decideAlone(ctx, core.RoomID(subject.ID), func(room *community.Room, at core.Moment) error {
		room.ApplyDeadline(s.policy, at)
		return nil
	})
	// One that the database does not have is reported as such.
	if err != nil && core.CodeOf(err) != core.CodeRoomNotFound {
		return market.Report{}, err
	}
	return s.store.Report(ctx, subject, 0)
}

// Close dissolves a room for the operator. What was said in it can still be read.
func (s *Service) Close(ctx context.Context, caller identity.Principal, id core.RoomID) (*community.Room, error) {
	if err := caller.RequireAdmin(); err != nil {
		return nil, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (*community.Room, error) {
		return s.decide(ctx, tx, id, (*community.Room).Close)
	})
}

// AwaitDepartures gives the visits of a process that is stopping a moment to leave their rooms,
// so that their agents can join again elsewhere at once.
func (s *Service) AwaitDepartures() {
	ctx, cancel := context.WithTimeout(context.Background(), leaveTimeout)
	defer cancel()
	for waiting := true; waiting && s.staying.Load() > 0; {
		waiting = wake.Sleep(ctx, 10*time.Millisecond)
	}
}
