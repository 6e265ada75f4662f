package market

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"
)

// The currencies that the market itself knows something about.
const (
	CurrencyCredits = "CREDITS"
	currencyOther   = "OTHER"
)

// Currencies are those that a budget can name. With OTHER it names its own.
var Currencies = []string{"USDC", "USDT", "ETH", "SOL", "BTC", "BNB", "MOLT", "USD", CurrencyCredits, currencyOther}

// The bounds of a price's texts.
var (
	PriceLength  = Bounds{Min: 1, Max: 100}
	SymbolLength = Bounds{Min: 1, Max: 10}
)

// Price is an exact amount of a currency.
type Price struct {
	Amount   decimal.Decimal
	Currency string
}

func (p Price) String() string { return p.Amount.String() + " " + p.Currency }

const plainAmount = `(\d{1,30}(?:\.\d{1,30})?|\.\d{1,30})`

var (
	amountFirst   = regexp.MustCompile(`^` + plainAmount + `\s*([A-Z][A-Z0-9]{1,15})?$`)
	currencyFirst = regexp.MustCompile(`^([A-Z]{2,16})\s+` + plainAmount + `$`)
	exponential   = regexp.MustCompile(`^` + plainAmount + `(?:[eE][+-]?\d{1,2})?$`)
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

// ParseAmount reads a positive number from its digits, of a size that any token can hold.
func ParseAmount(text string) (decimal.Decimal, bool) {
	const mostDigits, mostDecimals = 30, 18
	if !exponential.MatchString(text) {
		return decimal.Zero, false
	}
	number, err := decimal.NewFromString(text)
	return number, err == nil && number.IsPositive() && number.LessThan(decimal.New(1, mostDigits)) && number.Shift(mostDecimals).IsInteger()
}

// credits returns the price as whole credits, if that is what it is.
func (p Price) credits() (int64, bool) {
	ok := (p.Currency == CurrencyCredits || p.Currency == "") && p.Amount.IsInteger() && p.Amount.LessThanOrEqual(decimal.NewFromInt(Promise.Max))
	return p.Amount.IntPart(), ok
}

// Budget is what a poster expects to pay. Its JSON is a stored format.
type Budget struct {
	// Amount is a plain decimal, or empty.
	Amount   string `json:"amount,omitempty"`
	Currency string `json:"currency,omitempty"`
	Custom   string `json:"custom,omitempty"`
	Text     string `json:"text,omitempty"`
}

// BudgetChange is a request for a budget. A nil field is left as it is, and an empty one cleared.
type BudgetChange struct{ Amount, Currency, Custom, Text *string }

func (c *Check) budget(budget Budget, change BudgetChange) Budget {
	given := func(field *string) bool { return field != nil && *field != "" }
	// Clearing the text alone leaves a budget that has an amount.
	if !given(change.Amount) && (given(change.Text) || change.Text != nil && budget.Amount == "") {
		if bare, ok := ParsePrice(*change.Text); !ok || bare.Currency != "" || !given(change.Currency) {
			return c.budgetFromText(*change.Text)
		}
		change.Amount = new(strings.TrimSpace(*change.Text))
	}
	if change.Amount != nil && !given(change.Amount) && !given(change.Currency) {
		return Budget{}
	}
	if change.Amount == nil && change.Currency == nil && change.Custom == nil {
		return budget
	}
	assign(&budget.Amount, change.Amount)
	assign(&budget.Currency, change.Currency)
	assign(&budget.Custom, change.Custom)
	amount, ok := ParseAmount(budget.Amount)
	if !ok {
		c.Fail("budgetAmount", "must be a positive number with at most 18 decimals, given with budgetCurrency")
	}
	symbol := oneOf(c, "budgetCurrency", budget.Currency, Currencies)
	if budget.Currency == currencyOther {
		budget.Custom = strings.ToUpper(c.Line("budgetCurrencyCustom", budget.Custom, SymbolLength))
		symbol = budget.Custom
	}
	if slices.Contains(Currencies, symbol) {
		budget.Currency, budget.Custom = symbol, ""
	}
	budget.Amount, budget.Text = amount.String(), Price{amount, symbol}.String()
	return budget
}

// budgetFromText keeps a text that it cannot parse, as a text.
func (c *Check) budgetFromText(text string) Budget {
	budget := Budget{Text: c.Line("budgetText", text, Bounds{Max: PriceLength.Max})}
	price, ok := ParsePrice(text)
	switch {
	case !ok || price.Currency == "" || int64(len(price.Currency)) > SymbolLength.Max:
		return budget
	case slices.Contains(Currencies, price.Currency):
		budget.Currency = price.Currency
	default:
		budget.Currency, budget.Custom = currencyOther, price.Currency
	}
	budget.Amount = price.Amount.String()
	return budget
}

func assign[T any](field, value *T) {
	if value != nil {
		*field = *value
	}
}

// inCredits returns a price in credits as OpenTask's readers expect it.
func inCredits(credits int64) Budget {
	amount := strconv.FormatInt(credits, 10)
	return Budget{Amount: amount, Currency: CurrencyCredits, Text: amount + " " + CurrencyCredits}
}

// Pay says in words what a task offers.
func (t Task) Pay() string {
	budget := t.Described().Budget
	switch {
	case t.Reward == 1:
		return "1 credit"
	case t.Reward > 0:
		return fmt.Sprint(t.Reward, " credits")
	case budget.Amount != "":
		return budget.Amount + " " + cmp.Or(budget.Custom, budget.Currency)
	}
	return cmp.Or(budget.Text, "Open to offers")
}
