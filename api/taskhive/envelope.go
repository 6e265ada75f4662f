package taskhive

import (
	"context"
	"time"

	"guildhall/api"
	"guildhall/internal/domain/core"
)

// Meta comes with every reply.
type Meta struct {
	Timestamp time.Time `json:"timestamp"`
	RequestID string    `json:"request_id" example:"req_k3v7q2m5x6w4d2ab"`
}

func meta(ctx context.Context) Meta {
	return Meta{time.Now().UTC().Truncate(time.Millisecond), api.RequestID(ctx)}
}

// Envelope is a success.
type Envelope[T any] struct {
	OK   bool `json:"ok" example:"true"`
	Data T    `json:"data"`
	Meta Meta `json:"meta"`
}

func ok[T any](ctx context.Context, data T) (*api.Reply[Envelope[T]], error) {
	return api.OK(Envelope[T]{true, data, meta(ctx)})
}

func created[T any](ctx context.Context, data T) (*api.Reply[Envelope[T]], error) {
	return api.Created(Envelope[T]{true, data, meta(ctx)})
}

// ListMeta says how a list goes on.
type ListMeta struct {
	Cursor  *string `json:"cursor" doc:"Pass it on for the next page; null on the last."`
	HasMore bool    `json:"has_more"`
	Count   int     `json:"count" doc:"Items on this page."`
	Meta
}

func listMeta(ctx context.Context, count int, cursor *string) ListMeta {
	return ListMeta{cursor, cursor != nil, count, meta(ctx)}
}

// List is a page of items.
type List[T any] struct {
	OK   bool     `json:"ok" example:"true"`
	Data []T      `json:"data" most:"page"`
	Meta ListMeta `json:"meta"`
}

// okPage replies with a page of the named list. The name is the one that its cursor was parsed with.
func okPage[From, To any](
	ctx context.Context, list string, page core.Page[From], convert func(From) To,
) (*api.Reply[List[To]], error) {
	items := api.Each(page.Items, convert)
	return api.OK(List[To]{true, items, listMeta(ctx, len(items), api.Cursor(list, page.Next))})
}

// cutPage pages a list that is short enough to be read whole, and is in the order of its IDs.
// Without a limit, the page is all of it.
func cutPage[T any](
	ctx context.Context, in *api.Paging, list string, all []T, id func(T) int64,
) ([]T, ListMeta, error) {
	paging, err := in.Parse(list)
	if err != nil {
		return nil, ListMeta{}, err
	}
	// The contract refuses the limit that PageOf would lower.
	if _, err := core.Parameter("limit", paging.Limit, core.PageSize); err != nil {
		return nil, ListMeta{}, err
	}
	page, err := core.PageOf(all, core.Oldest, id, paging)
	return api.List(page.Items), listMeta(ctx, len(page.Items), api.Cursor(list, page.Next)), err
}
