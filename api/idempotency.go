package api

import (
	"bytes"
	"maps"
	"net/http"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/internal/service/idempotency"
)

const idempotencyHeader = "Idempotency-Key"

func idempotencyParameter() *huma.Param {
	return &huma.Param{
		Name:   idempotencyHeader,
		In:     "header",
		Schema: &huma.Schema{Type: huma.TypeString, MaxLength: new(idempotency.LongestKey)},
		Description: "For 24 hours, the same request under the same key gets the first answer again " +
			"and has no further effect.",
	}
}

// recorder keeps a reply back until its effect has been committed.
type recorder struct {
	header http.Header
	status int
	body   bytes.Buffer
}

func (r *recorder) Header() http.Header            { return r.header }
func (r *recorder) WriteHeader(status int)         { r.status = status }
func (r *recorder) Write(text []byte) (int, error) { return r.body.Write(text) }

// idempotently records a request's answer in the same transaction as its effect. A refusal
// has no effect and is not recorded, so the request can be corrected and sent again.
func (s *Server) idempotently(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		key := strings.TrimSpace(r.Header.Get(idempotencyHeader))
		if key == "" {
			next.ServeHTTP(w, r)
			return
		}
		current := exchangeOf(r.Context())
		content := r.Method + " " + r.URL.RequestURI() + "\n" + string(current.body)
		ctx, request, err := s.config.Service.Idempotency.Begin(r.Context(), current.caller, key, content)
		if err != nil {
			Fail(w, r, err)
			return
		}
		defer request.Abandon(ctx)
		reply := &recorder{header: w.Header().Clone(), status: http.StatusOK}
		if request.Replay == nil {
			next.ServeHTTP(reply, r.WithContext(ctx))
		}
		answer := idempotency.Answer{Status: reply.status, Body: reply.body.Bytes()}
		if request.Replay != nil {
			answer = *request.Replay
			w.Header().Set("Content-Type", jsonType)
			w.Header().Set("Idempotency-Replayed", "true")
			w.Header().Set("X-Idempotency-Replayed", "true")
		} else {
			if answer.Status < http.StatusBadRequest {
				err = request.Finish(ctx, answer)
			}
			if err != nil {
				Fail(w, r, err)
				return
			}
			maps.Copy(w.Header(), reply.header)
		}
		w.WriteHeader(answer.Status)
		_, _ = w.Write(answer.Body)
	})
}
