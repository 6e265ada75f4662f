package payment_test

import (
	"encoding/json"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/payment"
)

const (
	payer  = "0x2222222222222222222222222222222222222222"
	seller = "0x3333333333333333333333333333333333333333"
)

var (
	usdc   = payment.Denomination{Symbol: "USDC", Network: "BASE"}
	router = payment.Router{
		Denomination:   usdc,
		ChainID:        8453,
		Address:        "0x1111111111111111111111111111111111111111",
		Token:          "0x4444444444444444444444444444444444444444",
		Signer:         "0x5555555555555555555555555555555555555555",
		Decimals:       6,
		FeeBasisPoints: 250,
	}
	fiftyUSDC = payment.Payee{Denomination: usdc, Address: seller, Amount: "50"}
)

func TestAPayeeFreezesTheMethodAndThePrice(t *testing.T) {
	methods := []payment.PayoutMethod{
		{ID: 1, Denomination: usdc, Address: seller, Active: true},
		{ID: 2, Denomination: usdc, Address: checksummed, Memo: "rent", Active: true},
	}
	payee, err := router.Payee("usdc 50.50", 2, methods)
	require.NoError(t, err)
	stored, err := json.Marshal(payee)
	require.NoError(t, err)
	assert.JSONEq(t, `{
		"method": 2, "symbol": "USDC", "network": "BASE",
		"address": "0x5aaeb6053f3e94c9b9a09f33669435e7ef1beaed", "memo": "rent", "amount": "50.5"
	}`, string(stored))
}

func TestTermsThatTheRouterCouldNeverPayAreRefused(t *testing.T) {
	methods := []payment.PayoutMethod{
		{ID: 1, Denomination: usdc, Address: seller, Active: true},
		{ID: 2, Denomination: usdc, Address: seller},
		{ID: 3, Denomination: payment.Denomination{Symbol: "USDC", Network: "SOLANA"}, Address: seller, Active: true},
	}
	for name, row := range map[string]struct {
		price  string
		method core.PayoutID
		faulty []string
	}{
		"the smallest unit":     {"0.000001 USDC", 1, nil},
		"finer than the token":  {"0.0000001 USDC", 1, []string{"bidId"}},
		"another currency":      {"50 ETH", 1, []string{"bidId"}},
		"no currency":           {"50", 1, []string{"bidId"}},
		"nothing":               {"0 USDC", 1, []string{"bidId"}},
		"an inactive method":    {"50 USDC", 2, []string{"payoutMethodId"}},
		"another network":       {"50 USDC", 3, []string{"payoutMethodId"}},
		"someone else's method": {"50 USDC", 4, []string{"payoutMethodId"}},
		"both at once":          {"1,500 USDC", 0, []string{"bidId", "payoutMethodId"}},
	} {
		_, err := router.Payee(row.price, row.method, methods)
		assert.Equal(t, row.faulty, faultyFields(err), name)
	}

	_, err := payment.Router{}.Payee("50 USDC", 1, methods)
	assert.Equal(t, core.Code("ROUTER_NOT_CONFIGURED"), core.CodeOf(err))
}

func TestAnInvoiceHasTheRoutersTerms(t *testing.T) {
	invoice, err := router.Invoice(payment.Form{Payer: checksummed}, fiftyUSDC, at(0))
	require.NoError(t, err)
	want := payment.Invoice{
		Routing: payment.Routing{
			ChainID:      8453,
			Router:       "0x1111111111111111111111111111111111111111",
			Payer:        "0x5aaeb6053f3e94c9b9a09f33669435e7ef1beaed",
			Seller:       "0x3333333333333333333333333333333333333333",
			Token:        "0x4444444444444444444444444444444444444444",
			SellerAmount: "50000000",
			FeeAmount:    "1250000",
		},
		ExpiresAt: time.Date(2027, 1, 1, 1, 0, 0, 0, time.UTC).Unix(),
		Decimals:  6,
		Signer:    "0x5555555555555555555555555555555555555555",
	}
	assert.Equal(t, want, invoice)
}

