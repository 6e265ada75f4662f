package mcp

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
)

// schemaOf returns a schema that stands alone, as a tool's must.
func schemaOf[T any]() (*huma.Schema, huma.Registry) {
	const prefix = "#/$defs/"
	registry := huma.NewMapRegistry(prefix, huma.DefaultSchemaNamer)
	root := huma.SchemaFromType(registry, reflect.TypeFor[T]())
	api.StateBoundsOf(reflect.TypeFor[T](), root)
	api.StateBounds(registry, prefix)
	if parts := registry.Map(); len(parts) > 0 {
		root.Extensions = map[string]any{"$defs": parts}
	}
	return root, registry
}

// plain copies a schema of arguments in the little that every host's model accepts: one type for each
// value, no references, and properties on every object. Arguments are still read by the original.
func plain(schema *huma.Schema, registry huma.Registry) *huma.Schema {
	shape := schema
	if schema.Ref != "" {
		shape = registry.SchemaFromRef(schema.Ref)
	} else if len(schema.OneOf) > 0 {
		shape = schema.OneOf[0]
	}
	copied := *shape
	copied.Nullable, copied.Extensions, copied.Examples, copied.Properties = false, nil, nil, nil
	if copied.Description = schema.Description; len(schema.Examples) > 0 {
		copied.Description = strings.TrimSpace(fmt.Sprintf("%s For example: %v", schema.Description,
			schema.Examples[0]))
	}
	if shape.Items != nil {
		copied.Items = plain(shape.Items, registry)
	}
	if shape.Type == huma.TypeObject {
		properties := map[string]*huma.Schema{}
		for name, property := range shape.Properties {
			properties[name] = plain(property, registry)
		}
		// huma would leave out an empty map.
		copied.Extensions = map[string]any{"properties": properties}
	}
	return &copied
}
