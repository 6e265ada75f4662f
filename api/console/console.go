// Package console is the web pages for visitors, owners and operators. They are rendered on the
// server and work without scripts, which add only countdowns, copying and the live inbox.
package console

import (
	"html/template"
	"net/http"
	"strings"
	"sync"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/service"
)

// Temporal says where workflows can be looked at. UI is empty if that is not known.
type Temporal struct{ UI, Namespace string }

type console struct {
	admission api.Admission
	service   *service.Services
	temporal  Temporal
	origins   *http.CrossOriginProtection
	// prefix stands before every path that a browser is given. Everywhere else, paths are without it.
	prefix string
	pages  func() map[string]*template.Template
}

// Mount serves the pages.
func Mount(admission api.Admission, temporal Temporal) {
	c := &console{
		admission: admission,
		service:   admission.Service,
		temporal:  temporal,
		origins:   http.NewCrossOriginProtection(),
		prefix:    admission.PathPrefix(),
	}
	c.pages = sync.OnceValue(func() map[string]*template.Template { return parsePages(c.prefix) })
	// A proxy may rewrite the Host header. The URL has been checked already.
	_ = c.origins.AddTrustedOrigin(api.Origin(c.service.PublicURL()))
	c.mountStatic()
	c.mountPublic()
	c.mountAuth()
	c.mountAccount()
	c.mountConsent()
	c.mountInbox()
	c.mountOperator()
	c.mountPeople()
	c.mountCommunity()
	admission.NoPage(c.serve(anyone, noPage))
}

func noPage(*visit) error { return core.Refuse(api.CodeNoRoute, "There is no such page") }

// handler writes a page, or returns the error to show in its place.
type handler func(*visit) error

func (c *console) route(route string, who audience, handle handler) {
	c.admission.Handle(route, c.serve(who, handle))
	if path, read := strings.CutPrefix(route, "GET "); read && who == anyone {
		c.admission.Handle("HEAD "+path, c.serve(who, handle))
	}
}

// form handles a POST. If the market refuses it, its page is shown again, with the reason and with what was typed.
func form(submit, again handler) handler {
	return func(v *visit) error {
		err := submit(v)
		if err == nil {
			return nil
		}
		v.refuse(err)
		return again(v)
	}
}

// limited counts a form against a limit that the APIs share.
func limited(limit *api.Limit, submit handler) handler {
	return func(v *visit) error {
		if err := v.admission.Count(v.w, v.r, limit); err != nil {
			return err
		}
		return submit(v)
	}
}
