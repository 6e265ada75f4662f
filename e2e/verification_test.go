package e2e

import (
	"encoding/json"
	"math/big"
	"strings"
	"testing"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"guildhall/e2e/harness"
	"guildhall/internal/domain/payment"
	"guildhall/internal/platform/chain"
	"guildhall/internal/platform/chain/bindings"
	"guildhall/internal/platform/chain/sandbox"
)

// forge pays a changed copy of a request, signed with the real key, and returns the hash.
func (d *deal) forge(request *harness.Reply, change func(*payment.Invoice)) string {
	invoice := payment.Invoice{ExpiresAt: request.Get("paymentRequest.typedData.message.expiresAt").Int()}
	require.NoError(d.t, json.Unmarshal([]byte(request.Get("paymentRequest.typedData.message").Raw), &invoice.Routing))
	invoice.ChainID, invoice.Router = d.chain.ChainID, d.chain.Router
	change(&invoice)
	require.NoError(d.t, chain.Sign(&invoice, d.chain.Operator.Key()))
	approve, pay := chain.Calls(invoice)
	d.chain.Transact(d.chain.Accounts[0], approve.To, approve.Data)
	hash, ok := d.chain.Transact(d.chain.Accounts[0], pay.To, pay.Data)
	require.True(d.t, ok)
	return hash
}

func TestWhatNeverVerifies(t *testing.T) {
	d := newDeal(t, noScan)
	operator := common.HexToAddress(d.chain.Operator.Address)
	constructor := bindings.NewPaymentRouter().PackConstructor(operator, operator)
	twin, err := d.chain.Deploy(t.Context(), &bindings.PaymentRouterMetaData, constructor)
	require.NoError(t, err)
	for name, send := range map[string]func(*harness.Reply) string{
		"another emitter": func(r *harness.Reply) string {
			return d.forge(r, func(i *payment.Invoice) { i.Router = twin })
		},
		"a short amount": func(r *harness.Reply) string {
			return d.forge(r, func(i *payment.Invoice) { i.SellerAmount = "2009999" })
		},
		"another seller": func(r *harness.Reply) string {
			return d.forge(r, func(i *payment.Invoice) { i.Seller = anyPayer })
		},
		"another request": func(*harness.Reply) string { return d.chain.Pay(d.hire("2.01 USDC").ask()) },
		"reverted": func(r *harness.Reply) string {
			data := r.Text("paymentRequest.routerTransaction.data")
			hash, _ := d.chain.Transact(d.chain.Accounts[0], d.chain.Router, data)
			return hash
		},
	} {
		request, reason := d.ask().Created(), "no_matching_event"
		if name == "reverted" {
			reason = "transaction_reverted"
		}
		hash := send(request)
		d.act(request, "verify", hash).Refused(409, "crypto_payment_verification_failed").Has("reason", reason)
		d.buyer.Get(d.requests).Has("paymentRequests.0.status", "signed")
		d.act(request, "submit", hash).OK()
		d.act(request, "verify", hash).Status(409)
		d.buyer.Contract(d.contract).
			Has("contract.[paymentVerificationStatus,latestCryptoPaymentRequest.status]", []string{"unpaid", "failed"})
	}

	request := d.ask().Created()
	wrong, _ := d.chain.Transact(d.chain.Accounts[0], anyPayer, "0x")
	d.act(request, "submit", wrong).OK()
	d.act(request, "verify", wrong).Status(409)
	d.act(request, "verify", d.chain.Pay(request)).OK().Has("paymentRequest.status", "verified")
}

func onReceipt(lie func(truth gjson.Result) string) harness.Fault {
	return func(method string, _, truth gjson.Result) string {
		if method != "eth_getTransactionReceipt" {
			return ""
		}
		return lie(truth)
	}
}

