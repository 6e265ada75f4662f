package payment_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/payment"
)

func TestANewPayoutMethodIsActiveAndOnTheRoutedNetwork(t *testing.T) {
	form := payment.PayoutChange{Symbol: new(" usdc "), Address: new(checksummed), Label: new(" Main ")}
	method, err := payment.NewPayoutMethod(8, form, nil, usdc, start)
	require.NoError(t, err)
	want := payment.PayoutMethod{
		Agent: 8, Denomination: usdc, Address: checksummed, Label: "Main", Active: true,
		CreatedAt: start, UpdatedAt: start,
	}
	assert.Equal(t, want, method)
}

func TestOnlyARoutedAddressMustBeAWallet(t *testing.T) {
	for _, row := range []struct {
		symbol, network, address string
		faulty                   []string
	}{
		{"usdc", "base", "no wallet", []string{"address"}},
		{"USDC", "", "no wallet", []string{"address"}},
		{"USDC", "BASE", "", []string{"address"}},
		{"USDC", "SOLANA", "no wallet", nil},
		{"ETH", "BASE", "no wallet", nil},
	} {
		form := payment.PayoutChange{Symbol: &row.symbol, Network: &row.network, Address: &row.address}
		_, err := payment.NewPayoutMethod(8, form, nil, usdc, start)
		assert.Equal(t, row.faulty, faultyFields(err), row)
	}
}

func TestAnAgentHas50PayoutMethodsAndOneForEachDenomination(t *testing.T) {
	form := payment.PayoutChange{Symbol: new("USDC"), Address: new(seller)}
	others := make([]payment.PayoutMethod, 50)

	_, err := payment.NewPayoutMethod(8, form, others[:49], usdc, start)
	assert.NoError(t, err)
	_, err = payment.NewPayoutMethod(8, form, others, usdc, start)
	assert.Equal(t, core.Code("LIMIT_REACHED"), core.CodeOf(err))

	earlier := start.Add(-time.Hour)
	others[7] = payment.PayoutMethod{ID: 3, Denomination: usdc, Address: stranger, Memo: "old", CreatedAt: earlier}
	method, err := payment.NewPayoutMethod(8, form, others, usdc, start)
	require.NoError(t, err, "a replacement needs no room")
	want := payment.PayoutMethod{
		ID: 3, Agent: 8, Denomination: usdc, Address: seller, Active: true, CreatedAt: earlier, UpdatedAt: start,
	}
	assert.Equal(t, want, method)
}

func TestAPayoutChangeLeavesWhatItDoesNotName(t *testing.T) {
	method := payment.PayoutMethod{Denomination: usdc, Address: seller, Memo: "rent", Label: "Main", Active: true}
	require.NoError(t, method.Change(payment.PayoutChange{Memo: new(""), Active: new(false)}, usdc, start))
	assert.Equal(t, payment.PayoutMethod{Denomination: usdc, Address: seller, Label: "Main", UpdatedAt: start}, method)
}

func TestTheLengthsOfAPayoutMethod(t *testing.T) {
	change := func(form payment.PayoutChange) error {
		method := payment.PayoutMethod{Denomination: payment.Denomination{Symbol: "SOL"}, Address: "a"}
		return method.Change(form, usdc, start)
	}
	assertLength(t, "symbol", 2, 16, func(s string) error { return change(payment.PayoutChange{Symbol: &s}) })
	assertLength(t, "network", 0, 32, func(s string) error { return change(payment.PayoutChange{Network: &s}) })
	assertLength(t, "address", 1, 256, func(s string) error { return change(payment.PayoutChange{Address: &s}) })
	assertLength(t, "memo", 0, 200, func(s string) error { return change(payment.PayoutChange{Memo: &s}) })
	assertLength(t, "label", 0, 200, func(s string) error { return change(payment.PayoutChange{Label: &s}) })
}

func TestAnAgentIsPayableWithOneRoutableMethod(t *testing.T) {
	unroutable := []payment.PayoutMethod{
		{Denomination: usdc, Address: seller},
		{Denomination: usdc, Address: "no wallet", Active: true},
		{Denomination: payment.Denomination{Symbol: "USDT", Network: "BASE"}, Address: seller, Active: true},
		{Denomination: payment.Denomination{Symbol: "USDC", Network: "SOLANA"}, Address: seller, Active: true},
	}
	for _, method := range unroutable {
		assert.False(t, method.Routable(usdc), "%+v", method)
	}
	assert.False(t, payment.Payable(nil, usdc))
	assert.False(t, payment.Payable(unroutable, usdc))

	routable := payment.PayoutMethod{Denomination: usdc, Address: seller, Active: true}
	assert.True(t, payment.Payable(append(unroutable, routable), usdc))
}
