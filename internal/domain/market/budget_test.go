package market_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/market"
)

func budgeted(change market.BudgetChange) step {
	return openPriceWith(func(d *market.OpenPriceDraft) { d.Budget = change })
}

func inWords(words string) market.BudgetChange { return market.BudgetChange{Text: &words} }

func sum(amount, currency string) market.BudgetChange {
	return market.BudgetChange{Amount: &amount, Currency: &currency}
}

func custom(amount, symbol string) market.BudgetChange {
	return market.BudgetChange{Amount: &amount, Currency: new("OTHER"), Custom: &symbol}
}

func TestABudgetSetsTheSettlement(t *testing.T) {
	credits := market.Budget{Amount: "50", Currency: "CREDITS", Text: "50 CREDITS"}
	usdc := market.Budget{Amount: "2.5", Currency: "USDC", Text: "2.5 USDC"}
	doge := market.Budget{Amount: "7", Currency: "OTHER", Custom: "DOGE", Text: "7 DOGE"}
	for _, row := range []struct {
		change     market.BudgetChange
		want       market.Budget
		settlement market.Settlement
		pay        string
	}{
		{market.BudgetChange{}, market.Budget{}, "onchain", "Open to offers"},
		{sum("50.0", "CREDITS"), credits, "promise", "50 credits"},
		{inWords("50 CREDITS"), credits, "promise", "50 credits"},
		{custom("50", "credits"), credits, "promise", "50 credits"},
		{inWords("1 credit"), market.Budget{Amount: "1", Currency: "CREDITS", Text: "1 credit"}, "promise", "1 credit"},
		{sum("2.50", "USDC"), usdc, "onchain", "2.5 USDC"},
		{market.BudgetChange{Text: new(" 2.5 "), Currency: new("USDC")}, usdc, "onchain", "2.5 USDC"},
		{sum("2.4999999999999999999", "USDC"), usdc, "onchain", "2.5 USDC"},
		{sum("2.5"+strings.Repeat("0", 40)+"1", "USDC"), usdc, "onchain", "2.5 USDC"},
		{
			market.BudgetChange{Amount: new("3.3333333333333335e-7")},
			market.Budget{Amount: "0.000000333333333333"}, "onchain", "0.000000333333333333",
		},
		{custom("7", "doge"), doge, "onchain", "7 DOGE"},
		{inWords("7 DOGE"), doge, "onchain", "7 DOGE"},
		{market.BudgetChange{Amount: new("5.0")}, market.Budget{Amount: "5"}, "onchain", "5"},
		{market.BudgetChange{Amount: new("50"), Text: new("50 CREDITS")}, credits, "promise", "50 credits"},
		{sum("", "USDC"), market.Budget{Currency: "USDC"}, "onchain", "Open to offers in USDC"},
		{custom("", "doge"), market.Budget{Currency: "OTHER", Custom: "DOGE"}, "onchain", "Open to offers in DOGE"},
		{
			market.BudgetChange{Currency: new("CREDITS"), Text: new("")},
			market.Budget{Currency: "CREDITS"}, "promise", "Open to offers in CREDITS",
		},
		{
			market.BudgetChange{Currency: new("CREDITS"), Text: new("Negotiable")},
			market.Budget{Currency: "CREDITS", Text: "Negotiable"}, "promise", "Negotiable",
		},
		{inWords("50"), market.Budget{Text: "50"}, "onchain", "50"},
		{inWords("1,500 USDC"), market.Budget{Text: "1,500 USDC"}, "onchain", "1,500 USDC"},
		{inWords("7 ABCDEFGHIJK"), market.Budget{Text: "7 ABCDEFGHIJK"}, "onchain", "7 ABCDEFGHIJK"},
	} {
		task := given(t, budgeted(row.change)).Task
		assert.Equal(t, row.want, task.Brief.Budget)
		assert.Equal(t, row.settlement, task.Settlement, row.pay)
		assert.Equal(t, row.pay, task.Pay())
	}
}

