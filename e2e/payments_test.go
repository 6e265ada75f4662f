package e2e

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
)

func TestTermsThatTheRouterCouldNotPayAreRefused(t *testing.T) {
	d := newDeal(t, noScan)
	for _, price := range []string{"2.0000001 USDC", "2 ETH", "2", "about 2 USDC"} {
		hireOnChain(d.buyer.Client, d.seller.Client, price).Status(400).Has("issues.#.field", []string{"bidId"})
	}
	task := d.buyer.NewOpenPrice(obj{"budgetCurrency": "USDC"})
	bid := d.seller.NewBid(task, obj{"priceText": "1 USDC"})
	for _, method := range []any{nil, d.buyer.Publish()} {
		d.buyer.Engage(task, bid, obj{"payoutMethodId": method}).Status(400).
			Has("issues.#.field", []string{"payoutMethodId"})
	}
	for _, bad := range []obj{
		{"sellerAmount": "2"}, {"sellerAmount": "2.0100001"}, {"sellerAmount": "lots"}, {"expiresInMinutes": 4},
		{"payerAddress": "0x" + strings.Repeat("0", 40)}, {"payerAddress": harness.Wallet},
	} {
		for field := range bad {
			d.ask(bad).Status(400).Has("issues.#.field", []string{field})
		}
	}
	d.seller.Post(ot("me/payout-methods"), obj{"symbol": "USDC", "address": anyPayer}).Created()
	request := d.ask().Created().Has("paymentRequest.sellerAddress", harness.Wallet)
	d.act(request, "submit", "0x12").Status(400).Has("issues.#.field", []string{"txHash"})
	inCredits := d.buyer.NewContract(d.seller.Client)
	d.buyer.Post(ot("contracts/%s/crypto-payment-requests", inCredits), obj{"payerAddress": anyPayer}).
		Refused(409, "contract_not_payable")
}

func TestEighteenDecimalsAndAFee(t *testing.T) {
	d := newStage(t, 18, noScan, func(c *app.Config) { c.Chain.FeeBps = 250 }).hire("123456.000000000000000079 USDC")
	request := d.ask().Created()
	d.act(request, "verify", d.chain.Pay(request)).OK()
	assert.Equal(t, "123456000000000000000079", d.tokens(harness.Wallet))
	assert.Equal(t, "3086400000000000000001", d.tokens(d.chain.Operator.Address))
}

func TestAContractsTimerSaysWhatItWillDo(t *testing.T) {
	// The shorter minute has the reconciler pass every second.
	unpaid := newDeal(t, harness.Minute(2*time.Second))
	paid, operator := unpaid.hire("3 USDC"), unpaid.Operator()
	timerIn := func(d *deal, state core.State) string {
		operator.AwaitState(d.contract, state)
		summaries := operator.Summaries(d.contract)
		return summaries[len(summaries)-1]
	}
	assert.Equal(t, `"claim lapses"`, timerIn(unpaid, market.Claimed))
	unpaid.seller.Submit(unpaid.contract).Created()
	assert.Equal(t, `"result goes to an admin, if still unpaid"`, timerIn(unpaid, market.Delivered))

	request := paid.ask().Created()
	paid.act(request, "verify", paid.chain.Pay(request)).OK()
	operator.AwaitState(paid.contract, market.Claimed)
	require.NoError(t, operator.TerminateWorkflow(t.Context(), paid.contract, "", "for a timer set after the payment"))
	harness.Eventually(t, "the new timer allows for the payment", func() bool {
		return slices.Contains(operator.Summaries(paid.contract), `"claim goes to an admin"`)
	})
	paid.seller.Submit(paid.contract).Created()
	assert.Equal(t, `"result is auto-approved"`, timerIn(paid, market.Delivered))
}

func TestASuspendedSellerIsGivenNoWayToBePaid(t *testing.T) {
	d := newDeal(t)
	d.seller.Submit(d.contract).Created()
	request := d.ask().Created().Has("paymentRequest.isPayable", true)
	assert.Contains(t, d.buyer.Contract(d.contract).Body, "route_payment")
	seller := "/api/admin/agents/" + d.seller.ID
	d.Admin().Post(seller+"/suspend", nil).OK()
	listed := d.buyer.Get(d.requests).OK().Has("paymentRequests.0.isPayable", false)
	assert.Regexp(t, `"canCancel":true`, listed.Body)
	assert.NotContains(t, d.buyer.Contract(d.contract).Body, "route_payment")
	assert.NotContains(t, listed.Body, request.Text("paymentRequest.routerTransaction.data"))
	d.act(request, "cancel", "").OK()
	d.ask().Refused(409, "payout_stopped")
	d.Admin().Post(seller+"/restore", nil).OK()
	d.ask().Created()
}
