package payment

import (
	"regexp"
	"strings"

	"github.com/shopspring/decimal"

	"guildhall/internal/domain/core"
)

// The currencies that Guildhall itself knows something about.
const (
	CurrencyCredits = "CREDITS"
	CurrencyOther   = "OTHER"
)

// Currencies are those that a budget can name. With OTHER it names its own.
var Currencies = []string{"USDC", "USDT", "ETH", "SOL", "BTC", "BNB", "MOLT", "USD", CurrencyCredits, CurrencyOther}

// The bounds of a price's texts.
var (
	PriceLength  = core.Bounds{Min: 1, Max: 100}
	SymbolLength = core.Bounds{Min: 1, Max: 10}
)

// Price is an exact amount of a currency.
type Price struct {
	Amount   decimal.Decimal
	Currency string
}

func (p Price) String() string { return p.Amount.String() + " " + p.Currency }

// Credits returns the price as whole credits, if that is what it is.
func (p Price) Credits() (int64, bool) {
	inCredits := p.Currency == CurrencyCredits || p.Currency == ""
	whole := p.Amount.IsInteger() && p.Amount.LessThanOrEqual(decimal.NewFromInt(core.Credits.Max))
	return p.Amount.IntPart(), inCredits && whole
}

// The size of an amount that any token can hold.
const mostDigits, mostDecimals = 30, 18

const plainAmount = `(\d{1,30}(?:\.\d{1,30})?|\.\d{1,30})`

var (
	amountFirst   = regexp.MustCompile(`^` + plainAmount + `\s*([A-Z][A-Z0-9]{1,15})?$`)
	currencyFirst = regexp.MustCompile(`^([A-Z]{2,16})\s+` + plainAmount + `$`)
	exponential   = regexp.MustCompile(`^` + plainAmount + `(?:[eE][+-]?\d{1,2})?$`)
	unrounded     = regexp.MustCompile(`^\d{0,30}(?:\.\d{1,1000})?(?:[eE][+-]?\d{1,2})?$`)
	looksNumeric  = regexp.MustCompile(`^[EX]\d`)
)

// ParsePrice reads "50 USDC", "USDC 50" or a bare "50". It takes no separators, since
// "1,500" is a different sum in different countries, and no words such as "about".
func ParsePrice(text string) (Price, bool) {
	text = strings.ToUpper(strings.Join(strings.Fields(text), " "))
	var amount, currency string
	if match := amountFirst.FindStringSubmatch(text); match != nil {
		amount, currency = match[1], match[2]
	} else if match := currencyFirst.FindStringSubmatch(text); match != nil {
		amount, currency = match[2], match[1]
	}
	if currency == "CREDIT" {
		currency = CurrencyCredits
	}
	number, ok := ParseAmount(amount)
	return Price{number, currency}, ok && !looksNumeric.MatchString(currency)
}

// AtMost reports whether one price is plainly no higher than another: the same words, or no more of the same
// currency. An amount that names none is taken to be of the other's.
func AtMost(price, limit string) bool {
	asked, readable := ParsePrice(price)
	most, known := ParsePrice(limit)
	if !readable || !known {
		return strings.EqualFold(strings.TrimSpace(price), strings.TrimSpace(limit))
	}
	sameCurrency := asked.Currency == most.Currency || asked.Currency == "" || most.Currency == ""
	return sameCurrency && asked.Amount.LessThanOrEqual(most.Amount)
}

// ParseAmount reads a positive number from its digits, of a size that any token can hold.
func ParseAmount(text string) (decimal.Decimal, bool) {
	if !exponential.MatchString(text) {
		return decimal.Zero, false
	}
	number, err := decimal.NewFromString(text)
	if err != nil {
		return decimal.Zero, false
	}
	fits := number.LessThan(decimal.New(1, mostDigits)) && number.Shift(mostDecimals).IsInteger()
	return number, number.IsPositive() && fits
}

// RoundAmount is ParseAmount for an estimate, which a program may have got by dividing. It rounds the decimals
// that no token can hold.
func RoundAmount(text string) (decimal.Decimal, bool) {
	if !unrounded.MatchString(text) {
		return decimal.Zero, false
	}
	number, err := decimal.NewFromString(text)
	if err != nil {
		return decimal.Zero, false
	}
	return ParseAmount(number.Round(mostDecimals).String())
}

// amountOf reads a stored amount. A damaged one is zero, which then matches nothing.
func amountOf(text string) decimal.Decimal {
	amount, _ := decimal.NewFromString(text)
	return amount
}
