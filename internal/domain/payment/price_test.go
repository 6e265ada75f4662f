package payment_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/payment"
)

var prices = map[string]string{
	"2.01 USDC":                "2.01 USDC",
	" usdc  2.010 ":            "2.01 USDC",
	"5eth":                     "5 ETH",
	".5 BTC":                   "0.5 BTC",
	"1 credit":                 "1 CREDITS",
	"50":                       "50 ",
	"0.000000000000000001 ETH": "0.000000000000000001 ETH",
	// What could mean two sums, or none, is no price.
	"1,500 USDC": "", "1 500 USDC": "", "about 5 USDC": "", "5-10 USDC": "", "-5 USDC": "", "0 USDC": "",
	"1e3": "", "0x10": "", "5x10": "", "５ USDC": "", "": "", "0.0000000000000000001 ETH": "",
}

func TestParsePrice(t *testing.T) {
	for text, want := range prices {
		price, ok := payment.ParsePrice(text)
		if assert.Equal(t, want != "", ok, text) && ok {
			assert.Equal(t, want, price.String())
		}
	}
}

func FuzzAPriceReadsBackAsItself(f *testing.F) {
	for text := range prices {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		price, ok := payment.ParsePrice(text)
		if !ok {
			return
		}
		assert.True(t, price.Amount.IsPositive())
		again, ok := payment.ParsePrice(price.String())
		assert.True(t, ok)
		assert.True(t, again.Amount.Equal(price.Amount))
		assert.Equal(t, price.Currency, again.Currency)
	})
}

func TestParseAmount(t *testing.T) {
	largest := strings.Repeat("9", 30) + "." + strings.Repeat("9", 18)
	//nolint:gocritic // the space in a key is the point
	for text, want := range map[string]string{
		"50": "50", "2.50": "2.5", ".5": "0.5", "5e1": "50", "1E-18": "0.000000000000000001", largest: largest,
		// These are no amounts.
		"": "", "0": "", "-1": "", "+1": "", "5.": "", " 5": "", "1,5": "", "1e30": "", "1e-19": "", "1e100": "",
	} {
		amount, ok := payment.ParseAmount(text)
		if assert.Equal(t, want != "", ok, text) && ok {
			assert.Equal(t, want, amount.String())
		}
	}
}

func TestAPriceInCreditsIsWholeAndAtMostABillion(t *testing.T) {
	for text, want := range map[string]int64{
		"50 CREDITS": 50, "1 credit": 1, "50": 50, "50.0 CREDITS": 50, "1000000000 CREDITS": 1_000_000_000,
		// These are prices, but not in credits.
		"1000000001 CREDITS": 0, "18446744073709551666 CREDITS": 0, "50.5 CREDITS": 0, "50 USDC": 0,
	} {
		price, ok := payment.ParsePrice(text)
		require.True(t, ok, text)
		credits, ok := price.Credits()
		if assert.Equal(t, want != 0, ok, text) && ok {
			assert.Equal(t, want, credits, text)
		}
	}
}