func TestTheFeeIsOnTopAndRoundedDown(t *testing.T) {
	for _, row := range []struct {
		price              string
		decimals           int32
		basisPoints        int64
		seller, fee, total string
	}{
		{"50", 6, 0, "50000000", "0", "50000000"},
		{"50", 6, 1, "50000000", "5000", "50005000"},
		{"2.01", 6, 250, "2010000", "50250", "2060250"},
		{"0.000039", 6, 250, "39", "0", "39"},
		{"0.00004", 6, 250, "40", "1", "41"},
		{"0.000079", 6, 250, "79", "1", "80"},
		// This is beyond both an int64 and the digits of a float.
		{"100.000000000000000199", 18, 100, "100000000000000000199", "1000000000000000001", "101000000000000000200"},
	} {
		charging := router
		charging.Decimals, charging.FeeBasisPoints = row.decimals, row.basisPoints
		payee := payment.Payee{Address: seller, Amount: row.price}
		invoice, err := charging.Invoice(payment.Form{Payer: payer}, payee, at(0))
		require.NoError(t, err, row)
		assert.Equal(t, row.seller, invoice.SellerAmount, row)
		assert.Equal(t, row.fee, invoice.FeeAmount, row)
		assert.Equal(t, row.total, invoice.Total().String(), row)
	}
}

func TestPayingMoreThanThePriceRaisesTheFee(t *testing.T) {
	invoice, err := router.Invoice(payment.Form{Payer: payer, Amount: "60"}, fiftyUSDC, at(0))
	require.NoError(t, err)
	assert.Equal(t, "60000000", invoice.SellerAmount)
	assert.Equal(t, "1500000", invoice.FeeAmount)
}

func TestAFaultyPaymentFormIsRefused(t *testing.T) {
	for name, row := range map[string]struct {
		form   payment.Form
		faulty []string
	}{
		"just the price":       {payment.Form{Payer: payer, Amount: "50"}, nil},
		"one unit less":        {payment.Form{Payer: payer, Amount: "49.999999"}, []string{"sellerAmount"}},
		"finer than the token": {payment.Form{Payer: payer, Amount: "50.0000001"}, []string{"sellerAmount"}},
		"too large to hold":    {payment.Form{Payer: payer, Amount: "1e30"}, []string{"sellerAmount"}},
		"no number":            {payment.Form{Payer: payer, Amount: "fifty"}, []string{"sellerAmount"}},
		"no payer":             {payment.Form{}, []string{"payerAddress"}},
		"the seller's wallet":  {payment.Form{Payer: seller}, []string{"payerAddress"}},
		"too brief":            {payment.Form{Payer: payer, Lifetime: new(int64(4))}, []string{"expiresInMinutes"}},
		"over a day":           {payment.Form{Payer: payer, Lifetime: new(int64(1441))}, []string{"expiresInMinutes"}},
	} {
		_, err := router.Invoice(row.form, fiftyUSDC, at(0))
		assert.Equal(t, row.faulty, faultyFields(err), name)
	}
}

func TestAnInvoiceExpiresOnAWholeSecondAndNeverEarly(t *testing.T) {
	for name, row := range map[string]struct {
		minutes *int64
		at      core.Moment
		want    time.Duration
	}{
		"unless given":    {nil, at(0), time.Hour},
		"the shortest":    {new(int64(5)), at(0), 5 * time.Minute},
		"the longest":     {new(int64(1440)), at(0), 24 * time.Hour},
		"within a second": {nil, at(time.Microsecond), time.Hour + time.Second},
		"a short minute":  {nil, core.Moment{Now: start, Minute: time.Second}, time.Minute},
	} {
		invoice, err := router.Invoice(payment.Form{Payer: payer, Lifetime: row.minutes}, fiftyUSDC, row.at)
		require.NoError(t, err, name)
		assert.Equal(t, start.Add(row.want), invoice.Expiry(), name)
	}
}
