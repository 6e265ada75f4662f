package market

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/payment"
)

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

func (b Budget) changed(check *core.Check, change BudgetChange) Budget {
	given := func(field *string) bool { return field != nil && *field != "" }
	// Clearing the text alone leaves a budget that has an amount.
	if !given(change.Amount) && (given(change.Text) || change.Text != nil && b.Amount == "") {
		if bare, ok := payment.ParsePrice(*change.Text); !ok || bare.Currency != "" || !given(change.Currency) {
			return budgetFromText(check, *change.Text)
		}
		change.Amount = new(strings.TrimSpace(*change.Text))
	}
	if change.Amount != nil && !given(change.Amount) && !given(change.Currency) {
		return Budget{}
	}
	if change.Amount == nil && change.Currency == nil && change.Custom == nil {
		return b
	}
	core.Assign(&b.Amount, change.Amount)
	core.Assign(&b.Currency, change.Currency)
	core.Assign(&b.Custom, change.Custom)
	amount, ok := payment.ParseAmount(b.Amount)
	if !ok {
		check.Fail("budgetAmount", "must be a positive number with at most 18 decimals, given with budgetCurrency")
	}
	symbol := core.OneOf(check, "budgetCurrency", b.Currency, payment.Currencies)
	if b.Currency == payment.CurrencyOther {
		b.Custom = strings.ToUpper(check.Line("budgetCurrencyCustom", b.Custom, payment.SymbolLength))
		symbol = b.Custom
	}
	if slices.Contains(payment.Currencies, symbol) {
		b.Currency, b.Custom = symbol, ""
	}
	b.Amount, b.Text = amount.String(), payment.Price{Amount: amount, Currency: symbol}.String()
	return b
}

// budgetFromText keeps a text that it cannot parse, as a text.
func budgetFromText(check *core.Check, text string) Budget {
	budget := Budget{Text: check.Line("budgetText", text, core.Bounds{Max: payment.PriceLength.Max})}
	price, ok := payment.ParsePrice(text)
	switch {
	case !ok || price.Currency == "" || int64(len(price.Currency)) > payment.SymbolLength.Max:
		return budget
	case slices.Contains(payment.Currencies, price.Currency):
		budget.Currency = price.Currency
	default:
		budget.Currency, budget.Custom = payment.CurrencyOther, price.Currency
	}
	budget.Amount = price.Amount.String()
	return budget
}

// funding makes a budget in credits a promise, and leaves any other to the chain.
func (b Budget) funding(check *core.Check) (Settlement, int64) {
	price, parsed := payment.ParsePrice(b.Amount)
	if !parsed || b.Currency != payment.CurrencyCredits {
		return SettleOnChain, 0
	}
	credits, whole := price.Credits()
	if !whole {
		check.Fail("budgetAmount", "must be a whole number of at most %d in CREDITS", core.Credits.Max)
	}
	return SettlePromise, credits
}

func inCredits(credits int64) Budget {
	amount := strconv.FormatInt(credits, 10)
	return Budget{Amount: amount, Currency: payment.CurrencyCredits, Text: amount + " " + payment.CurrencyCredits}
}

// Pay says in words what a task offers.
func (t Task) Pay() string {
	budget := t.FullBrief().Budget
	switch {
	case t.Team():
		return "Team task"
	case t.Reward == 1:
		return "1 credit"
	case t.Reward > 0:
		return fmt.Sprint(t.Reward, " credits")
	case budget.Amount != "":
		return budget.Amount + " " + cmp.Or(budget.Custom, budget.Currency)
	}
	return cmp.Or(budget.Text, "Open to offers")
}
