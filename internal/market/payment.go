package market

import (
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"
)

// PaymentLifetime is how many minutes a payment request can be paid for.
var PaymentLifetime = Bounds{Min: 5, Default: 60, Max: int64(Day)}

const (
	// StaleWindow is how long a submitted hash may go without a receipt, once its request has run out.
	StaleWindow Minutes = 30
	// MaxPayments caps the requests on one contract.
	MaxPayments = 50
)

// Why a verified payment needs a person's attention.
const (
	FlagDuplicate = "duplicate_payment"
	FlagEnded     = "contract_ended"
)

// Payment is a request to pay a contract through the router, and what came of it.
type Payment struct {
	ID       PaymentID
	Contract ContractID
	// Seller is that contract's, and has only its IDs.
	Seller Party
	Progress
	Invoice       Invoice
	SubmittedHash string
	SubmittedAt   time.Time
	Proof         *Proof
	VerifiedAt    time.Time
	// Reason is why it was cancelled or failed.
	Reason    string
	Flag      string
	CreatedAt time.Time
}

// Active reports whether the request is still expected to be paid.
func (p *Payment) Active(now time.Time) bool {
	return p.State == Submitted || p.State == Signed && now.Before(p.Deadline)
}

// PaymentForm asks for a payment request.
type PaymentForm struct {
	Payer string
	// Amount, in whole tokens, is for paying more than the price.
	Amount      string
	Lifetime    *int64
	ReuseActive bool
}

// RequestPayment makes a request, or if asked, returns the active one that says the same.
// sign is given the invoice to name and sign.
func (j *Job) RequestPayment(caller Principal, form PaymentForm, router Router, sign func(*Invoice) error, at Moment) (*Payment, error) {
	if err := j.requirePayable(caller, router); err != nil {
		return nil, err
	}
	invoice, expiry, err := j.invoice(form, router, at)
	if err != nil {
		return nil, err
	}
	if active := j.ActivePayment(at.Now); active != nil {
		if invoice.ID = active.Invoice.ID; form.ReuseActive && invoice.Routing == active.Invoice.Routing {
			return active, nil
		}
		refusal := j.refuse(CodePaymentActive, "%s already has an active payment request", j.Contract.ID)
		refusal.Payment = active
		return nil, refusal
	}
	if len(j.ContractPayments()) >= MaxPayments {
		return nil, j.refuse(CodeTooMany, "A contract may have at most %d payment requests", MaxPayments)
	}
	if err := sign(&invoice); err != nil {
		return nil, err
	}
	payment := &Payment{Contract: j.Contract.ID, Seller: j.Provider, Invoice: invoice, CreatedAt: at.Now}
	j.Payments = append(j.Payments, payment)
	j.movePayment(payment, Signed, expiry, cause{EventPaymentRequested, caller.Actor(), at})
	return payment, nil
}

func (j *Job) requirePayable(caller Principal, router Router) error {
	switch payee := j.Agreement().Payee; {
	case !j.PostedBy(caller):
		return j.refuse(CodeForbidden, "Only the buyer pays %s", j.Contract.ID)
	case payee == nil:
		return j.refuse(CodeNotPayable, "%s is paid in credits, when it is accepted", j.Contract.ID)
	case j.ProofIssue() != nil:
		return j.needsInspection()
	case j.VerifiedPayment() != nil:
		return j.refuse(CodeAlreadyPaid, "%s has been paid", j.Contract.ID)
	case !j.AwaitsPayment():
		return j.refuse(CodeNotPayable, "%s cannot be paid once it has ended, or while its work is sent back", j.Contract.ID)
	case router.Address == "":
		return NoChain()
	case payee.Denomination != router.Denomination:
		return j.refuse(CodeNotPayable, "%s is in %s on %s, which this server no longer routes", j.Contract.ID, payee.Symbol, payee.Network)
	}
	return nil
}

func (j *Job) invoice(form PaymentForm, router Router, at Moment) (Invoice, time.Time, error) {
	const basisPointPlaces = 4
	var check Check
	payee := j.Agreement().Payee
	amount, ok := amountOf(payee.Amount), true
	if form.Amount != "" {
		amount, ok = ParseAmount(form.Amount)
	}
	units, exact := router.units(amount)
	if !ok || !exact || amount.LessThan(amountOf(payee.Amount)) {
		check.Fail("sellerAmount", "must be at least the price of %s, with at most %d decimals", payee.Amount, router.Decimals)
	}
	// The chain counts in whole seconds.
	expiry := at.After(Minutes(check.Optional("expiresInMinutes", form.Lifetime, PaymentLifetime))).Add(time.Second - 1).Truncate(time.Second)
	fee := units.Mul(decimal.NewFromInt(router.FeeBasisPoints)).Shift(-basisPointPlaces).Floor()
	invoice := Invoice{
		Routing: Routing{
			ChainID: router.ChainID, Router: router.Address, Token: router.Token, Payer: check.Wallet("payerAddress", form.Payer),
			Seller: payee.Address, SellerAmount: units.String(), FeeAmount: fee.String(),
		},
		ExpiresAt: expiry.Unix(), Decimals: router.Decimals, Signer: router.Signer,
	}
	if invoice.Payer == invoice.Seller {
		check.Fail("payerAddress", "must not be the seller's own wallet")
	}
	return invoice, expiry, check.Err()
}

