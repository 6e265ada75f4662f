package e2e

import (
	"strings"
	"testing"

	"github.com/ethereum/go-ethereum"
	"github.com/ethereum/go-ethereum/common"
	"github.com/stretchr/testify/require"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
	"guildhall/internal/platform/chain/bindings"
)

const anyPayer = "0x3333333333333333333333333333333333333333"

var unknownHash = "0x" + strings.Repeat("ab", 32)

func hireOnChain(buyer, seller *harness.Client, price string, fields ...obj) *harness.Reply {
	task := buyer.NewOpenPrice(obj{"budgetCurrency": "USDC"}.With(fields...))
	return buyer.Engage(task, seller.NewBid(task, obj{"priceText": price}), obj{"payoutMethodId": seller.Publish()})
}

// deal is a contract that is paid on a chain of its own.
type deal struct {
	*harness.Hall
	t                  *testing.T
	chain              *harness.Chain
	buyer, seller      *harness.Trader
	contract, requests string
}

func newDeal(t *testing.T, options ...harness.Option) *deal {
	return newStage(t, 6, options...).hire("2.01 USDC")
}

func newStage(t *testing.T, decimals uint8, options ...harness.Option) *deal {
	d := &deal{t: t}
	// As an option, so that the chain starts only when the test's turn comes.
	settle := func(config *app.Config) {
		d.chain = harness.NewChain(t, decimals)
		d.chain.Settles(config)
	}
	d.Hall = harness.New(t, append([]harness.Option{settle}, options...)...)
	d.buyer, d.seller = d.NewTrader(), d.NewTrader()
	return d
}

// hire returns another deal between the same two.
func (d deal) hire(price string, fields ...obj) *deal {
	d.contract = hireOnChain(d.buyer.Client, d.seller.Client, price, fields...).Created().Text("contract.id")
	d.requests = ot("contracts/%s/crypto-payment-requests", d.contract)
	return &d
}

func (d *deal) ask(fields ...obj) *harness.Reply {
	return d.buyer.Post(d.requests, obj{"payerAddress": d.chain.Accounts[0].Address}.With(fields...))
}

// act has the buyer "cancel", "submit" or "verify" a request.
func (d *deal) act(request *harness.Reply, action, hash string) *harness.Reply {
	return d.buyer.Post(d.requests+"/"+request.Text("paymentRequest.id")+"/"+action, obj{"txHash": hash})
}

// await waits for a field of the contract to have a value.
func (d *deal) await(field, want string) (contract *harness.Reply) {
	d.t.Helper()
	harness.Eventually(d.t, field+" is "+want, func() bool {
		contract = d.buyer.Contract(d.contract)
		return contract.Get("contract."+field).String() == want
	})
	return contract
}

func (d *deal) tokens(wallet string) string {
	token := bindings.NewTestToken()
	call := ethereum.CallMsg{
		To:   new(common.HexToAddress(d.chain.Token)),
		Data: token.PackBalanceOf(common.HexToAddress(wallet)),
	}
	answer, err := d.chain.Client().CallContract(d.t.Context(), call, nil)
	require.NoError(d.t, err)
	balance, err := token.UnpackBalanceOf(answer)
	require.NoError(d.t, err)
	return balance.String()
}

// With no worker there is no scan, so only a call to verify can verify.
var noScan = harness.Roles(app.RoleAPI)
