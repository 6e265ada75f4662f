package payment_test

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/payment"
)

var states = []core.State{"cancelled", "expired", "failed", "signed", "submitted", "verified"}

func TestEveryMoveOfARequest(t *testing.T) {
	assert.Equal(t, states, payment.Lifecycle.States())
	for from, row := range map[core.State]struct {
		to    []core.State
		final bool
	}{
		"":          {to: []core.State{"signed"}},
		"signed":    {to: []core.State{"submitted", "verified", "expired", "cancelled"}},
		"submitted": {to: []core.State{"verified", "failed", "expired", "cancelled"}},
		"failed":    {to: []core.State{"verified"}, final: true},
		"expired":   {to: []core.State{"verified"}, final: true},
		"cancelled": {to: []core.State{"verified"}, final: true},
		"verified":  {final: true},
	} {
		assert.Equal(t, row.final, payment.Lifecycle.IsFinal(from), from)
		for _, to := range states {
			assert.Equal(t, slices.Contains(row.to, to), payment.Lifecycle.CanMove(from, to), "%q to %q", from, to)
		}
	}
}

func TestEveryStateCanEnd(t *testing.T) {
	lifecycle := payment.Lifecycle
	all := lifecycle.States()
	ends := map[core.State]bool{}
	for range all {
		for _, from := range all {
			for _, to := range all {
				ends[from] = ends[from] || lifecycle.IsFinal(from) || lifecycle.CanMove(from, to) && ends[to]
			}
		}
	}
	for _, state := range all {
		assert.True(t, ends[state], "a payment can be stuck in %s", state)
	}
}

func TestASignedRequestIsActiveUntilItsDeadlineAndASubmittedOneBeyond(t *testing.T) {
	for state, want := range map[core.State]struct{ before, atDeadline bool }{
		"signed":    {true, false},
		"submitted": {true, true},
		"verified":  {false, false},
		"failed":    {false, false},
		"expired":   {false, false},
		"cancelled": {false, false},
	} {
		request := payment.Request{Progress: core.Progress{State: state, Deadline: start}}
		assert.Equal(t, want.before, request.Active(start.Add(-time.Microsecond)), state)
		assert.Equal(t, want.atDeadline, request.Active(start), state)
	}
}

func TestASubmittedHashIsStale30MinutesAfterItsInvoiceExpires(t *testing.T) {
	for _, state := range states {
		request := payment.Request{
			Progress: core.Progress{State: state},
			Invoice:  payment.Invoice{ExpiresAt: start.Add(time.Hour).Unix()},
		}
		assert.False(t, request.Stale(at(90*time.Minute-time.Microsecond)), state)
		assert.Equal(t, state == "submitted", request.Stale(at(90*time.Minute)), state)

		onAShortMinute := core.Moment{Now: start.Add(time.Hour + 30*time.Second), Minute: time.Second}
		assert.Equal(t, state == "submitted", request.Stale(onAShortMinute), state)
	}
}

func TestTheHashThatPaidOutranksTheOneSubmitted(t *testing.T) {
	for _, row := range []struct {
		proof *payment.Proof
		want  string
	}{
		{nil, "submitted"},
		{&payment.Proof{}, "submitted"},
		{&payment.Proof{TxHash: "paid"}, "paid"},
	} {
		request := payment.Request{SubmittedHash: "submitted", Proof: row.proof}
		assert.Equal(t, row.want, request.KnownHash())
	}
}

func paidRequest() (*payment.Request, *payment.Payee) {
	request := &payment.Request{
		Progress:   core.Progress{State: "verified"},
		Invoice:    signed,
		Proof:      &payment.Proof{Routing: signed.Routing, TxHash: txHash, Block: 1},
		VerifiedAt: start,
	}
	return request, &payment.Payee{Address: seller, Amount: "123456789012.34567890123456789"}
}

func TestARequestProvesNothingWithoutItsEventAndSignature(t *testing.T) {
	for name, damage := range map[string]func(*payment.Request){
		"not verified":  func(r *payment.Request) { r.State = "submitted" },
		"no time":       func(r *payment.Request) { r.VerifiedAt = time.Time{} },
		"no event":      func(r *payment.Request) { r.Proof = nil },
		"another event": func(r *payment.Request) { r.Proof.FeeAmount = "0" },
		"no hash":       func(r *payment.Request) { r.Proof.TxHash = "" },
		"no block":      func(r *payment.Request) { r.Proof.Block = 0 },
		"no signature":  func(r *payment.Request) { r.Invoice.Signature = "" },
		"other terms":   func(r *payment.Request) { r.Invoice.FeeAmount, r.Proof.FeeAmount = "0", "0" },
	} {
		// Asking first shows that a good signature is not remembered for a changed invoice.
		request, payee := paidRequest()
		require.True(t, request.Proves(payee))
		damage(request)
		assert.False(t, request.Proves(payee), name)
		assert.False(t, request.Proves(payee), "%s, asked again", name)
	}
}

func TestARequestMustPayThePayeeInFull(t *testing.T) {
	request, _ := paidRequest()
	for name, row := range map[string]struct {
		payee  *payment.Payee
		proves bool
	}{
		"the price":      {&payment.Payee{Address: seller, Amount: "123456789012.345678901234567890"}, true},
		"one unit over":  {&payment.Payee{Address: seller, Amount: "123456789012.345678901234567889"}, true},
		"one unit short": {&payment.Payee{Address: seller, Amount: "123456789012.345678901234567891"}, false},
		"someone else":   {&payment.Payee{Address: stranger, Amount: "1"}, false},
		"no payee":       {nil, false},
	} {
		assert.Equal(t, row.proves, request.Proves(row.payee), name)
	}
}

func TestARefusalCarriesTheRequestInTheWay(t *testing.T) {
	active := &payment.Request{ID: 4}
	cause, ok := errors.AsType[payment.InTheWay](&core.Error{Cause: payment.InTheWay{Active: active}})
	require.True(t, ok)
	assert.Same(t, active, cause.Active)
	assert.EqualError(t, cause, "payment_4 is active")
}

func TestAContractHasAtMost50Requests(t *testing.T) {
	assert.Equal(t, 50, payment.MaxRequests)
}
