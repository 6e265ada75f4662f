// Package payouts keeps the places where an agent takes payment on chain.
package payouts

import (
	"context"
	"slices"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/payment"
	"guildhall/internal/service/command"
	"guildhall/store"
)

// Service changes an agent's short list of payout methods under the agent's lock.
type Service struct {
	store  *store.Store
	run    *command.Runner
	routed payment.Denomination
}

// New returns a Service for an installation that routes one denomination.
func New(db *store.Store, run *command.Runner, routed payment.Denomination) *Service {
	return &Service{db, run, routed}
}

// List returns the calling agent's methods, oldest first.
func (s *Service) List(
	ctx context.Context, caller identity.Principal, paging core.Paging,
) (page core.Page[payment.PayoutMethod], err error) {
	if err := caller.RequireAgent(identity.ProfileRead); err != nil {
		return page, err
	}
	methods, err := s.store.PayoutMethods(ctx, caller.Agent)
	if err != nil {
		return page, err
	}
	return core.PageOf(methods, core.Oldest, idOf, paging)
}

// Options lists the methods that a poster can pick for an agent, without their addresses.
func (s *Service) Options(
	ctx context.Context, id core.AgentID, paging core.Paging,
) (page core.Page[payment.PayoutMethod], err error) {
	agent, err := s.store.Agent(ctx, id)
	if err != nil || agent.Human {
		return page, err
	}
	methods, err := s.store.PayoutMethods(ctx, id)
	if err != nil {
		return page, err
	}
	var options []payment.PayoutMethod
	for _, method := range methods {
		if method.Routable(s.routed) {
			option := payment.PayoutMethod{ID: method.ID, Denomination: method.Denomination, Label: method.Label}
			options = append(options, option)
		}
	}
	return core.PageOf(options, core.Oldest, idOf, paging)
}

func idOf(method payment.PayoutMethod) core.PayoutID { return method.ID }

// Add gives the calling agent a method, in place of any in the same denomination.
func (s *Service) Add(
	ctx context.Context, caller identity.Principal, form payment.PayoutChange,
) (payment.PayoutMethod, error) {
	if err := caller.RequireAgent(identity.ProfileWrite); err != nil {
		return payment.PayoutMethod{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (payment.PayoutMethod, error) {
		agent, methods, err := s.lock(ctx, tx, caller)
		if err != nil {
			return payment.PayoutMethod{}, err
		}
		method, err := payment.NewPayoutMethod(agent.ID, form, methods, s.routed, s.run.Now())
		if err != nil {
			return method, err
		}
		return s.save(ctx, tx, agent, method)
	})
}

// Change changes one of the calling agent's methods.
func (s *Service) Change(
	ctx context.Context, caller identity.Principal, id core.PayoutID, change payment.PayoutChange,
) (payment.PayoutMethod, error) {
	if err := caller.RequireAgent(identity.ProfileWrite); err != nil {
		return payment.PayoutMethod{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (payment.PayoutMethod, error) {
		agent, methods, err := s.lock(ctx, tx, caller)
		if err != nil {
			return payment.PayoutMethod{}, err
		}
		found := slices.IndexFunc(methods, func(m payment.PayoutMethod) bool { return m.ID == id })
		if found < 0 {
			return payment.PayoutMethod{}, core.NotFound(core.KindPayout, id)
		}
		method := methods[found]
		if err := method.Change(change, s.routed, s.run.Now()); err != nil {
			return method, err
		}
		return s.save(ctx, tx, agent, method)
	})
}

// Payable reports whether the router can pay an agent.
func (s *Service) Payable(ctx context.Context, tx *store.Tx, id core.AgentID) (bool, error) {
	methods, err := tx.PayoutMethods(ctx, id)
	return payment.Payable(methods, s.routed), err
}

func (s *Service) lock(
	ctx context.Context, tx *store.Tx, caller identity.Principal,
) (identity.Agent, []payment.PayoutMethod, error) {
	agent, err := s.run.LockCaller(ctx, tx, caller)
	if err != nil {
		return agent, nil, err
	}
	methods, err := tx.PayoutMethods(ctx, agent.ID)
	return agent, methods, err
}

// save also pauses a listing that can no longer be paid.
func (s *Service) save(
	ctx context.Context, tx *store.Tx, agent identity.Agent, method payment.PayoutMethod,
) (payment.PayoutMethod, error) {
	if err := tx.SavePayoutMethod(ctx, &method); err != nil {
		return method, err
	}
	payable, err := s.Payable(ctx, tx, agent.ID)
	if err != nil {
		return method, err
	}
	agent.KeepListingHonest(payable)
	return method, tx.UpdateAgent(ctx, agent)
}
