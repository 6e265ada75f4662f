package body

import (
	"reflect"
	"sync"

	"github.com/danielgtaylor/huma/v2"
)

// NormalizeAs is Normalize by the schema of a type, for what does not come as a route's body.
func NormalizeAs[T any](raw []byte, contentType string) ([]byte, error) {
	schema, registry := SchemaOf[T]()
	return Normalize(raw, contentType, schema, registry)
}

type typeSchema struct {
	schema   *huma.Schema
	registry huma.Registry
}

var typeSchemas sync.Map

// SchemaOf makes a type's schema once. It is shared, so callers must not change it.
func SchemaOf[T any]() (*huma.Schema, huma.Registry) {
	kind := reflect.TypeFor[T]()
	known, found := typeSchemas.Load(kind)
	if !found {
		registry := huma.NewMapRegistry("#/", huma.DefaultSchemaNamer)
		known, _ = typeSchemas.LoadOrStore(kind, typeSchema{huma.SchemaFromType(registry, kind), registry})
	}
	made := known.(typeSchema)
	return made.schema, made.registry
}
