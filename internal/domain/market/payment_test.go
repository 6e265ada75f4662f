package market_test

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/decred/dcrd/dcrec/secp256k1/v4"
	"github.com/decred/dcrd/dcrec/secp256k1/v4/ecdsa"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/payment"
)

const (
	buyerWallet  = "0x1111111111111111111111111111111111111111"
	sellerWallet = "0x2222222222222222222222222222222222222222"
)

var (
	txHash, otherHash = "0x" + strings.Repeat("a", 64), "0x" + strings.Repeat("b", 64)

	router = payment.Router{
		Denomination: payment.Denomination{Symbol: "USDC", Network: "BASE"},
		ChainID:      8453, Decimals: 6, FeeBasisPoints: 100,
		Address: "0x3333333333333333333333333333333333333333",
		Token:   "0x4444444444444444444444444444444444444444",
		// The address of the private key 1.
		Signer: "0x7e5f4552091a69125d5dfcb7b8c2659029395bdf",
	}
	payoutMethod = payment.PayoutMethod{ID: 6, Denomination: router.Denomination, Address: sellerWallet, Active: true}

	hiredOnChain   = inTurn(onChain, offer, hire)
	requestPayment = requestWith(payment.Form{Payer: buyerWallet}, router)
	submitHash     = submit(txHash)
	pay            = inTurn(requestPayment, confirmLatest)
)

func requestWith(form payment.Form, through payment.Router) step {
	return func(f *fixture) error {
		_, err := f.RequestPayment(f.by(poster), form, through, f.sign, f.at())
		return err
	}
}

func (f *fixture) sign(invoice *payment.Invoice) error {
	invoice.ID = fmt.Sprintf("0x%064x", len(f.Payments))
	digest, err := invoice.Digest()
	if err != nil {
		return err
	}
	signature := ecdsa.SignCompact(secp256k1.PrivKeyFromBytes([]byte{1}), digest, false)
	// A contract wants the recovery byte last.
	invoice.Signature = fmt.Sprintf("0x%x%x", signature[1:], signature[:1])
	return nil
}

func (f *fixture) latest() *payment.Request { return f.Payments[len(f.Payments)-1] }

func cancelPayment(f *fixture) error {
	return f.CancelPayment(f.by(poster), f.latest(), "Wrong wallet", f.at())
}

func submit(hash string) step {
	return func(f *fixture) error { return f.SubmitPayment(f.by(poster), f.latest(), hash, f.at()) }
}

// confirm has the chain show the event that pays a request.
func confirm(id core.PaymentID) step {
	return func(f *fixture) error {
		request := f.Payments[id-4]
		proof := payment.Proof{Routing: request.Invoice.Routing, TxHash: txHash, Block: 1}
		f.SettlePayment(request, txHash, payment.Receipt{Proofs: []payment.Proof{proof}}, "chain", f.at())
		return nil
	}
}

func confirmLatest(f *fixture) error { return confirm(f.latest().ID)(f) }

func nodeSays(hash string, receipt payment.Receipt) step {
	return func(f *fixture) error {
		f.SettlePayment(f.latest(), hash, receipt, "chain", f.at())
		return nil
	}
}

