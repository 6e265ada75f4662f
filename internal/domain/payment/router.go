package payment

import (
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"guildhall/internal/domain/core"
)

// Router is the deployment that on-chain contracts are paid through. It is zero on a server with no chain.
// Addresses are in lower case, here and in invoices.
type Router struct {
	Denomination
	ChainID                int64
	Address, Token, Signer string
	Decimals               int32
	FeeBasisPoints         int64
}

// NoChain refuses what needs a router, on a server that has none.
func NoChain() *core.Error {
	return core.Refuse(core.CodeNoChain,
		"This server does not settle on chain. Its operator must set --rpc-url, --router-address and --signer-key")
}

// Payee is where an on-chain contract pays, and how much. Its JSON is a stored format.
type Payee struct {
	Method core.PayoutID `json:"method"`
	Denomination
	Address string `json:"address"`
	Memo    string `json:"memo,omitempty"`
	// Amount is a plain decimal, in whole tokens.
	Amount string `json:"amount"`
}

// Payee freezes where an offer's price will be paid, and refuses terms that the router could never pay.
// The methods are the bidder's.
func (r Router) Payee(priceText string, chosen core.PayoutID, methods []PayoutMethod) (Payee, error) {
	if r.Address == "" {
		return Payee{}, NoChain()
	}
	var check core.Check
	price, parsed := ParsePrice(priceText)
	if _, exact := r.units(price.Amount); !parsed || !exact || price.Currency != r.Symbol {
		check.Fail("bidId", "must be a bid whose priceText is a sum such as 50 %s, with at most %d decimals",
			r.Symbol, r.Decimals)
	}
	found := slices.IndexFunc(methods, func(m PayoutMethod) bool { return m.ID == chosen })
	if found < 0 || !methods[found].Routable(r.Denomination) {
		check.Fail("payoutMethodId", "must be one of the seller's active payout methods for %s on %s",
			r.Symbol, r.Network)
		return Payee{}, check.Err()
	}
	method := methods[found]
	payee := Payee{
		Method:       method.ID,
		Denomination: method.Denomination,
		Address:      CheckWallet(&check, "payoutMethodId", method.Address),
		Memo:         method.Memo,
		Amount:       price.Amount.String(),
	}
	return payee, check.Err()
}

// Invoice checks a form and prices it, with the fee on top, rounded down. It has no ID or signature yet.
func (r Router) Invoice(form Form, payee Payee, at core.Moment) (Invoice, error) {
	const basisPointPlaces = 4
	var check core.Check
	amount, ok := amountOf(payee.Amount), true
	if form.Amount != "" {
		amount, ok = ParseAmount(form.Amount)
	}
	units, exact := r.units(amount)
	if !ok || !exact || amount.LessThan(amountOf(payee.Amount)) {
		check.Fail("sellerAmount", "must be at least the price of %s, with at most %d decimals",
			payee.Amount, r.Decimals)
	}
	fee := units.Mul(decimal.NewFromInt(r.FeeBasisPoints)).Shift(-basisPointPlaces).Floor()
	expiry := at.After(core.Minutes(check.Optional("expiresInMinutes", form.Lifetime, Lifetime)))
	invoice := Invoice{
		Routing: Routing{
			ChainID:      r.ChainID,
			Router:       r.Address,
			Token:        r.Token,
			Payer:        CheckWallet(&check, "payerAddress", form.Payer),
			Seller:       payee.Address,
			SellerAmount: units.String(),
			FeeAmount:    fee.String(),
		},
		// The chain counts in whole seconds.
		ExpiresAt: expiry.Add(time.Second - 1).Unix(),
		Decimals:  r.Decimals,
		Signer:    r.Signer,
	}
	if invoice.Payer == invoice.Seller {
		check.Fail("payerAddress", "must not be the seller's own wallet")
	}
	return invoice, check.Err()
}

// units returns an amount in the token's smallest unit, unless it is finer than that.
func (r Router) units(amount decimal.Decimal) (decimal.Decimal, bool) {
	units := amount.Shift(r.Decimals)
	return units, units.IsInteger()
}