func TestANodeThatFailsOrLiesMeansPending(t *testing.T) {
	d := newDeal(t, noScan)
	request := d.ask().Created()
	before, err := d.chain.Client().HeaderByNumber(t.Context(), nil)
	require.NoError(t, err)
	hash := d.chain.Pay(request)
	var receipt string
	pending := func(fault harness.Fault) {
		t.Helper()
		d.chain.Inject(fault)
		reply := d.act(request, "verify", hash).Status(202).Has("reason", "receipt_unavailable")
		assert.NotContains(t, reply.Body, harness.NodeKey)
	}
	for _, failing := range []string{"eth_getTransactionReceipt", "eth_blockNumber", "eth_getBlockByNumber"} {
		pending(func(method string, _, _ gjson.Result) string { return map[string]string{failing: "error"}[method] })
	}
	pending(onReceipt(func(truth gjson.Result) string {
		receipt = truth.Raw
		return strings.ReplaceAll(receipt, truth.Get("blockHash").String(), common.Hash{}.Hex())
	}))
	assert.NotEmpty(t, d.Logged("the RPC node failed"))

	// A reorganisation removes the payment's block, and the node goes on serving its receipt.
	require.NoError(t, d.chain.Fork(before.Hash()))
	d.chain.Rollback()
	for range 3 {
		d.chain.Mine()
	}
	pending(onReceipt(func(gjson.Result) string { return receipt }))
	d.buyer.Contract(d.contract).Has("contract.hasRouterVerifiedPayment", false)
}

func TestABundlersTransactionPaysEachRequestWithItsOwnLog(t *testing.T) {
	first := newDeal(t, noScan)
	second, token := first.hire("1 USDC"), bindings.NewTestToken()
	bundler, err := first.chain.Deploy(t.Context(), &bindings.TestBundlerMetaData, nil)
	require.NoError(t, err)
	mint := token.PackMint(common.HexToAddress(bundler), new(big.Int).Lsh(common.Big1, 40))
	first.chain.Transact(first.chain.Operator, first.chain.Token, hexutil.Encode(mint))
	requests := []*harness.Reply{first.ask(obj{"payerAddress": bundler}), second.ask(obj{"payerAddress": bundler})}
	var targets []common.Address
	var calls [][]byte
	for _, request := range requests {
		for _, step := range []string{"paymentRequest.approvalTransaction", "paymentRequest.routerTransaction"} {
			targets = append(targets, common.HexToAddress(request.Text(step+".to")))
			calls = append(calls, common.FromHex(request.Text(step+".data")))
		}
	}
	bundle := hexutil.Encode(bindings.NewTestBundler().PackRun(targets, calls))
	hash, ok := first.chain.Transact(first.chain.Accounts[1], bundler, bundle)
	require.True(t, ok)
	second.act(requests[1], "verify", hash).OK().Has("paymentRequest.paidLogIndex", 5)
	first.act(requests[0], "verify", hash).OK().Has("paymentRequest.paidLogIndex", 2)
}

func TestTheRouterRefusesWhatWasNotSigned(t *testing.T) {
	d := newDeal(t, noScan)
	payer, other := d.chain.Accounts[0], d.chain.Accounts[1]
	plenty := new(big.Int).Lsh(common.Big1, 60)
	allowance := hexutil.Encode(bindings.NewTestToken().PackApprove(common.HexToAddress(d.chain.Router), plenty))
	d.chain.Transact(payer, d.chain.Token, allowance)
	d.chain.Transact(other, d.chain.Token, allowance)
	pays := func(from sandbox.Account, data string) bool {
		_, ok := d.chain.Transact(from, d.chain.Router, data)
		return ok
	}
	data := d.ask().Created().Text("paymentRequest.routerTransaction.data")
	late := d.hire("1 USDC").ask(obj{"expiresInMinutes": 5}).Created().Text("paymentRequest.routerTransaction.data")
	assert.False(t, pays(other, data), "another payer")
	assert.False(t, pays(payer, strings.Replace(data, harness.Wallet[2:], anyPayer[2:], 1)), "another seller")
	assert.True(t, pays(payer, data))
	assert.False(t, pays(payer, data), "twice")
	harness.Eventually(t, "the chain's clock moves on", func() bool {
		return d.chain.AdjustTime(10*time.Minute) == nil
	})
	assert.False(t, pays(payer, late), "expired")
	assert.Equal(t, []string{"2010000", "0"}, []string{d.tokens(harness.Wallet), d.tokens(d.chain.Router)})
}