func TestRequestPayment(t *testing.T) {
	f := given(t, hiredOnChain, requestPayment)
	assert.Equal(t, []string{"payment >signed: payment_requested by agent_1"}, f.moves())
	request := f.latest()
	assert.Equal(t, core.ContractID(9), request.Contract)
	assert.Equal(t, identity.Party{Agent: 2, Account: 20}, request.Seller)
	assert.Equal(t, []string{"50000000", "500000"}, []string{request.Invoice.SellerAmount, request.Invoice.FeeAmount})
	assert.Equal(t, start.Add(time.Hour), request.Deadline)
	assert.ErrorIs(t, f.refused(requestPayment), payment.InTheWay{Active: request})

	form, reuse := payment.Form{Payer: buyerWallet}, payment.Form{Payer: buyerWallet, ReuseActive: true}
	more := payment.Form{Payer: buyerWallet, ReuseActive: true, Amount: "51"}
	elsewhere := router
	elsewhere.Network = "ETHEREUM"
	hired, active := steps{hiredOnChain}, steps{hiredOnChain, requestPayment}
	attempts{
		{"delivered", steps{hiredOnChain, deliver}, requestPayment, "delivered"},
		{"disputed", steps{hiredOnChain, dispute}, requestPayment, "disputed"},
		{"sent back", steps{hiredOnChain, deliver, revise}, requestPayment, "CONTRACT_NOT_PAYABLE"},
		{"approved unpaid", steps{hiredOnChain, dispute, ruleFor("provider")}, requestPayment, "CONTRACT_NOT_PAYABLE"},
		{"in credits", states["hired"], requestPayment, "CONTRACT_NOT_PAYABLE"},
		{"by the seller", hired, as(provider, requestPayment), "FORBIDDEN"},
		{"with no chain", hired, requestWith(form, payment.Router{}), "ROUTER_NOT_CONFIGURED"},
		{"on another network", hired, requestWith(form, elsewhere), "CONTRACT_NOT_PAYABLE"},
		{"with no payer", hired, requestWith(payment.Form{}, router), "invalid payerAddress"},
		{"reusing the active one", active, requestWith(reuse, router), "unchanged"},
		{"reusing one that differs", active, requestWith(more, router), "ACTIVE_PAYMENT_REQUEST"},
	}.run(t)
}

func TestAContractHasAtMostFiftyRequests(t *testing.T) {
	f := given(t, hiredOnChain).then(slices.Repeat(steps{requestPayment, cancelPayment}, 50)...)
	assert.Equal(t, "LIMIT_REACHED", f.try(requestPayment))
	assert.Equal(t, "claimed", f.then(rollBack, offer, hire).try(requestPayment), "the next contract has its own")
}

func TestARequestThatCannotBeSignedIsNotMade(t *testing.T) {
	f := given(t, hiredOnChain)
	fail := func(*payment.Invoice) error { return assert.AnError }
	_, err := f.RequestPayment(poster, payment.Form{Payer: buyerWallet}, router, fail, f.at())
	assert.ErrorIs(t, err, assert.AnError)
	assert.Empty(t, f.Payments)
}

func TestTheMovesOfARequest(t *testing.T) {
	reverted := nodeSays(txHash, payment.Receipt{Reverted: true})
	const closed = "PAYMENT_REQUEST_CLOSED"
	// Each row has what these four come to: a refusal, or the request's state.
	commands := steps{cancelPayment, submit(otherHash), reverted, confirmLatest}
	for from, row := range map[core.State]struct {
		reach steps
		want  []string
	}{
		"signed":    {nil, []string{"cancelled", "submitted", "signed", "verified"}},
		"submitted": {steps{submitHash}, []string{closed, closed, "failed", "verified"}},
		"failed":    {steps{submitHash, reverted}, []string{closed, closed, "failed", "verified"}},
		"cancelled": {steps{cancelPayment}, []string{closed, closed, "cancelled", "verified"}},
		"expired":   {steps{lapse}, []string{closed, closed, "expired", "verified"}},
		"verified":  {steps{confirmLatest}, []string{closed, closed, "verified", "verified"}},
	} {
		var got []string
		for _, command := range commands {
			f := given(t, hiredOnChain, requestPayment).then(row.reach...)
			require.Equal(t, from, f.latest().State)
			err := inTurn(command)(f)
			got = append(got, cmp.Or(refusal(err), string(f.latest().State)))
		}
		assert.Equal(t, row.want, got, from)
	}
}

