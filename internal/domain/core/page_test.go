package core_test

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/core"
)

// rows stands in for a table whose IDs run from 1 to last.
func rows(last int64) func(core.Window) ([]int64, error) {
	return func(window core.Window) (ids []int64, _ error) {
		for id := window.After.ID + 1; id <= last && len(ids) < window.Limit; id++ {
			ids = append(ids, id)
		}
		return ids, nil
	}
}

func TestAPageSaysWhetherThereIsMore(t *testing.T) {
	for name, row := range map[string]struct {
		rows  int64
		limit *int64
		items int
		next  *core.Position
	}{
		"an empty list":     {rows: 0, items: 0},
		"just a page":       {rows: 20, items: 20},
		"one row more":      {rows: 21, items: 20, next: &core.Position{ID: 20}},
		"the smallest page": {rows: 500, limit: new(int64(1)), items: 1, next: &core.Position{ID: 1}},
		"the largest page":  {rows: 500, limit: new(int64(100)), items: 100, next: &core.Position{ID: 100}},
	} {
		page, err := core.Paginate(core.Paging{Limit: row.limit}, core.At, rows(row.rows))
		require.NoError(t, err, name)
		assert.Len(t, page.Items, row.items, name)
		assert.Equal(t, row.next, page.Next, name)
	}
}

func TestPagesHaveEveryItemOnce(t *testing.T) {
	paging := core.Paging{Limit: new(int64(2))}
	for _, want := range [][]int64{{1, 2}, {3, 4}, {5}} {
		page, err := core.Paginate(paging, core.At, rows(5))
		require.NoError(t, err)
		assert.Equal(t, want, page.Items)
		core.Assign(&paging.After, page.Next)
	}
}

func TestALimitOutOfRangeIsRefused(t *testing.T) {
	for _, limit := range []int64{-1, 0, 101} {
		_, err := core.Paginate(core.Paging{Limit: &limit}, core.At, rows(5))
		assert.Equal(t, core.Code("INVALID_PARAMETER"), core.CodeOf(err), limit)
		assert.EqualError(t, err, "limit must be between 1 and 100", limit)
	}
}

func TestAFailedReadGivesNoPage(t *testing.T) {
	failure := errors.New("the read failed")
	read := func(core.Window) ([]int64, error) { return []int64{1}, failure }
	page, err := core.Paginate(core.Paging{}, core.At, read)
	assert.ErrorIs(t, err, failure)
	assert.Zero(t, page)
}

func TestAShortListComesWholeUnlessThereIsALimit(t *testing.T) {
	rising, _ := rows(50)(core.Everything)
	same := func(id int64) int64 { return id }
	for _, row := range []struct {
		items  []int64
		order  core.Order
		paging core.Paging
		want   core.Page[int64]
	}{
		{rising, core.Oldest, core.Paging{}, core.Page[int64]{Items: rising}},
		{rising, core.Oldest, core.Paging{Limit: new(int64(500))}, core.Page[int64]{Items: rising}},
		{
			[]int64{1, 3, 5, 7}, core.Oldest, core.Paging{After: core.Position{ID: 2}, Limit: new(int64(2))},
			core.Page[int64]{Items: []int64{3, 5}, Next: &core.Position{ID: 5}},
		},
		{
			[]int64{7, 5, 3, 1}, core.Newest, core.Paging{After: core.Position{ID: 5}, Limit: new(int64(2))},
			core.Page[int64]{Items: []int64{3, 1}},
		},
	} {
		page, err := core.PageOf(row.items, row.order, same, row.paging)
		require.NoError(t, err)
		assert.Equal(t, row.want, page)
	}
	_, err := core.PageOf(rising, core.Oldest, same, core.Paging{Limit: new(int64(0))})
	assert.Equal(t, core.CodeBadParameter, core.CodeOf(err))
}
