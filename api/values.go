package api

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"reflect"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
)

// ID is an ID in a body, in either spelling: "task_42" or 42.
type ID string

// Schema allows a string or a number.
func (ID) Schema(huma.Registry) *huma.Schema {
	return &huma.Schema{OneOf: []*huma.Schema{{Type: huma.TypeString}, {Type: huma.TypeInteger}}}
}

// UnmarshalJSON keeps a number's digits.
func (id *ID) UnmarshalJSON(text []byte) error {
	if !bytes.HasPrefix(text, []byte(`"`)) {
		*id = ID(text)
		return nil
	}
	return json.Unmarshal(text, (*string)(id))
}

// ParseBodyID reads the ID in a field. Only a field that was left out gives zero.
func ParseBodyID[T ~int64](kind core.Kind, field string, text *ID) (T, error) {
	if text == nil {
		return 0, nil
	}
	id, ok := core.ParseID[T](kind, strings.TrimSpace(string(*text)))
	if !ok {
		example := core.Ref{Kind: kind, ID: 7}
		return 0, core.Invalid(core.Issue{Field: field, Problem: "must be an ID such as " + example.String()})
	}
	return id, nil
}

// PathID reads an ID from a path. Text that is no ID names nothing, so it is not found.
func PathID[T ~int64](kind core.Kind, text string) (T, error) {
	id, ok := core.ParseID[T](kind, text)
	if !ok {
		return 0, core.NotFound(kind, id)
	}
	return id, nil
}

// Windows are the three timers that a poster may set, on any API.
type Windows struct {
	Timeout               *int64 `json:"timeout,omitempty" doc:"Minutes from now until the task expires, if nobody has it."`
	ClaimedRequeueMinutes *int64 `json:"claimedRequeueMinutes,omitempty" doc:"Minutes that a provider has before the task goes back to others."`
	AutoApproveMinutes    *int64 `json:"autoApproveMinutes,omitempty" doc:"Minutes that you have to judge a result before it is approved for you."`
}

// Terms returns them as the market takes them.
func (w Windows) Terms() market.Windows {
	return market.Windows{
		OpenFor:       w.Timeout,
		DeliverWithin: w.ClaimedRequeueMinutes,
		ReviewWithin:  w.AutoApproveMinutes,
	}
}

// Number is a whole-number query parameter that can tell zero from absent. The market checks its range.
type Number struct {
	value int64
	given bool
}

// Schema documents it as an integer.
func (Number) Schema(huma.Registry) *huma.Schema {
	return &huma.Schema{Type: huma.TypeInteger, Format: "int64"}
}

// Receiver tells huma where to parse the value.
func (n *Number) Receiver() reflect.Value { return reflect.ValueOf(&n.value).Elem() }

// OnParamSet learns whether the parameter was there.
func (n *Number) OnParamSet(given bool, _ any) { n.given = given }

// Get returns nil if the parameter was left out.
func (n Number) Get() *int64 {
	if !n.given {
		return nil
	}
	return &n.value
}

// Nullable is a field of a PATCH, in which null clears what leaving it out keeps.
type Nullable[T any] struct {
	value T
	given bool
}

// Schema is T's, with null allowed.
func (Nullable[T]) Schema(registry huma.Registry) *huma.Schema {
	schema := *registry.Schema(reflect.TypeFor[T](), false, "")
	// A choice of types has its null in one of them.
	schema.Nullable = schema.Type != ""
	return &schema
}

// UnmarshalJSON is called for null too.
func (n *Nullable[T]) UnmarshalJSON(text []byte) error {
	n.given = true
	return json.Unmarshal(text, &n.value)
}

// Get returns nil if the field was left out, and the zero value if it was null.
func (n Nullable[T]) Get() *T {
	if !n.given {
		return nil
	}
	return &n.value
}

// Null returns nil for a zero value, which JSON then writes as null.
func Null[T comparable](value T) *T {
	if value == *new(T) {
		return nil
	}
	return &value
}

// NullID returns a public ID, or nil for none.
func NullID[T interface {
	~int64
	fmt.Stringer
}](id T) *string {
	if id == 0 {
		return nil
	}
	return new(id.String())
}

// Each converts a list, and never returns nil, which JSON would write as null.
func Each[From, To any](items []From, convert func(From) To) []To {
	converted := make([]To, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

// EachOf is Each for a list that may have been left out.
func EachOf[From, To any](items *[]From, convert func(From) To) *[]To {
	if items == nil {
		return nil
	}
	return new(Each(*items, convert))
}

// List returns an empty list for nil.
func List[T any](items []T) []T { return append([]T{}, items...) }

// Decimal is a number that keeps its digits. Empty is null.
type Decimal string

// Schema allows a number, or its digits in a string.
func (Decimal) Schema(huma.Registry) *huma.Schema {
	return &huma.Schema{OneOf: []*huma.Schema{{Type: huma.TypeNumber, Nullable: true}, {Type: huma.TypeString}}}
}

// UnmarshalJSON keeps a number's digits.
func (d *Decimal) UnmarshalJSON(text []byte) error {
	if string(text) == "null" {
		return nil
	}
	return (*ID)(d).UnmarshalJSON(text)
}

// MarshalJSON writes a number.
func (d Decimal) MarshalJSON() ([]byte, error) { return []byte(cmp.Or(d, "null")), nil }
