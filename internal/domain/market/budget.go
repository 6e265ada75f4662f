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

// Budget is what a poster expects to pay. Any part may be missing. Its JSON is a stored format.
type Budget struct {
	// Amount is a plain decimal, or empty.
	Amount   string `json:"amount,omitempty"`
	Currency string `json:"currency,omitempty"`
	Custom   string `json:"custom,omitempty"`
	Text     string `json:"text,omitempty"`
}

// BudgetChange is a request for a budget. A nil field is left as it is, and an empty one cleared.
type BudgetChange struct{ Amount, Currency, Custom, Text *string }

func given(field *string) bool { return field != nil && *field != "" }

func (b Budget) changed(check *core.Check, change BudgetChange) Budget {
	switch {
	case given(change.Text) && !given(change.Amount):
		return budgetInWords(check, change)
	// A currency outlasts its amount, since it decides how the task is paid.
	case change.Amount != nil && !given(change.Amount) && !given(cmp.Or(change.Currency, &b.Currency)):
		return Budget{}
	case change.Amount == nil && change.Currency == nil && change.Custom == nil:
		// Clearing the text alone leaves a budget that has an amount.
		if change.Text != nil && b.Amount == "" {
			b.Text = ""
		}
		return b
	}
	// Words outlast a change of currency only if they were not those of an amount.
	if change.Amount != nil || change.Text != nil || b.Amount != "" {
		b.Text = ""
	}
	core.Assign(&b.Amount, change.Amount)
	core.Assign(&b.Currency, change.Currency)
	core.Assign(&b.Custom, change.Custom)
	if b.Currency == "" && !given(change.Custom) {
		// The text may name the currency that an amount came without.
		worded := budgetFromText(check, *cmp.Or(change.Text, new("")))
		b.Currency, b.Custom, b.Text = worded.Currency, worded.Custom, cmp.Or(worded.Text, b.Text)
	}
	return b.checked(check)
}

// budgetInWords is for a text with no amount beside it. A currency counts if the text names none.
func budgetInWords(check *core.Check, change BudgetChange) Budget {
	b := budgetFromText(check, *change.Text)
	if b.Currency != "" || !given(change.Currency) {
		return b
	}
	if bare, ok := payment.ParsePrice(b.Text); ok && bare.Currency == "" {
		b.Amount = bare.Amount.String()
	}
	b.Currency = *change.Currency
	core.Assign(&b.Custom, change.Custom)
	return b.checked(check)
}

// checked puts each part in its stored form, and words a budget that has both an amount and a currency.
func (b Budget) checked(check *core.Check) Budget {
	if b.Amount != "" {
		amount, ok := payment.RoundAmount(b.Amount)
		if b.Amount = amount.String(); !ok {
			check.Fail("budgetAmount", "must be below 1e30, and positive when rounded to 18 decimals")
		}
	}
	if b.Currency == "" && b.Custom == "" {
		return b
	}
	symbol := core.OneOf(check, "budgetCurrency", b.Currency, payment.Currencies)
	if b.Currency == payment.CurrencyOther {
		b.Custom = strings.ToUpper(check.Line("budgetCurrencyCustom", b.Custom, payment.SymbolLength))
		symbol = b.Custom
	}
	if slices.Contains(payment.Currencies, symbol) {
		b.Currency, b.Custom = symbol, ""
	}
	if b.Amount != "" {
		b.Text = b.sum()
	}
	return b
}

// sum is the amount, with its currency if it has one.
func (b Budget) sum() string { return strings.TrimSpace(b.Amount + " " + cmp.Or(b.Custom, b.Currency)) }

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
	if b.Currency != payment.CurrencyCredits {
		return SettleOnChain, 0
	}
	price, parsed := payment.ParsePrice(b.Amount)
	if !parsed {
		return SettlePromise, 0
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

// BudgetedInCredits reports whether the task names the credits that it pays. A team task's are none.
func (t Task) BudgetedInCredits() bool { return t.Reward > 0 || t.Team() }

// mostCredits is the budget of a task that pays credits, or if it names none, the most that any sum can be.
func (t Task) mostCredits() int64 { return cmp.Or(t.Reward, core.Credits.Max) }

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
		return budget.sum()
	case budget.Text == "" && budget.Currency != "":
		return "Open to offers in " + budget.sum()
	}
	return cmp.Or(budget.Text, "Open to offers")
}
