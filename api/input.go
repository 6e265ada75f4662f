package api

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"reflect"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api/body"
	"guildhall/internal/domain/core"
)

const (
	// MaxBodyBytes is the largest request body.
	MaxBodyBytes = 1 << 20
	bodyTimeout  = 30 * time.Second
	jsonType     = "application/json"
)

// cleanQuery refuses what the database could not take as text, and respells enum values.
func cleanQuery(r *http.Request, op *huma.Operation) error {
	if r.URL.RawQuery == "" {
		return nil
	}
	query, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		return core.BadParameter("query", "is not properly percent-encoded")
	}
	if err := refuseNarrowing(query, op); err != nil {
		return err
	}
	for _, parameter := range op.Parameters {
		value := query.Get(parameter.Name)
		if parameter.In != "query" || value == "" {
			continue
		}
		if !IsText(value) {
			return core.BadParameter(parameter.Name, "must be UTF-8 text, with no NUL characters")
		}
		if options := parameter.Schema.Enum; len(options) > 0 {
			chosen, problem := body.Choose(value, options)
			if problem != "" {
				refusal := core.BadParameter(parameter.Name, problem)
				refusal.Issues[0].Given = string([]rune(value)[:min(utf8.RuneCountInString(value), 50)])
				refusal.Issues[0].Options = Each(options, func(option any) string { return fmt.Sprint(option) })
				return refusal
			}
			query.Set(parameter.Name, chosen)
		}
	}
	r.URL.RawQuery = query.Encode()
	return nil
}

// refuseNarrowing keeps a write from publishing what its query, in place of its body, asked to keep private.
func refuseNarrowing(query url.Values, op *huma.Operation) error {
	if op.Method == http.MethodGet || op.RequestBody == nil {
		return nil
	}
	for name, values := range query {
		known := slices.ContainsFunc(op.Parameters, func(p *huma.Param) bool { return p.Name == name })
		narrows := func(value string) bool { return body.ParameterNarrows(name, value) }
		if !known && slices.ContainsFunc(values, narrows) {
			return core.BadParameter(name,
				"would narrow who can see or take this, which only the body can ask for; nothing was changed")
		}
	}
	return nil
}

// IsText reports whether the database can take a value as text.
func IsText(value string) bool { return utf8.ValidString(value) && !strings.ContainsRune(value, 0) }

// cleanBody replaces the body with its normal form. An operation that takes none ignores what it is sent.
func (s *Server) cleanBody(r *http.Request, op *huma.Operation) (err error) {
	current := exchangeOf(r.Context())
	if op.RequestBody == nil {
		current.body = nil
		return nil
	}
	schema := op.RequestBody.Content[jsonType].Schema
	schemas := s.Document().Components.Schemas
	current.body, err = body.Normalize(current.body, r.Header.Get("Content-Type"), schema, schemas)
	r.Body = io.NopCloser(bytes.NewReader(current.body))
	r.Header.Set("Content-Type", jsonType)
	return err
}

func readBody(w http.ResponseWriter, r *http.Request) error {
	if r.ContentLength == 0 {
		return nil
	}
	// The deadline is lifted again, or it would cut off a call that is held open.
	connection := http.NewResponseController(w)
	_ = connection.SetReadDeadline(time.Now().Add(bodyTimeout))
	raw, err := io.ReadAll(http.MaxBytesReader(w, r.Body, MaxBodyBytes))
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return core.Refuse(CodeTooLarge, "The body is larger than 1 MiB")
	} else if err != nil {
		return core.Refuse(body.CodeMalformed, "The body did not arrive whole")
	}
	_ = connection.SetReadDeadline(time.Time{})
	exchangeOf(r.Context()).body = raw
	return nil
}

// Alone is an item of a batch that is checked by itself, so that a faulty one does not fail the rest.
type Alone[T any] struct {
	Value T
	Fault error
}

// Schema is the item's own, marked so that it is left for UnmarshalJSON to check.
func (Alone[T]) Schema(registry huma.Registry) *huma.Schema {
	return &huma.Schema{
		Ref:        registry.Schema(reflect.TypeFor[T](), true, "").Ref,
		Extensions: map[string]any{body.CheckedAlone: true},
	}
}

// UnmarshalJSON keeps what it can of a faulty item, so that the reply can say which it was.
func (a *Alone[T]) UnmarshalJSON(raw []byte) error {
	clean, fault := body.NormalizeAs[T](raw, "")
	if a.Fault = fault; fault != nil {
		_ = json.Unmarshal(clean, &a.Value)
		return nil //nolint:nilerr // the fault is the item's, not the batch's
	}
	return json.Unmarshal(clean, &a.Value)
}