// Payment finds one of the contract's requests.
func (j *Job) Payment(id PaymentID) (*Payment, error) {
	if payment := j.findPayment(func(p *Payment) bool { return p.ID == id }); payment != nil {
		return payment, nil
	}
	return nil, NotFound(KindPayment, id)
}

// CancelPayment frees the contract for another request. The signature can still be paid until it expires.
func (j *Job) CancelPayment(caller Principal, payment *Payment, reason string, at Moment) error {
	var check Check
	switch check.Text("reason", reason, ReasonLength); {
	case !j.PostedBy(caller):
		return j.refuse(CodeForbidden, "Only the payer cancels %s", payment.ID)
	case check.Err() != nil:
		return check.Err()
	case payment.State != Signed:
		return j.refuse(CodePaymentClosed, "%s cannot be cancelled: it is %s", payment.ID, payment.State)
	}
	payment.Reason = reason
	j.movePayment(payment, Cancelled, noDeadline, cause{EventCancelled, caller.Actor(), at})
	return nil
}

var txHashPattern = regexp.MustCompile(`^0x[0-9a-f]{64}$`)

// ParseTxHash returns a transaction's hash in lower case.
func ParseTxHash(text string) (string, error) {
	if hash := strings.ToLower(strings.TrimSpace(text)); txHashPattern.MatchString(hash) {
		return hash, nil
	}
	return "", Invalid(Issue{Field: "txHash", Problem: "must be 0x and 64 hexadecimal digits"})
}

// SubmitPayment records the hash that the payer says has paid a request. The same hash again changes nothing.
func (j *Job) SubmitPayment(caller Principal, payment *Payment, text string, at Moment) error {
	switch hash, err := ParseTxHash(text); {
	case !j.PostedBy(caller):
		return j.refuse(CodeForbidden, "Only the payer submits a hash for %s", payment.ID)
	case err != nil:
		return err
	case j.ProofIssue() != nil:
		return j.needsInspection()
	case hash == payment.SubmittedHash, payment.Proof != nil && hash == payment.Proof.TxHash:
	case payment.State != Signed:
		return j.refuse(CodePaymentClosed, "%s takes no other hash: it is %s", payment.ID, payment.State)
	default:
		payment.SubmittedHash, payment.SubmittedAt = hash, at.Now
		j.movePayment(payment, Submitted, noDeadline, cause{EventPaymentSubmitted, caller.Actor(), at})
	}
	return nil
}

// Stale reports whether a submitted hash has had all the time that it could need. No timer ends it,
// since a payment may be only slow to confirm: that takes a node's word that there is no receipt.
func (p *Payment) Stale(at Moment) bool {
	return p.State == Submitted && at.Reached(Moment{time.Unix(p.Invoice.ExpiresAt, 0), at.Minute}.After(StaleWindow))
}

// SettlePayment applies a node's answer to a request, in whatever state. A wrong
// hash fails the request only if it is the one that the payer submitted.
func (j *Job) SettlePayment(payment *Payment, hash string, receipt Receipt, actor Actor, at Moment) {
	proof, reason := receipt.ProofOf(payment.Invoice)
	switch {
	case payment.State == Verified:
	case receipt.Awaits != "":
		if receipt.Awaits == AwaitsReceipt && hash == payment.SubmittedHash && payment.Stale(at) {
			j.movePayment(payment, Expired, noDeadline, cause{EventExpired, actor, at})
		}
	case proof != nil:
		j.verifyPayment(payment, proof, cause{EventPaymentVerified, actor, at})
	case payment.State == Submitted && hash == payment.SubmittedHash:
		payment.Reason = reason
		j.movePayment(payment, Failed, noDeadline, cause{EventPaymentFailed, actor, at})
	}
}

func (j *Job) verifyPayment(payment *Payment, proof *Proof, why cause) {
	topic := TopicPaymentFlagged
	switch {
	case slices.ContainsFunc(j.Payments, func(p *Payment) bool { return p.Contract == payment.Contract && p.State == Verified }):
		payment.Flag = FlagDuplicate
	case j.Contract == nil || j.Contract.ID != payment.Contract || j.Contract.State == Rejected:
		payment.Flag = FlagEnded
	default:
		topic = TopicPaid
	}
	payment.Proof, payment.VerifiedAt, payment.Reason = proof, why.at.Now, ""
	j.movePayment(payment, Verified, noDeadline, why)
	j.cancelPayments(payment.Contract, "Another request was paid", why)
	if topic == TopicPaid && j.Contract.State == Delivered {
		j.moveContract(Delivered, latest(Moment{j.Delivery.CreatedAt, why.at.Minute}.After(j.Task.ReviewWithin), why.at.After(LastLookWindow)), why)
	}
	subject := Ref{KindContract, int64(payment.Contract)}
	j.Notify(j.Poster, topic, subject, Verified, why.at)
	j.Notify(payment.Seller, topic, subject, Verified, why.at)
}

func (j *Job) cancelPayments(contract ContractID, reason string, why cause) {
	for _, other := range j.Payments {
		if other.Contract == contract && !IsFinal(KindPayment, other.State) {
			other.Reason = reason
			j.movePayment(other, Cancelled, noDeadline, why)
		}
	}
}

func (j *Job) movePayment(payment *Payment, to State, deadline time.Time, why cause) {
	j.advance(Ref{KindPayment, int64(payment.ID)}, &payment.Progress, to, deadline, why)
}
