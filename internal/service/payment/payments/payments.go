// Package payments signs the requests by which contracts are paid on chain, and finds out whether they were.
package payments

import (
	"context"
	"log/slog"
	"sync"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/payment"
	"guildhall/internal/platform/chain"
	"guildhall/internal/service/market/jobs"
	"guildhall/store"
)

// Service stands between contracts and the chain.
type Service struct {
	store *store.Store
	clock core.Clock
	jobs  *jobs.Service
	chain *chain.Client
	log   *slog.Logger
	// scanning guards span, which outlives a pass, or a node on which wide queries hang would use up every one.
	scanning sync.Mutex
	span     payment.ScanSpan
}

// New returns a Service. The chain is nil on a server that does not settle on one.
func New(db *store.Store, clock core.Clock, jobs *jobs.Service, chain *chain.Client, log *slog.Logger) *Service {
	return &Service{store: db, clock: clock, jobs: jobs, chain: chain, log: log}
}

// Router is zero on a server with no chain.
func (s *Service) Router() payment.Router {
	if s.chain == nil {
		return payment.Router{}
	}
	return s.chain.Router
}

// Outcome is a request after a call about it.
type Outcome struct {
	Request  *payment.Request
	Contract market.View
	// Created is false for a request that was there before the call.
	Created bool
	// Awaits says why a verification has no answer yet, and RetryAfter when to ask again.
	Awaits     string
	RetryAfter time.Duration
}

// List returns a contract's requests to one of its sides, newest first, each with the contract.
func (s *Service) List(
	ctx context.Context, caller identity.Principal, id core.ContractID, paging core.Paging,
) (page core.Page[Outcome], err error) {
	if err := caller.RequireAgent(identity.PaymentsRead, identity.ContractsRead); err != nil {
		return page, err
	}
	contract, err := s.jobs.ViewContract(ctx, caller, id)
	if err != nil {
		return page, err
	}
	idOf := func(request *payment.Request) core.PaymentID { return request.ID }
	requests, err := core.PageOf(contract.ContractPayments(), core.Newest, idOf, paging)
	for _, request := range requests.Items {
		page.Items = append(page.Items, Outcome{Request: request, Contract: contract})
	}
	page.Next = requests.Next
	return page, err
}

// Request signs a request for the poster's wallet to pay.
func (s *Service) Request(
	ctx context.Context, caller identity.Principal, id core.ContractID, form payment.Form,
) (outcome Outcome, err error) {
	if err := market.ActionPay.Authorize(caller); err != nil {
		return outcome, err
	}
	decide := func(_ *store.Tx, job *market.Job, at core.Moment) (err error) {
		outcome.Request, err = job.RequestPayment(caller, form, s.Router(), s.chain.Issue, at)
		outcome.Created = job.Effects.Any()
		return err
	}
	outcome.Contract, err = s.jobs.DecideContract(ctx, caller, id, decide)
	return outcome, err
}

// Cancel frees a contract for another request.
func (s *Service) Cancel(
	ctx context.Context, caller identity.Principal, contract core.ContractID, id core.PaymentID, reason string,
) (Outcome, error) {
	return s.decide(ctx, caller, contract, id, func(job *market.Job, request *payment.Request, at core.Moment) error {
		return job.CancelPayment(caller, request, reason, at)
	})
}

// Submit records the payer's transaction hash.
func (s *Service) Submit(
	ctx context.Context, caller identity.Principal, contract core.ContractID, id core.PaymentID, hash string,
) (Outcome, error) {
	return s.decide(ctx, caller, contract, id, func(job *market.Job, request *payment.Request, at core.Moment) error {
		return job.SubmitPayment(caller, request, hash, at)
	})
}

// MarkPaid always refuses, once the caller is known to be a party.
func (s *Service) MarkPaid(ctx context.Context, caller identity.Principal, id core.ContractID) error {
	if err := caller.RequireAgent(identity.ContractsWrite); err != nil {
		return err
	}
	_, err := s.jobs.DecideContract(ctx, caller, id, func(_ *store.Tx, job *market.Job, _ core.Moment) error {
		return job.MarkPaid(caller)
	})
	return err
}

func (s *Service) decide(
	ctx context.Context, caller identity.Principal, contract core.ContractID, id core.PaymentID,
	decision func(*market.Job, *payment.Request, core.Moment) error,
) (outcome Outcome, err error) {
	if err := market.ActionPay.Authorize(caller); err != nil {
		return outcome, err
	}
	decide := func(_ *store.Tx, job *market.Job, at core.Moment) (err error) {
		if outcome.Request, err = job.Payment(id); err != nil {
			return err
		}
		return decision(job, outcome.Request, at)
	}
	outcome.Contract, err = s.jobs.DecideContract(ctx, caller, contract, decide)
	return outcome, err
}
