package payment

import (
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

// The states of a Request.
const (
	Signed    core.State = "signed"
	Submitted core.State = "submitted"
	Verified  core.State = "verified"
	Failed    core.State = "failed"
	Expired   core.State = "expired"
	Cancelled core.State = "cancelled"
)

// Lifecycle is that of a Request.
var Lifecycle = core.Lifecycle{
	Moves: map[core.State][]core.State{
		core.Unborn: {Signed},
		Signed:      {Submitted, Verified, Expired, Cancelled},
		Submitted:   {Verified, Failed, Expired, Cancelled},
	},
	// Money that has moved is recorded, whatever became of its request.
	LateMoves: map[core.State][]core.State{Failed: {Verified}, Expired: {Verified}, Cancelled: {Verified}},
}

// Lifetime is how many minutes a request can be paid for.
var Lifetime = core.Bounds{Min: 5, Default: 60, Max: int64(core.Day)}

const (
	// StaleWindow is how long a submitted hash may go without a receipt, once its request has run out.
	StaleWindow core.Minutes = 30
	// MaxRequests caps those on one contract.
	MaxRequests = 50
)

// Why a verified payment needs a person's attention.
const (
	FlagDuplicate = "duplicate_payment"
	FlagEnded     = "contract_ended"
)

// Request asks for a contract to be paid through the router, and records what came of that.
type Request struct {
	ID       core.PaymentID
	Contract core.ContractID
	// Seller is that contract's provider, and has only its IDs.
	Seller identity.Party
	core.Progress
	Invoice       Invoice
	SubmittedHash string
	SubmittedAt   time.Time
	Proof         *Proof
	VerifiedAt    time.Time
	// Reason is why it was cancelled or failed.
	Reason    string
	Flag      string
	CreatedAt time.Time
	// wellSigned is the invoice as it was when its signature was last found good. Rules ask often, and it is slow.
	wellSigned *Invoice
}

// Form asks for a Request.
type Form struct {
	Payer string
	// Amount, in whole tokens, is for paying more than the price.
	Amount      string
	Lifetime    *int64
	ReuseActive bool
}

// Active reports whether the request is still expected to be paid.
func (r *Request) Active(now time.Time) bool {
	return r.State == Submitted || r.State == Signed && now.Before(r.Deadline)
}

// KnownHash returns the transaction that paid the request, or else the one that is said to have.
func (r *Request) KnownHash() string {
	if r.Proof != nil && r.Proof.TxHash != "" {
		return r.Proof.TxHash
	}
	return r.SubmittedHash
}

// Stale reports whether a submitted hash has had all the time that it could need. No timer ends it,
// since a payment may be only slow to confirm: that takes a node's word that there is no receipt.
func (r *Request) Stale(at core.Moment) bool {
	return r.State == Submitted && at.Reached(at.Add(r.Invoice.Expiry(), StaleWindow))
}

// Proves reports whether the request has the event that its signed invoice asked for, and whether
// that pays the payee. Its state alone proves nothing.
func (r *Request) Proves(payee *Payee) bool {
	if r.State != Verified || r.VerifiedAt.IsZero() || r.Proof == nil || payee == nil {
		return false
	}
	invoice, proof := r.Invoice, r.Proof
	onChain := proof.Routing == invoice.Routing && txHashPattern.MatchString(proof.TxHash) && proof.Block > 0
	enough := !amountOf(invoice.Tokens(invoice.SellerAmount)).LessThan(amountOf(payee.Amount))
	return onChain && invoice.Seller == payee.Address && enough && r.signatureHolds()
}

func (r *Request) signatureHolds() bool {
	if r.wellSigned != nil && *r.wellSigned == r.Invoice {
		return true
	}
	if !r.Invoice.WellSigned() {
		return false
	}
	r.wellSigned = new(r.Invoice)
	return true
}

// InTheWay is the cause of a refusal to make a request while another is active.
type InTheWay struct{ Active *Request }

func (e InTheWay) Error() string { return e.Active.ID.String() + " is active" }
