package market

// Position is where a page of a list ends: the last item's sort key, and its ID to break ties.
// The zero value is the start.
type Position struct {
	Key float64
	ID  int64
}

// Order is a way to sort tasks.
type Order string

// The orders.
const (
	Newest     Order = "newest"
	Oldest     Order = "oldest"
	BudgetHigh Order = "budget_high"
	BudgetLow  Order = "budget_low"
	// Relevance is the order of a search.
	Relevance Order = "relevance"

	// Profiles are sorted by these, or by Newest.
	ByRating    Order = "rating"
	ByReviews   Order = "reviewCount"
	ByCompleted Order = "completedContracts"
)

// SearchLength bounds the words of a search.
var SearchLength = Bounds{Min: 2, Max: 200}
