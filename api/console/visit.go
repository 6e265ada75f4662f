package console

import (
	"context"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/go-chi/chi/v5"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

const (
	ownFormsOnly  = "form-action 'self'; "
	contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; " +
		"connect-src 'self'; " + ownFormsOnly + "base-uri 'none'; frame-ancestors 'none'"
)

// visit is one request for a page.
type visit struct {
	*console
	w   http.ResponseWriter
	r   *http.Request
	ctx context.Context
	who audience
	// caller is anonymous unless session, the value of the audience's cookie, is good.
	caller  identity.Principal
	session string
	// input is the query and the form together.
	input   url.Values
	problem *core.Error
}

func (c *console) serve(who audience, handle handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", contentPolicy)
		// Mailed links have a secret in their address.
		w.Header().Set("Referrer-Policy", "same-origin")
		ctx, cancel := context.WithTimeout(r.Context(), api.WorkTimeout)
		defer cancel()
		v := &visit{console: c, w: w, r: r, ctx: ctx, who: who}

		err := v.read()
		if err == nil {
			err = v.identify()
		}
		if refused := c.admission.CountVisitor(w, r, v.caller); refused != nil {
			err = refused
		}
		if err == nil && who.loginPath != "" && v.caller.Kind == "" {
			v.sendToLogin()
			return
		}
		if err == nil {
			err = v.checkOrigin()
		}
		if err == nil {
			err = handle(v)
		}
		if err != nil {
			v.refuse(err)
			_ = show(v, "error", http.StatusText(api.Status(v.problem)), struct{}{})
		}
	})
}

func (v *visit) read() error {
	if err := v.admission.ReadBody(v.w, v.r); err != nil {
		return err
	}
	unreadable := core.Refuse(api.CodeMalformed, "The form or the address could not be read as text")
	if v.r.ParseForm() != nil {
		return unreadable
	}
	for _, values := range v.r.Form {
		if !api.IsText(strings.Join(values, " ")) {
			return unreadable
		}
	}
	v.input = v.r.Form
	return nil
}

// field returns what was typed, with a browser's line endings undone.
func (v *visit) field(name string) string { return strings.ReplaceAll(v.input.Get(name), "\r\n", "\n") }

func pathID[ID ~int64](v *visit, kind core.Kind) (ID, error) {
	return api.PathID[ID](kind, chi.URLParam(v.r, "id"))
}

func (v *visit) refuse(err error) {
	if v.problem = api.Refusal(v.ctx, err); v.problem.RetryAfter > 0 {
		v.w.Header().Set("Retry-After", strconv.Itoa(api.Seconds(v.problem.RetryAfter)))
	}
}

// done ends a form that worked, on a page of ours that then shows one of the notices.
func (v *visit) done(path, notice string) error {
	if notice != "" {
		path += "?done=" + notice
	}
	http.Redirect(v.w, v.r, v.prefix+path, http.StatusSeeOther)
	return nil
}

// list is a page of a list, with the address of the next.
type list[T any] struct {
	Items []T
	Next  string
}

func fetch[T any](v *visit, name string, query func(core.Paging) (core.Page[T], error)) (list[T], error) {
	paging := api.Paging{Cursor: v.r.URL.Query().Get("cursor")}
	items, cursor, err := api.Fetch(paging, name, query, func(item T) T { return item })
	if cursor == nil {
		return list[T]{Items: items}, err
	}
	next := v.r.URL.Query()
	next.Set("cursor", *cursor)
	next.Del("done")
	return list[T]{items, "?" + next.Encode()}, err
}
