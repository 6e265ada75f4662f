package api

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"log/slog"
	"net/http"
	"runtime/debug"
	"strings"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"

	"guildhall/internal/domain/identity"
)

// WorkTimeout bounds a request, beyond any time that it asks to be held open for.
const WorkTimeout = 30 * time.Second

// exchange is what the steps of one request learn about it.
type exchange struct {
	id      string
	dialect *Dialect
	route   string
	caller  identity.Principal
	// header is the reply's.
	header http.Header
	// body is as it was sent, and then in its normal form.
	body   []byte
	upload *Incoming
	// challenge, if set, is what a 401 says in place of a bare Bearer.
	challenge string
	log       *slog.Logger
}

type exchangeKey struct{}

func exchangeOf(ctx context.Context) *exchange {
	found, _ := ctx.Value(exchangeKey{}).(*exchange)
	if found == nil {
		return &exchange{}
	}
	return found
}

// Caller returns who made the request.
func Caller(ctx context.Context) identity.Principal { return exchangeOf(ctx).caller }

// Log returns the server's log.
func Log(ctx context.Context) *slog.Logger { return exchangeOf(ctx).log }

// RequestID returns the ID that the reply and the log give the request.
func RequestID(ctx context.Context) string { return exchangeOf(ctx).id }

// Route returns the route that serves the request, as it was given to Handle, or "" if there is none.
func Route(ctx context.Context) string { return exchangeOf(ctx).route }

// begin names the request, and logs it by its route: the path and query may hold secrets.
func (s *Server) begin(next http.Handler) http.Handler {
	return http.HandlerFunc(func(plain http.ResponseWriter, r *http.Request) {
		started := time.Now()
		current := &exchange{
			id:      "req_" + strings.ToLower(rand.Text()[:16]),
			dialect: s.dialectOf(r.URL.Path),
			header:  plain.Header(),
			log:     s.config.Log,
		}
		r = r.WithContext(context.WithValue(r.Context(), exchangeKey{}, current))
		w := middleware.NewWrapResponseWriter(plain, r.ProtoMajor)
		w.Header().Set("X-Request-Id", current.id)
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Cache-Control", "no-store")
		defer func() {
			if cause := recover(); cause != nil && r.Context().Err() == nil {
				Fail(w, r, fmt.Errorf("panic: %v\n%s", cause, debug.Stack()))
			}
			s.finish(r, cmp.Or(w.Status(), http.StatusOK), time.Since(started))
		}()
		next.ServeHTTP(w, r)
	})
}

func (s *Server) finish(r *http.Request, status int, took time.Duration) {
	route := "none"
	if pattern := chi.RouteContext(r.Context()).RoutePattern(); pattern != "" {
		route = r.Method + " " + pattern
	}
	if s.config.Observe != nil {
		s.config.Observe(route, status, took)
	}
	s.config.Log.LogAttrs(r.Context(), slog.LevelDebug, "request",
		slog.String("route", route), slog.Int("status", status), slog.Duration("duration", took))
}

// steps lists what happens to a request between routing and its handler.
func (s *Server) steps(route *route, op *huma.Operation) []func(http.Handler) http.Handler {
	read := readBody
	if route.Uploads {
		read = openUpload
	}
	steps := []func(http.Handler) http.Handler{
		func(next http.Handler) http.Handler {
			return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				current := exchangeOf(r.Context())
				current.dialect, current.route = route.dialect, route.Route
				if !route.Unbounded {
					ctx, cancel := context.WithTimeout(r.Context(), TimeLimit(askedWait(r, op)))
					defer cancel()
					r = r.WithContext(ctx)
				}
				next.ServeHTTP(w, r)
			})
		},
		step(func(w http.ResponseWriter, r *http.Request) error {
			return s.admit(w, r, read, route.Limit, route.Auth)
		}),
		step(func(_ http.ResponseWriter, r *http.Request) error { return cleanQuery(r, op) }),
	}
	if !route.Uploads {
		steps = append(steps, step(func(_ http.ResponseWriter, r *http.Request) error { return s.cleanBody(r, op) }))
	}
	if route.Guard != nil {
		steps = append(steps, step(func(_ http.ResponseWriter, r *http.Request) error { return route.Guard(r) }))
	}
	if op.Method != http.MethodGet {
		steps = append(steps, s.idempotently)
	}
	return steps
}

// admit reads the body first, or a slow sender could outlast the revocation of its credential.
// Whatever is wrong with a request, it is counted before it is refused.
func (s *Server) admit(w http.ResponseWriter, r *http.Request, read stepFunc, limit *Limit, schemes []Scheme) error {
	unreadable := read(w, r)
	unknown := s.authenticate(r, schemes)
	if err := s.count(r.Context(), w.Header(), limit); err != nil {
		return err
	}
	if unknown != nil {
		return unknown
	}
	return unreadable
}

type stepFunc func(http.ResponseWriter, *http.Request) error

func step(run stepFunc) func(http.Handler) http.Handler {
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if err := run(w, r); err != nil {
				Fail(w, r, err)
				return
			}
			next.ServeHTTP(w, r)
		})
	}
}
