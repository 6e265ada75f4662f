package body

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/profile"
)

// CheckedAlone marks the schema of a value that Normalize, if it is faulty, passes through as it is.
const CheckedAlone = "x-checked-alone"

// Closed marks the schema of an object whose unknown members are refused, where any other's are dropped.
const Closed = "x-closed"

// mostIssues keeps the reply to a long, faulty array short.
const mostIssues = 20

// Normalize returns a body that has only the schema's fields, under their exact names and
// with their exact types, so that what is decoded is what was checked. It checks shape
// alone: ranges and lengths are the market's. An empty body reads as {}. Beside an
// error for faulty fields, it returns the sound ones.
func Normalize(raw []byte, contentType string, schema *huma.Schema, registry huma.Registry) ([]byte, error) {
	return (&normalizer{registry: registry}).normalize(raw, contentType, schema)
}

func (n *normalizer) normalize(raw []byte, contentType string, schema *huma.Schema) ([]byte, error) {
	text, err := toUTF8(raw, contentType)
	if err != nil {
		return nil, err
	}
	root := node{kind: '{'}
	if len(bytes.TrimSpace(text)) > 0 {
		if root, err = parse(text); err != nil {
			return nil, err
		}
	}
	clean := n.fit("", root, schema).appendTo(make([]byte, 0, len(text)))
	if len(n.issues) > 0 {
		return clean, core.Invalid(n.issues...)
	}
	return clean, nil
}

type normalizer struct {
	registry huma.Registry
	loose    bool
	issues   []core.Issue
}

func (n *normalizer) fail(path, problem string) {
	if len(n.issues) < mostIssues {
		n.issues = append(n.issues, core.Issue{Field: label(path), Problem: problem})
	}
}

// typeOf gives the schema type of each kind of JSON value.
var typeOf = map[byte]string{
	'{': huma.TypeObject,
	'[': huma.TypeArray,
	'"': huma.TypeString,
	'0': huma.TypeNumber,
	't': huma.TypeBoolean,
	'f': huma.TypeBoolean,
}

var typeNames = map[string]string{
	huma.TypeObject: "a JSON object", huma.TypeArray: "an array", huma.TypeString: "a string",
	huma.TypeNumber: "a number", huma.TypeInteger: "a whole number", huma.TypeBoolean: "true or false",
}

func accepts(schema *huma.Schema, value node) bool {
	given := typeOf[byte(value.kind)]
	return schema.Type == "" || schema.Type == given || schema.Type == huma.TypeInteger && given == huma.TypeNumber
}

func (n *normalizer) fit(path string, value node, schema *huma.Schema) node {
	if schema.Extensions[CheckedAlone] != nil {
		alone := normalizer{registry: n.registry}
		if clean := alone.fit(path, value, &huma.Schema{Ref: schema.Ref}); len(alone.issues) == 0 {
			return clean
		}
		return value
	}
	if schema.Ref != "" {
		schema = n.registry.SchemaFromRef(schema.Ref)
	}
	if len(schema.OneOf) > 0 {
		fits := slices.IndexFunc(schema.OneOf, func(s *huma.Schema) bool { return accepts(s, value) })
		schema = schema.OneOf[max(0, fits)]
	}
	if n.loose {
		value = coerce(value, schema)
	}
	if !accepts(schema, value) {
		n.fail(path, "must be "+typeNames[schema.Type])
		return value
	}
	var problem string
	switch {
	case schema.Type == huma.TypeObject && schema.Properties != nil:
		value.children = n.fitMembers(path, value.children, schema)
	case schema.Type == huma.TypeArray:
		value.children = slices.Clone(value.children)
		for i, item := range value.children {
			value.children[i] = n.fit(join(path, strconv.Itoa(i)), item, schema.Items)
		}
	case value.hasNUL():
		problem = "must not contain NUL characters"
	case schema.Type == huma.TypeInteger:
		value.text, problem = wholeNumber(value.text)
	case len(schema.Enum) > 0:
		value.text, problem = Choose(value.text, schema.Enum)
	case schema.Format == "date-time":
		value.text, problem = Timestamp(value.text)
	}
	if problem != "" {
		n.fail(path, problem)
	}
	return value
}

// fitMembers drops unknown members, unless they ask for privacy, and
// takes spec_md, SpecMD and specMd for the same field.
func (n *normalizer) fitMembers(path string, members []node, schema *huma.Schema) []node {
	given, names := map[string][]node{}, slices.Sorted(maps.Keys(schema.Properties))
	for _, member := range members {
		given[fold(member.name)] = append(given[fold(member.name)], member)
		known := func(name string) bool { return fold(name) == fold(member.name) }
		switch closed := schema.Extensions[Closed] != nil; {
		case !closed && !narrows(member), slices.ContainsFunc(names, known):
		case closed:
			n.fail(join(path, member.name), "is unknown here; the fields are "+strings.Join(names, ", "))
		default:
			n.fail(join(path, member.name), Narrows)
		}
	}
	var kept []node
	for _, name := range names {
		spellings, field, required := given[fold(name)], join(path, name), slices.Contains(schema.Required, name)
		switch {
		case slices.ContainsFunc(spellings, func(other node) bool { return !other.equal(spellings[0]) }):
			n.fail(field, "is given twice, in different spellings and with different values")
		case n.loose && !required && len(spellings) > 0 && spellings[0].blank():
		case len(spellings) > 0 && spellings[0].kind != 'n':
			faults := len(n.issues)
			value := n.fit(field, spellings[0], schema.Properties[name])
			if value.name = name; len(n.issues) == faults {
				kept = append(kept, value)
			}
		case required:
			n.fail(field, "is required")
		case len(spellings) > 0 && allowsNull(schema.Properties[name]):
			kept = append(kept, node{kind: 'n', text: "null", name: name})
		}
	}
	return kept
}

// fold ignores case and what separates words.
func fold(name string) string { return profile.CapabilityKey(name) }

// Choose returns the option that a value spells, in whatever case, or else a problem.
func Choose[T any](value string, options []T) (chosen, problem string) {
	names := make([]string, len(options))
	for i, option := range options {
		if names[i] = fmt.Sprint(option); fold(names[i]) == fold(value) {
			return names[i], ""
		}
	}
	return "", "must be one of " + strings.Join(names, ", ")
}

func allowsNull(schema *huma.Schema) bool {
	return schema.Nullable || slices.ContainsFunc(schema.OneOf, allowsNull)
}
