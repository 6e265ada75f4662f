package console

import (
	"bytes"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"

	"guildhall/api"
	"guildhall/internal/domain/market"
)

// frame is what every page knows.
type frame struct {
	Title, Path, URL string
	Owner, Operator  bool
	CSRF             string
	Notice, Problem  string
	// SignIn is the consent page that logging in or signing up leads back to, if there is one.
	SignIn string
	// Input is what was asked for or typed, for filling a form in again.
	Input    url.Values
	Now      time.Time
	temporal Temporal
}

// Workflow returns the address of a workflow in the Temporal UI, or "" if there is no UI.
func (f frame) Workflow(id fmt.Stringer) string {
	if f.temporal.UI == "" {
		return ""
	}
	return f.Workflows() + "/" + id.String()
}

// Workflows is Workflow for the list of them all.
func (f frame) Workflows() string {
	if f.temporal.UI == "" {
		return ""
	}
	return strings.TrimRight(f.temporal.UI, "/") + "/namespaces/" + url.PathEscape(f.temporal.Namespace) + "/workflows"
}

// Area is what stands before the path of a page that the operator has a copy of.
func (f frame) Area() string {
	if f.Operator {
		return "/operator"
	}
	return ""
}

// Typed returns a field of the form about one thing, on a page that has a form for each of several.
func (f frame) Typed(about fmt.Stringer, field string) string {
	if f.Input.Get("about") != about.String() {
		return ""
	}
	return f.Input.Get(field)
}

// Card pairs the frame with one task, for a template that shows one of many.
func (f frame) Card(view market.View) page[market.View] { return page[market.View]{f, view} }

type page[T any] struct {
	frame
	Data T
}

func show[T any](v *visit, name, title string, data T) error {
	status, shown := http.StatusOK, frame{
		Title:    title,
		Path:     v.r.URL.Path,
		URL:      v.service.PublicURL(),
		Owner:    v.caller.IsOwner(),
		Operator: v.caller.IsAdmin(),
		CSRF:     v.formToken(),
		Notice:   notices[v.field("done")],
		SignIn:   v.signIn(),
		Input:    v.input,
		Now:      v.service.Now(),
		temporal: v.temporal,
	}
	if v.problem != nil {
		status, shown.Problem, shown.Notice = api.Status(v.problem), explain(v.problem), ""
	}
	var html bytes.Buffer
	if err := v.pages()[name].Execute(&html, page[T]{shown, data}); err != nil {
		return err
	}
	v.w.Header().Set("Content-Type", "text/html; charset=utf-8")
	v.w.WriteHeader(status)
	_, _ = html.WriteTo(v.w) // the visitor has gone
	return nil
}

// plain is a page that needs no data.
func plain(name, title string) handler {
	return func(v *visit) error { return show(v, name, title, struct{}{}) }
}
