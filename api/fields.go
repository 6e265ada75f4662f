package api

import (
	"fmt"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/internal/domain/core"
)

// Fields writes the market's figures into a schema, so that the document cannot drift from
// the rules. A wire type uses it in its TransformSchema method.
type Fields struct{ *huma.Schema }

// Range documents a number's bounds and its default.
func (f Fields) Range(name string, bounds core.Bounds) Fields {
	documentRange(f.Properties[name], bounds)
	return f
}

// Within documents a number's bounds, where leaving it out is not the same as sending the default.
func (f Fields) Within(name string, bounds core.Bounds) Fields {
	bounds.Default = 0
	return f.Range(name, bounds)
}

func documentRange(schema *huma.Schema, bounds core.Bounds) {
	schema.Minimum, schema.Maximum = new(float64(bounds.Min)), new(float64(bounds.Max))
	if bounds.Default != 0 {
		schema.Default = bounds.Default
	}
}

// Length documents a text's bounds.
func (f Fields) Length(name string, bounds core.Bounds) Fields {
	f.Properties[name].MaxLength = new(int(bounds.Max))
	if bounds.Min > 0 {
		f.Properties[name].MinLength = new(int(bounds.Min))
	}
	return f
}

// Most documents an array's greatest length.
func (f Fields) Most(name string, items int) Fields {
	f.Properties[name].MaxItems = &items
	return f
}

// Enum lists a field's values. Requests may spell them in any case.
func (f Fields) Enum(name string, values []any) Fields {
	f.Properties[name].Enum = values
	f.Properties[name].PrecomputeMessages()
	return f
}

// Describe sets a description that quotes the market's figures.
func (f Fields) Describe(name, format string, args ...any) Fields {
	f.Properties[name].Description = fmt.Sprintf(format, args...)
	return f
}

// Values turns a list of the market's constants into a schema's enum.
func Values[T ~string](constants []T) []any {
	values := make([]any, len(constants))
	for i, constant := range constants {
		values[i] = string(constant)
	}
	return values
}