func TestWhatThePayerMaySay(t *testing.T) {
	markPaid := func(f *fixture) error { return f.MarkPaid(f.by(poster)) }
	cancelAtLength := func(f *fixture) error { return f.CancelPayment(poster, f.latest(), text(2001), f.at()) }
	signed := inTurn(hiredOnChain, requestPayment)
	attempts{
		{"the same hash again", steps{signed, submitHash}, submit(strings.ToUpper(txHash)), "unchanged"},
		{"the hash that paid", steps{signed, confirmLatest}, submitHash, "unchanged"},
		{"no hash", steps{signed}, submit("0x12"), "invalid txHash"},
		{"a long reason", steps{signed}, cancelAtLength, "invalid reason"},
		{"its own word", steps{signed}, markPaid, "MANUAL_PAYMENT_PROOF_DISABLED"},
		{"the seller's word", steps{signed}, as(provider, markPaid), "FORBIDDEN"},
		{"the seller's hash", steps{signed}, as(provider, submitHash), "FORBIDDEN"},
		{"the seller's cancelling", steps{signed}, as(provider, cancelPayment), "FORBIDDEN"},
	}.run(t)
}

func TestWhatANodeSaysOfASubmittedHash(t *testing.T) {
	const stale = 90 * time.Minute
	missing := payment.Receipt{Awaits: payment.AwaitsReceipt}
	for _, row := range []struct {
		name    string
		elapsed time.Duration
		says    step
		state   core.State
		reason  string
	}{
		{"it reverted", 0, nodeSays(txHash, payment.Receipt{Reverted: true}), "failed", "transaction_reverted"},
		{"it paid nothing", 0, nodeSays(txHash, payment.Receipt{}), "failed", "no_matching_event"},
		{"another hash paid nothing", 0, nodeSays(otherHash, payment.Receipt{}), "submitted", ""},
		{"no receipt yet", stale - time.Microsecond, nodeSays(txHash, missing), "submitted", ""},
		{"none 30 minutes after its expiry", stale, nodeSays(txHash, missing), "expired", ""},
		{"none for another hash", stale, nodeSays(otherHash, missing), "submitted", ""},
		{"slow to confirm", stale, nodeSays(txHash, payment.Receipt{Awaits: "confirmations"}), "submitted", ""},
	} {
		request := given(t, hiredOnChain, requestPayment, submitHash, wait(row.elapsed), row.says).latest()
		assert.Equal(t, row.state, request.State, row.name)
		assert.Equal(t, row.reason, request.Reason, row.name)
	}
}

func TestMoneyThatShouldNotHaveMovedIsFlagged(t *testing.T) {
	for name, row := range map[string]struct {
		since       steps
		flag, topic string
	}{
		"the only payment":          {nil, "", "payment_verified"},
		"after an unpaid approval":  {steps{dispute, ruleFor("provider")}, "", "payment_verified"},
		"a second payment":          {steps{pay}, "duplicate_payment", "payment_flagged"},
		"after a rollback":          {steps{rollBack}, "contract_ended", "payment_flagged"},
		"after a ruling against it": {steps{dispute, ruleFor("poster")}, "contract_ended", "payment_flagged"},
		"under the next contract":   {steps{rollBack, offer, hire, pay}, "contract_ended", "payment_flagged"},
	} {
		f := given(t, hiredOnChain, requestPayment, cancelPayment).then(row.since...).then(confirm(4))
		assert.Equal(t, row.flag, f.Payments[0].Flag, name)
		assert.Empty(t, f.Payments[0].Reason, name)
		assert.Equal(t, []string{"agent_1 " + row.topic, "agent_2 " + row.topic}, f.told(), name)
	}
}

func TestARequestIsCancelledOnceItHasNoPurpose(t *testing.T) {
	for reason, since := range map[string]step{
		"Another request was paid": confirm(4),
		"The contract ended":       inTurn(dispute, ruleFor("poster")),
	} {
		request := given(t, hiredOnChain, requestPayment, cancelPayment, requestPayment, since).latest()
		assert.EqualValues(t, "cancelled", request.State, reason)
		assert.Equal(t, reason, request.Reason)
	}

	f := given(t, hiredOnChain, requestPayment, cancelPayment, rollBack, offer, hire, requestPayment, confirm(4))
	assert.EqualValues(t, "signed", f.latest().State, "an earlier contract's payment is not this one's")
	assert.True(t, f.Owed())
}