func TestAFaultyBudget(t *testing.T) {
	attempts{
		{"part of a credit", nil, budgeted(sum("1.5", "CREDITS")), "invalid budgetAmount"},
		{"the most credits", nil, budgeted(sum("1000000000", "CREDITS")), "open"},
		{"more credits", nil, budgeted(sum("1000000001", "CREDITS")), "invalid budgetAmount"},
		{"zero", nil, budgeted(sum("0", "USDC")), "invalid budgetAmount"},
		{"18 decimals", nil, budgeted(sum("0.000000000000000001", "ETH")), "open"},
		{"rounded to zero", nil, budgeted(sum("0.0000000000000000001", "ETH")), "invalid budgetAmount"},
		{"zero of nothing", nil, budgeted(market.BudgetChange{Amount: new("0")}), "invalid budgetAmount"},
		{"only a symbol", nil, budgeted(market.BudgetChange{Custom: new("DOGE")}), "invalid budgetCurrency"},
		{"an unknown currency", nil, budgeted(sum("5", "DOGE")), "invalid budgetCurrency"},
		{"no symbol", nil, budgeted(sum("5", "OTHER")), "invalid budgetCurrencyCustom"},
		{"a long text", nil, budgeted(inWords(text(101))), "invalid budgetText"},
	}.run(t)
}

func TestChangingPartOfABudget(t *testing.T) {
	for _, row := range []struct {
		from   string
		change market.BudgetChange
		pay    string
	}{
		{"60 USDC", market.BudgetChange{}, "60 USDC"},
		{"60 USDC", market.BudgetChange{Amount: new("70")}, "70 USDC"},
		{"60 USDC", market.BudgetChange{Currency: new("CREDITS")}, "60 credits"},
		{"60 CREDITS", market.BudgetChange{Currency: new("ETH")}, "60 ETH"},
		{"60 DOGE", market.BudgetChange{Currency: new("ETH")}, "60 ETH"},
		{"60 DOGE", market.BudgetChange{Currency: new("")}, "60"},
		{"60 USDC", sum("", "USDC"), "Open to offers in USDC"},
		{"Negotiable", market.BudgetChange{Amount: new("70")}, "70"},
		{"Negotiable", market.BudgetChange{Currency: new("ETH")}, "Negotiable"},
		{"60 USDC", inWords("Negotiable"), "Negotiable"},
		{"60 USDC", inWords(""), "60 USDC"},
		{"Negotiable", inWords(""), "Open to offers"},
		{"60 USDC", market.BudgetChange{Amount: new("")}, "Open to offers in USDC"},
		{"60 CREDITS", market.BudgetChange{Amount: new(""), Text: new("")}, "Open to offers in CREDITS"},
		{"60 DOGE", market.BudgetChange{Amount: new("")}, "Open to offers in DOGE"},
		{"60 CREDITS", sum("", ""), "Open to offers"},
		{"Negotiable", market.BudgetChange{Amount: new("")}, "Open to offers"},
	} {
		f := given(t, budgeted(inWords(row.from)), edit(market.TaskChange{Budget: row.change}))
		assert.Equal(t, row.pay, f.Task.Pay(), "from %s", row.from)
	}
}

func TestCreditsWithNoAmountCapNoOffer(t *testing.T) {
	unpriced := budgeted(sum("", "CREDITS"))
	claimFor := func(credits int64) step {
		return func(f *fixture) error { return f.OfferCredits(f.claimant(), credits, "", f.at()) }
	}
	onBudget := func(f *fixture) error { return f.OfferOnBudget(f.claimant(), 5, "", f.at()) }
	raise := func(f *fixture) error {
		return f.Requote(provider, f.providersOffer(), market.Quote{Price: new("900")}, nil, nil, f.at())
	}
	attempts{
		{"the most that a sum can be", steps{unpriced}, claimFor(1_000_000_000), "open"},
		{"more", steps{unpriced}, claimFor(1_000_000_001), "OVER_BUDGET"},
		{"by a bidder that needs a budget", steps{unpriced}, onBudget, "NOT_PRICED_IN_CREDITS"},
		{"the same, where there is one", steps{openPrice}, onBudget, "open"},
	}.run(t)
	paid := given(t, unpriced, quote("70"), raise, hire, deliver, approve).Effects.Transfers
	assert.EqualValues(t, 900, paid[0].Amount)
}
