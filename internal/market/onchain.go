package market

import (
	"slices"
	"time"
)

const (
	// UnpaidWindow is how long an on-chain result may wait unpaid before an admin is asked.
	UnpaidWindow = 30 * Day
	// LastLookWindow is the least time that a buyer has to decide after a payment verifies.
	LastLookWindow Minutes = 30
)

// NoChain refuses what needs a router, on a server that has none.
func NoChain() *Error {
	return Refuse(CodeNoChain, "This server does not settle on chain. Its operator must set --rpc-url, --router-address and --signer-key")
}

// PayeeFor freezes where an offer will be paid, and refuses terms that the router could never pay.
// methods are the bidder's.
func PayeeFor(offer Offer, chosen PayoutID, methods []PayoutMethod, router Router) (Payee, error) {
	if router.Address == "" {
		return Payee{}, NoChain()
	}
	var check Check
	price, parsed := ParsePrice(offer.PriceText)
	if _, exact := router.units(price.Amount); !parsed || !exact || price.Currency != router.Symbol {
		check.Fail("bidId", "must be a bid whose priceText is a sum such as 50 %s, with at most %d decimals", router.Symbol, router.Decimals)
	}
	found := slices.IndexFunc(methods, func(m PayoutMethod) bool { return m.ID == chosen && m.Routable(router.Denomination) })
	if found < 0 {
		check.Fail("payoutMethodId", "must be one of the seller's active payout methods for %s on %s", router.Symbol, router.Network)
		return Payee{}, check.Err()
	}
	method := methods[found]
	payee := Payee{method.ID, method.Denomination, check.Wallet("payoutMethodId", method.Address), method.Memo, price.Amount.String()}
	return payee, check.Err()
}

// ContractPayments returns the requests of the job's contract, newest first.
func (j *Job) ContractPayments() (payments []*Payment) {
	for _, payment := range slices.Backward(j.Payments) {
		if j.Contract != nil && payment.Contract == j.Contract.ID {
			payments = append(payments, payment)
		}
	}
	return payments
}

// findPayment returns the oldest of the contract's requests that fits, or nil.
func (j *Job) findPayment(fits func(*Payment) bool) *Payment {
	for _, payment := range slices.Backward(j.ContractPayments()) {
		if fits(payment) {
			return payment
		}
	}
	return nil
}

// ActivePayment returns the request that is expected to be paid, or nil.
func (j *Job) ActivePayment(now time.Time) *Payment {
	return j.findPayment(func(p *Payment) bool { return p.Active(now) })
}

// VerifiedPayment returns the request that paid the contract, or nil.
func (j *Job) VerifiedPayment() *Payment {
	return j.findPayment(func(p *Payment) bool { return p.Flag != FlagDuplicate && j.Proves(p) })
}

// ProofIssue returns a request that says it is verified but does not prove it, or nil.
func (j *Job) ProofIssue() *Payment {
	return j.findPayment(func(p *Payment) bool { return p.State == Verified && !j.Proves(p) })
}

// Proves reports whether a request has the event that its signed invoice asked for, under the contract's terms.
// Its state alone proves nothing.
func (j *Job) Proves(p *Payment) bool {
	payee, invoice := j.Agreement().Payee, p.Invoice
	return p.State == Verified && !p.VerifiedAt.IsZero() && p.Proof != nil && p.Proof.Routing == invoice.Routing &&
		txHashPattern.MatchString(p.Proof.TxHash) && p.Proof.Block > 0 && payee != nil && invoice.Seller == payee.Address &&
		!amountOf(invoice.Tokens(invoice.SellerAmount)).LessThan(amountOf(payee.Amount)) && invoice.wellSigned()
}

// Owed reports whether the contract is paid on chain and has no payment that can be relied on.
func (j *Job) Owed() bool {
	return j.Task.Settlement == SettleOnChain && (j.VerifiedPayment() == nil || j.ProofIssue() != nil)
}

// AwaitsPayment reports whether a new request may be made for the contract.
func (j *Job) AwaitsPayment() bool {
	return slices.Contains([]State{Claimed, Delivered, Disputed}, j.Contract.State) && j.Owed() && j.ProofIssue() == nil
}

// Payable reports whether it is safe to send a request to the router.
func (j *Job) Payable(p *Payment, now time.Time) bool {
	return p.State == Signed && p.Active(now) && j.ProofIssue() == nil
}

// RequireSoundProofs stops a contract's payments while one needs inspecting.
func (j *Job) RequireSoundProofs() error {
	if j.ProofIssue() != nil {
		return j.needsInspection()
	}
	return nil
}

func (j *Job) needsInspection() *Error {
	return j.refuse(CodeInspectProof, "A payment of %s is marked verified without a matching proof", j.Contract.ID)
}

func (j *Job) requirePaid() error {
	if j.Owed() && j.ProofIssue() == nil {
		return j.refuse(CodePaymentRequired, "%s has no verified payment", j.Contract.ID)
	}
	return j.RequireSoundProofs()
}

// requireNoMoney refuses to undo a contract, or send its work back, once money has moved or may be moving.
func (j *Job) requireNoMoney(at Moment) error {
	if j.VerifiedPayment() != nil {
		return j.refuse(CodeAlreadyPaid, "%s has been paid, so it can only be accepted or disputed", j.Contract.ID)
	}
	if j.ActivePayment(at.Now) != nil {
		return j.refuse(CodePaymentActive, "%s has an active payment request", j.Contract.ID)
	}
	return j.RequireSoundProofs()
}

// decideBy is the deadline of a result that comes in now.
func (j *Job) decideBy(at Moment) time.Time {
	if j.Owed() {
		return at.After(UnpaidWindow)
	}
	return at.After(j.Task.ReviewWithin)
}

// overduePayment returns a request, of any of the task's contracts, whose deadline has come.
func (j *Job) overduePayment(at Moment) *Payment {
	for _, payment := range j.Payments {
		if at.Reached(payment.Deadline) {
			return payment
		}
	}
	return nil
}

// lapseIntoDispute stands in for a timer that would otherwise approve unpaid work, or requeue paid work.
func (j *Job) lapseIntoDispute(at Moment) bool {
	if !j.LapsesIntoDispute(at.Now) {
		return false
	}
	reason := "A payment was made or is under way, and the work was not delivered in time"
	if j.Task.State == Delivered {
		reason = "The work was delivered, and no payment was verified in time"
	}
	j.startDispute(Dispute{OpenedBy: ActorTimer, Reason: reason}, cause{EventDisputed, ActorTimer, at})
	return true
}

// LapsesIntoDispute reports whether the deadline, if it came now, would leave the task to an admin.
func (j *Job) LapsesIntoDispute(now time.Time) bool {
	state := j.Task.State
	return state == Delivered && j.Owed() || (state == Claimed || state == Revising) && j.requireNoMoney(Moment{Now: now}) != nil
}
