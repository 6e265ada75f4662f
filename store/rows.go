package store

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype/zeronull"
)

// The market uses zero values where the database uses NULL. These convert both ways.

func nullTime(t time.Time) zeronull.Timestamptz { return zeronull.Timestamptz(t) }

func intoTime(t *time.Time) *zeronull.Timestamptz { return (*zeronull.Timestamptz)(t) }

func nullID[ID ~int64](id ID) zeronull.Int8 { return zeronull.Int8(id) }

// collect runs a query and scans each row into the fields of a new T.
func collect[T any](ctx context.Context, q Queries, fields func(*T) []any, sql string, args ...any) ([]T, error) {
	rows, err := q.db.Query(ctx, sql, args...)
	if err != nil {
		return nil, err
	}
	return scanAll(rows, fields)
}

// scanAll scans in place, since a task is large to copy.
func scanAll[T any](rows pgx.Rows, fields func(*T) []any) ([]T, error) {
	defer rows.Close()
	items := []T{}
	for rows.Next() {
		items = append(items, *new(T))
		if err := rows.Scan(fields(&items[len(items)-1])...); err != nil {
			return nil, err
		}
	}
	return items, rows.Err()
}

// one is collect for a single row. It returns pgx.ErrNoRows if there is none.
func one[T any](ctx context.Context, q Queries, fields func(*T) []any, sql string, args ...any) (T, error) {
	var item T
	err := q.db.QueryRow(ctx, sql, args...).Scan(fields(&item)...)
	return item, err
}

// value is the fields function of a single column.
func value[T any](v *T) []any { return []any{v} }

// optional scans a ROW(…) from an outer join into a pointer, which stays nil for NULL.
type optional[T any] struct {
	target  **T
	fields  func(*T) []any
	current []any
}

func intoOptional[T any](target **T, fields func(*T) []any) *optional[T] {
	return &optional[T]{target: target, fields: fields}
}

func (o *optional[T]) ScanNull() error { return nil }

func (o *optional[T]) ScanIndex(i int) any {
	if *o.target == nil {
		*o.target = new(T)
		o.current = o.fields(*o.target)
	}
	return o.current[i]
}
