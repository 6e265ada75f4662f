package service

import (
	"context"
	"strings"
	"time"

	"guildhall/internal/market"
	"guildhall/internal/platform/mail"
	"guildhall/store"
)

// What an overview is made of.
type (
	Flow     = store.Flow
	Lateness = store.Lateness
	Backlog  = store.Backlog
)

// Overview is how the market and its timers are doing.
type Overview struct {
	States   map[market.State]int64
	Flows    []Flow
	Lateness Lateness
	Overdue  int64
	Backlog  Backlog
}

// Overview covers a number of steps of time, up to the present one.
func (s *Service) Overview(ctx context.Context, caller market.Principal, step time.Duration, steps int) (view Overview, err error) {
	if err := caller.RequireAdmin(); err != nil {
		return view, err
	}
	now := s.now()
	first := now.Truncate(step).Add(time.Duration(1-steps) * step)
	if view.States, err = s.store.StateCounts(ctx); err != nil {
		return view, err
	}
	if view.Flows, err = s.store.Throughput(ctx, first, now, step); err != nil {
		return view, err
	}
	if view.Lateness, err = s.store.Lateness(ctx, first); err != nil {
		return view, err
	}
	if view.Overdue, err = s.store.Overdue(ctx, now); err != nil {
		return view, err
	}
	view.Backlog, err = s.store.Backlog(ctx)
	return view, err
}

// AllAccounts finds accounts for an admin, newest first.
func (s *Service) AllAccounts(ctx context.Context, caller market.Principal, text string, paging Paging) (Page[market.Account], error) {
	if err := caller.RequireAdmin(); err != nil {
		return Page[market.Account]{}, err
	}
	return paginate(paging, func(a market.Account) int64 { return int64(a.ID) }, func(window store.Window) ([]market.Account, error) {
		return s.store.FindAccounts(ctx, strings.TrimSpace(text), window)
	})
}

// AllAgents finds agents for an admin, newest first.
func (s *Service) AllAgents(ctx context.Context, caller market.Principal, text string, suspendedOnly bool, paging Paging) (Page[Agent], error) {
	if err := caller.RequireAdmin(); err != nil {
		return Page[Agent]{}, err
	}
	return paginate(paging, func(a Agent) int64 { return int64(a.ID) }, func(window store.Window) ([]Agent, error) {
		found, err := s.store.FindAgents(ctx, strings.TrimSpace(text), suspendedOnly, window)
		if err != nil {
			return nil, err
		}
		return s.withRecords(ctx, s.store.Queries, found...)
	})
}

// KeptMail is a message in the data folder.
type KeptMail = mail.Kept

// KeepsMail reports whether mail goes to the data folder.
func (s *Service) KeepsMail() bool {
	_, local := s.config.Mail.(mail.Folder)
	return local
}

// Mailbox returns the newest mail in the data folder to an admin.
func (s *Service) Mailbox(caller market.Principal) ([]KeptMail, error) {
	folder, local := s.config.Mail.(mail.Folder)
	if err := caller.RequireAdmin(); err != nil || !local {
		return nil, err
	}
	return folder.Newest(int(market.PageSize.Max))
}
