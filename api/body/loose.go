package body

import (
	"strings"

	"github.com/danielgtaylor/huma/v2"
)

// NormalizeLoosely is Normalize for arguments that a model wrote. It also takes a value in quotes where the
// schema has none, as in "3" or "true", the reverse of that, and an empty string or object for a field left out.
func NormalizeLoosely(raw []byte, schema *huma.Schema, registry huma.Registry) ([]byte, error) {
	return (&normalizer{registry: registry, loose: true}).normalize(raw, "", schema)
}

// coerce returns a value as the type that a schema wants, if it spells one, and else as it is.
func coerce(value node, schema *huma.Schema) node {
	switch {
	case accepts(schema, value) || value.kind == 'n':
		return value
	case schema.Type == huma.TypeString:
		return node{kind: '"', text: string(value.appendTo(nil))}
	case value.kind != '"':
		return value
	}
	text := value.text
	if schema.Type == huma.TypeBoolean {
		text = strings.ToLower(text)
	}
	if inner, err := parse([]byte(text)); err == nil && accepts(schema, inner) {
		return inner
	}
	return value
}

func (n node) blank() bool {
	return n.kind == '"' && n.text == "" || n.kind == '{' && len(n.children) == 0
}
