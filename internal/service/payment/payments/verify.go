package payments

import (
	"cmp"
	"context"
	"slices"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/payment"
	"guildhall/store"
)

// Verify asks the chain whether a transaction paid a request. With no hash, it asks about the one that is known.
//
// It is no command: it only records what the chain says, so it is safe to repeat, and
// an answer of "pending" must not be kept under an Idempotency-Key.
func (s *Service) Verify(
	ctx context.Context, caller identity.Principal, contract core.ContractID, id core.PaymentID, text string,
) (Outcome, error) {
	if err := market.ActionPay.Authorize(caller); err != nil {
		return Outcome{}, err
	}
	outcome, err := s.read(ctx, caller, contract, id)
	if err != nil {
		return outcome, err
	}
	request := outcome.Request
	hash, err := payment.ParseTxHash(cmp.Or(text, request.KnownHash()))
	switch {
	case err != nil:
		return outcome, err
	case request.State == payment.Verified && hash == request.Proof.TxHash:
		return outcome, nil
	case request.State == payment.Verified:
		return outcome, core.Refuse(core.CodePaymentClosed, "%s was paid by another transaction", id)
	case s.chain == nil:
		return outcome, payment.NoChain()
	}
	receipt := s.receipt(ctx, hash)
	if receipt.Awaits != "" {
		outcome.Awaits, outcome.RetryAfter = receipt.Awaits, s.scanInterval()
		return outcome, nil
	}
	lead := store.Lead{Task: outcome.Contract.Task.ID, Payment: id, TxHash: hash}
	if err := s.settle(ctx, lead, receipt, caller.Actor()); err != nil {
		return outcome, err
	}
	if proof, reason := receipt.ProofOf(request.Invoice); proof == nil {
		refusal := core.Refuse(core.CodeWrongTransaction, "That transaction did not pay %s", id)
		refusal.Reason = reason
		return outcome, refusal
	}
	return s.read(ctx, caller, contract, id)
}

func (s *Service) read(
	ctx context.Context, caller identity.Principal, contract core.ContractID, id core.PaymentID,
) (outcome Outcome, err error) {
	if outcome.Contract, err = s.jobs.ViewContract(ctx, caller, contract); err != nil {
		return outcome, err
	}
	if outcome.Request, err = outcome.Contract.Payment(id); err != nil {
		return outcome, err
	}
	return outcome, outcome.Contract.RequireSoundProofs()
}

// receipt takes a failing node to mean that the receipt is still awaited.
func (s *Service) receipt(ctx context.Context, hash string) payment.Receipt {
	receipt, err := s.chain.Receipt(ctx, hash)
	if err != nil && ctx.Err() == nil {
		s.log.WarnContext(ctx, "could not read a receipt", "error", err)
	}
	return receipt
}

// settle applies a node's answer. It comes before any overdue deadline, since the payment did.
func (s *Service) settle(ctx context.Context, lead store.Lead, receipt payment.Receipt, actor identity.Actor) error {
	return s.store.Transact(ctx, func(tx *store.Tx) error {
		job, err := tx.LockJob(ctx, lead.Task)
		if err != nil {
			return err
		}
		found := slices.IndexFunc(job.Payments, func(r *payment.Request) bool { return r.ID == lead.Payment })
		request := job.Payments[found]
		job.SettlePayment(request, lead.TxHash, receipt, actor, s.clock.Moment())
		if request.Flag != "" && job.Effects.Any() {
			s.log.WarnContext(ctx, "a payment needs attention",
				"payment", request.ID.String(), "contract", request.Contract.String(), "flag", request.Flag)
		}
		return s.jobs.Save(ctx, tx, job)
	})
}
