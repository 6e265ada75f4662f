// Package service holds the use cases that every API shares. Each one authorizes its
// caller, then locks, decides and saves in one transaction.
package service

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"guildhall/internal/market"
	"guildhall/internal/platform/chain"
	"guildhall/internal/platform/mail"
	"guildhall/internal/platform/secret"
	"guildhall/internal/platform/wake"
	"guildhall/internal/platform/webhook"
	"guildhall/store"
)

// Config is what a Service is made of.
type Config struct {
	Store *store.Store
	Hub   *wake.Hub
	Mail  mail.Sender
	// MailIsUnreachable says that mail goes to a folder, on a server whose users cannot read it.
	MailIsUnreachable bool
	Webhooks          *webhook.Sender
	// Chain is nil on a server that does not settle on chain.
	Chain *chain.Client
	// ForwardBug, if set, is given each bug report once it is stored. It must not block.
	ForwardBug func(market.BugReport)
	// ObserveTimer, if set, is told how late each deadline was applied.
	ObserveTimer func(market.Kind, time.Duration)
	Keys         secret.Keyring
	AdminKey     string
	Settings     market.Settings
	// PublicURL is where users reach this installation, with no trailing slash.
	PublicURL string
	Clock     func() time.Time
	Log       *slog.Logger
}

// Service is the market's one front desk.
type Service struct {
	config   Config
	store    *store.Store
	hub      *wake.Hub
	attempts inFlight
	scanSpan atomic.Uint64
	// matching lets the pollers that a new task wakes look at it one at a time.
	matching chan struct{}
	draining chan struct{}
	drain    sync.Once
}

// New returns a Service.
func New(config Config) *Service {
	return &Service{config: config, store: config.Store, hub: config.Hub, matching: make(chan struct{}, 1), draining: make(chan struct{})}
}

// Settings returns the figures that this installation enforces.
func (s *Service) Settings() market.Settings { return s.config.Settings }

// PublicURL returns where users reach this installation.
func (s *Service) PublicURL() string { return s.config.PublicURL }

// Ping checks that the database answers.
func (s *Service) Ping(ctx context.Context) error { return s.store.Ping(ctx) }

// Drain makes every held call and stream return now, so that the server can stop.
func (s *Service) Drain() { s.drain.Do(func() { close(s.draining) }) }

// Unavailable reports whether an error means that the database cannot be reached.
func Unavailable(err error) bool { return store.Unreachable(err) }

// moment is taken once a transaction has its locks, so that times follow the order of commits.
func (s *Service) moment() market.Moment {
	return market.Moment{Now: s.config.Clock().UTC().Truncate(time.Microsecond), Minute: s.config.Settings.Minute}
}

func (s *Service) now() time.Time { return s.moment().Now }

// Prune deletes records that have outlived their use.
func (s *Service) Prune(ctx context.Context) error {
	return errors.Join(s.revokeAbandoned(ctx), s.store.Prune(ctx, s.now()))
}
