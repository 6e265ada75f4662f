package core

import (
	"math"
	"slices"
)

var (
	// PageSize is how many items a list returns at once.
	PageSize = Bounds{Min: 1, Default: 20, Max: 100}
	// SearchLength bounds the words of a search.
	SearchLength = Bounds{Min: 2, Max: 200}
)

// Position is where a page of a list ends: the last item's sort key, and its ID to break ties.
// The zero value is the start.
type Position struct {
	Key float64
	ID  int64
}

// Paging asks for one page of a list.
type Paging struct {
	After Position
	Limit *int64
}

// Page is part of a list.
type Page[T any] struct {
	Items []T
	// Next is nil on the last page.
	Next *Position
}

// Window is the rows to read for a page.
type Window struct {
	After Position
	Limit int
	// Bytes, unless zero, lets a reader stop at the row after the one that takes their text past it.
	Bytes int
}

// Everything is the window of a list that a rule needs whole.
var Everything = Window{Limit: math.MaxInt32}

// Paginate reads one item more than it needs, to learn whether there are more. A page of long items is short.
func Paginate[T any](paging Paging, positionOf func(T) Position, read func(Window) ([]T, error)) (Page[T], error) {
	return PaginateBy(PageSize, paging, positionOf, read)
}

// PaginateBy is Paginate for a list whose pages have a size of their own.
func PaginateBy[T any](
	size Bounds, paging Paging, positionOf func(T) Position, read func(Window) ([]T, error),
) (Page[T], error) {
	limit, err := Parameter("limit", paging.Limit, size)
	if err != nil {
		return Page[T]{}, err
	}
	items, err := read(Window{After: paging.After, Limit: int(limit) + 1, Bytes: PageBytes})
	if err != nil {
		return Page[T]{}, err
	}
	page := Page[T]{Items: Fit(items[:min(len(items), int(limit))])}
	if shown := len(page.Items); shown < len(items) {
		page.Next = new(positionOf(items[shown-1]))
	}
	return page, nil
}

// PageOf cuts a page from a list that is short enough to be read whole, and is in order of ID, Oldest or Newest first.
// Clients expect all of such a list, so that is what they get with no limit, or with one above any page's.
func PageOf[T any, ID ~int64](items []T, order Order, idOf func(T) ID, paging Paging) (Page[T], error) {
	if paging.Limit == nil || *paging.Limit > PageSize.Max {
		paging.Limit = new(PageSize.Max)
	}
	seen := func(item T) bool {
		id, after := int64(idOf(item)), paging.After.ID
		return after != 0 && (order == Oldest && id <= after || order == Newest && id >= after)
	}
	rest := func(Window) ([]T, error) { return slices.DeleteFunc(slices.Clone(items), seen), nil }
	return Paginate(paging, func(item T) Position { return At(idOf(item)) }, rest)
}

// At is the position of an item in a list that is sorted by ID alone.
func At[ID ~int64](id ID) Position { return Position{ID: int64(id)} }

// Order is a way to sort a list.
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
