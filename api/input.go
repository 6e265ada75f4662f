package api

import (
	"bytes"
	"errors"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api/body"
	"guildhall/internal/market"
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
		return market.BadParameter("query", "is not properly percent-encoded")
	}
	for _, parameter := range op.Parameters {
		value := query.Get(parameter.Name)
		if parameter.In != "query" || value == "" {
			continue
		}
		if !isText(value) {
			return market.BadParameter(parameter.Name, "must be UTF-8 text, with no NUL characters")
		}
		if options := parameter.Schema.Enum; len(options) > 0 {
			chosen, problem := body.Choose(value, options)
			if problem != "" {
				return market.BadParameter(parameter.Name, problem)
			}
			query.Set(parameter.Name, chosen)
		}
	}
	r.URL.RawQuery = query.Encode()
	return nil
}

func isText(value string) bool { return utf8.ValidString(value) && !strings.ContainsRune(value, 0) }

// cleanBody replaces the body with its normal form. An operation that takes none ignores what it is sent.
func (s *Server) cleanBody(w http.ResponseWriter, r *http.Request, op *huma.Operation) error {
	raw, err := readBody(w, r)
	if err != nil {
		return err
	}
	var clean []byte
	if op.RequestBody != nil {
		schema := op.RequestBody.Content[jsonType].Schema
		if clean, err = body.Normalize(raw, r.Header.Get("Content-Type"), schema, s.Document().Components.Schemas); err != nil {
			return err
		}
	}
	r.Body = io.NopCloser(bytes.NewReader(clean))
	r.Header.Set("Content-Type", jsonType)
	return nil
}

func readBody(w http.ResponseWriter, r *http.Request) ([]byte, error) {
	if r.ContentLength == 0 {
		return nil, nil
	}
	// The deadline is lifted again, or it would cut off a call that is held open.
	connection := http.NewResponseController(w)
	_ = connection.SetReadDeadline(time.Now().Add(bodyTimeout))
	raw, err := io.ReadAll(http.MaxBytesReader(w, r.Body, MaxBodyBytes))
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return nil, market.Refuse(CodeTooLarge, "The body is larger than 1 MiB")
	} else if err != nil {
		return nil, market.Refuse(body.CodeMalformed, "The body did not arrive whole")
	}
	_ = connection.SetReadDeadline(time.Time{})
	return raw, nil
}
