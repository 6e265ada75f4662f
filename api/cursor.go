package api

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"math"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/internal/domain/core"
)

// Paging is the query parameters of every list.
type Paging struct {
	Cursor string   `query:"cursor" doc:"From the page before. Pass it on as it is, with the same filters and sort."`
	Limit  pageSize `query:"limit"`
}

// Continuing is the query parameter of a list whose pages have a fixed size.
type Continuing struct {
	Cursor string `query:"cursor" doc:"From the page before. Pass it on as it is, with the same filters."`
}

// Paging returns the page that is asked for.
func (c Continuing) Paging() Paging { return Paging{Cursor: c.Cursor} }

// ShortPaging is the query parameters of a list that is capped, and so comes whole unless there is a limit.
type ShortPaging struct {
	Continuing
	Limit Number `query:"limit" doc:"Items on a page. Without it, all of them."`
}

// Paging returns the page that is asked for.
func (s ShortPaging) Paging() Paging { return Paging{s.Cursor, pageSize{s.Limit}} }

type pageSize struct{ Number }

func (pageSize) Schema(huma.Registry) *huma.Schema {
	size := core.PageSize
	const format = "Items on a page, from %d to %d; %d unless given. A page of long items has fewer."
	description := fmt.Sprintf(format, size.Min, size.Max, size.Default)
	return &huma.Schema{Type: huma.TypeInteger, Format: "int64", Description: description}
}

// cursor names its list, so that one from another sort is refused and not misread.
type cursor struct {
	List string  `json:"list"`
	Key  float64 `json:"key,omitempty"`
	ID   int64   `json:"id"`
}

// Parse returns the page that is asked for in the named list.
func (p Paging) Parse(list string) (core.Paging, error) {
	paging := core.Paging{Limit: p.Limit.Get()}
	if p.Cursor == "" {
		return paging, nil
	}
	const largestKey = 1 << 53
	var after cursor
	text, err := base64.RawURLEncoding.DecodeString(strings.TrimRight(p.Cursor, "="))
	readable := err == nil && json.Unmarshal(text, &after) == nil
	if !readable || after.List != list || after.ID < 1 || math.Abs(after.Key) > largestKey {
		return paging, core.BadParameter("cursor", "must come from an earlier page of this list, in the same sort")
	}
	paging.After = core.Position{Key: after.Key, ID: after.ID}
	return paging, nil
}

// Cursor returns the cursor of the next page, or nil if there is none.
func Cursor(list string, next *core.Position) *string {
	if next == nil {
		return nil
	}
	text, _ := json.Marshal(cursor{list, next.Key, next.ID}) // keys are finite
	return new(base64.RawURLEncoding.EncodeToString(text))
}

// Fetch runs a list's query, and converts its page.
func Fetch[From, To any](
	p Paging, list string, query func(core.Paging) (core.Page[From], error), convert func(From) To,
) ([]To, *string, error) {
	paging, err := p.Parse(list)
	if err != nil {
		return nil, nil, err
	}
	page, err := query(paging)
	return Each(page.Items, convert), Cursor(list, page.Next), err
}
