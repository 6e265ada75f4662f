package service

import (
	"guildhall/internal/market"
	"guildhall/store"
)

// Paging asks for one page of a list.
type Paging struct {
	After market.Position
	Limit *int64
}

// Page is part of a list.
type Page[T any] struct {
	Items []T
	// Next is nil on the last page.
	Next *market.Position
}

// paginate fetches one item more than it needs, to learn whether there are more.
func paginate[T any](paging Paging, idOf func(T) int64, fetch func(store.Window) ([]T, error)) (Page[T], error) {
	limit, err := market.Parameter("limit", paging.Limit, market.PageSize)
	if err != nil {
		return Page[T]{}, err
	}
	items, err := fetch(store.Window{After: paging.After, Limit: int(limit) + 1})
	if err != nil || int64(len(items)) <= limit {
		return Page[T]{Items: items}, err
	}
	return Page[T]{items[:limit], &market.Position{ID: idOf(items[limit-1])}}, nil
}
