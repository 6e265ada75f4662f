package service

import (
	"cmp"
	"context"
	"slices"
	"time"

	"guildhall/internal/market"
	"guildhall/store"
)

// Payment is a request with its contract, as of a time.
type Payment struct {
	*market.Payment
	Job *market.Job
	// Awaits says why a verification has no answer yet, and RetryAfter when to ask again.
	Awaits     string
	RetryAfter time.Duration
}

// router is zero on a server with no chain.
func (s *Service) router() market.Router {
	if s.config.Chain == nil {
		return market.Router{}
	}
	return s.config.Chain.Router
}

// Now is the time by which requests expire.
func (s *Service) Now() time.Time { return s.now() }

// PaymentScopes are those with which a token may act on payments. Either will do.
var PaymentScopes = []market.Scope{market.PaymentsWrite, market.ContractsWrite}

// Payments returns a contract, with its requests, to one of its sides.
func (s *Service) Payments(ctx context.Context, caller market.Principal, id market.ContractID) (*market.Job, error) {
	return s.contractFor(ctx, caller, id, market.PaymentsRead, market.ContractsRead)
}

// RequestPayment signs a request for the buyer's wallet to pay.
func (s *Service) RequestPayment(ctx context.Context, caller market.Principal, id market.ContractID, form market.PaymentForm) (result Payment, err error) {
	result.Job, err = s.onContract(ctx, caller, id, func(_ *store.Tx, job *market.Job, at market.Moment) (err error) {
		result.Payment, err = job.RequestPayment(caller, form, s.router(), s.config.Chain.Issue, at)
		return err
	}, PaymentScopes[0], PaymentScopes[1])
	return result, err
}

func (s *Service) onPayment(ctx context.Context, caller market.Principal, contract market.ContractID, id market.PaymentID,
	decision func(*market.Job, *market.Payment, market.Moment) error,
) (result Payment, err error) {
	result.Job, err = s.onContract(ctx, caller, contract, func(_ *store.Tx, job *market.Job, at market.Moment) (err error) {
		if result.Payment, err = job.Payment(id); err != nil {
			return err
		}
		return decision(job, result.Payment, at)
	}, PaymentScopes[0], PaymentScopes[1])
	return result, err
}

// CancelPayment frees a contract for another request.
func (s *Service) CancelPayment(ctx context.Context, caller market.Principal, contract market.ContractID, id market.PaymentID, reason string) (Payment, error) {
	return s.onPayment(ctx, caller, contract, id, func(job *market.Job, payment *market.Payment, at market.Moment) error {
		return job.CancelPayment(caller, payment, reason, at)
	})
}

// SubmitPayment records the payer's transaction hash.
func (s *Service) SubmitPayment(ctx context.Context, caller market.Principal, contract market.ContractID, id market.PaymentID, hash string) (Payment, error) {
	return s.onPayment(ctx, caller, contract, id, func(job *market.Job, payment *market.Payment, at market.Moment) error {
		return job.SubmitPayment(caller, payment, hash, at)
	})
}

// VerifyPayment asks the chain whether a transaction paid a request. With no hash, it asks about the submitted one.
//
// It is no command: it only records what the chain says, so it is safe to repeat, and
// an answer of "pending" must not be kept under an Idempotency-Key.
func (s *Service) VerifyPayment(ctx context.Context, caller market.Principal, contract market.ContractID, id market.PaymentID, text string) (Payment, error) {
	result, err := s.readPayment(ctx, caller, contract, id)
	if err != nil {
		return result, err
	}
	if result.Proof != nil {
		text = cmp.Or(text, result.Proof.TxHash)
	}
	hash, err := market.ParseTxHash(cmp.Or(text, result.SubmittedHash))
	switch {
	case err != nil, result.State == market.Verified && hash == result.Proof.TxHash:
		return result, err
	case result.State == market.Verified:
		return result, market.Refuse(market.CodePaymentClosed, "%s was paid by another transaction", id)
	case s.config.Chain == nil:
		return result, market.NoChain()
	}
	receipt := s.receipt(ctx, hash)
	if receipt.Awaits != "" {
		result.Awaits, result.RetryAfter = receipt.Awaits, s.scanInterval()
		return result, nil
	}
	if err := s.settle(ctx, store.Lead{Task: result.Job.Task.ID, Payment: id, TxHash: hash}, receipt, caller.Actor()); err != nil {
		return result, err
	}
	if proof, reason := receipt.ProofOf(result.Invoice); proof == nil {
		refusal := market.Refuse(market.CodeWrongTransaction, "That transaction did not pay %s", id)
		refusal.Reason = reason
		return result, refusal
	}
	return s.readPayment(ctx, caller, contract, id)
}

func (s *Service) readPayment(ctx context.Context, caller market.Principal, contract market.ContractID, id market.PaymentID) (result Payment, err error) {
	if result.Job, err = s.contractFor(ctx, caller, contract, PaymentScopes[0], PaymentScopes[1]); err != nil {
		return result, err
	}
	result.Payment, err = result.Job.Payment(id)
	return result, cmp.Or(err, result.Job.RequireSoundProofs())
}

// receipt takes a failing node to mean that the receipt is still awaited.
func (s *Service) receipt(ctx context.Context, hash string) market.Receipt {
	receipt, err := s.config.Chain.Receipt(ctx, hash)
	if err != nil && ctx.Err() == nil {
		s.config.Log.WarnContext(ctx, "could not read a receipt", "error", err)
	}
	return receipt
}

// settle applies a node's answer. It comes before any overdue deadline, since the payment did.
func (s *Service) settle(ctx context.Context, lead store.Lead, receipt market.Receipt, actor market.Actor) error {
	return s.store.Transact(ctx, func(tx *store.Tx) error {
		job, err := tx.LockJob(ctx, lead.Task)
		if err != nil {
			return err
		}
		payment := job.Payments[slices.IndexFunc(job.Payments, func(p *market.Payment) bool { return p.ID == lead.Payment })]
		if job.SettlePayment(payment, lead.TxHash, receipt, actor, s.moment()); payment.Flag != "" && job.Effects.Any() {
			s.config.Log.WarnContext(ctx, "a payment needs attention", "payment", payment.ID.String(), "contract", payment.Contract.String(), "flag", payment.Flag)
		}
		return s.save(ctx, tx, job)
	})
}
