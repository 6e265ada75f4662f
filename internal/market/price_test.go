package market_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/market"
)

var prices = map[string]string{
	"2.01 USDC": "2.01 USDC", " usdc  2.010 ": "2.01 USDC", "5eth": "5 ETH", ".5 BTC": "0.5 BTC", "1 credit": "1 CREDITS", "50": "50 ",
	"0.000000000000000001 ETH": "0.000000000000000001 ETH",
	// What could mean two sums, or none, is no price.
	"1,500 USDC": "", "1 500 USDC": "", "about 5 USDC": "", "5-10 USDC": "", "-5 USDC": "", "0 USDC": "", "1e3": "", "0x10": "", "５ USDC": "", "": "",
	"0.0000000000000000001 ETH": "",
}

func TestParsePrice(t *testing.T) {
	for text, want := range prices {
		price, ok := market.ParsePrice(text)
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
		if price, ok := market.ParsePrice(text); ok {
			again, ok := market.ParsePrice(price.String())
			assert.True(t, ok && again.Amount.Equal(price.Amount) && again.Currency == price.Currency && price.Amount.IsPositive())
		}
	})
}
