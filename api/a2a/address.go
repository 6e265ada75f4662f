package a2a

import (
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/go-chi/chi/v5"

	"guildhall/api/body"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/profile"
)

// route is the pattern of an endpoint. Two of them settle a task's terms, for clients that send only text.
type route string

const (
	generalRoute route = "/a2a"
	marketRoute  route = "/a2a/market/{capability}"
	teamRoute    route = "/a2a/team/{capability}"
)

// address is one endpoint.
type address struct {
	route      route
	capability string
}

func (a address) path() string {
	return strings.Replace(string(a.route), "{capability}", url.PathEscape(a.capability), 1)
}

func (t route) addressOf(r *http.Request) (address, error) {
	for name, values := range r.URL.Query() {
		if slices.ContainsFunc(values, func(value string) bool { return body.ParameterNarrows(name, value) }) {
			return address{}, core.BadParameter(name, "would narrow who can see a task, which a query cannot do; "+
				"use "+string(teamRoute))
		}
	}
	if t == generalRoute {
		return address{route: t}, nil
	}
	capability := chi.URLParam(r, "capability")
	// The router matches the path as it was written only where that has an unusual escape, such as a slash's.
	if plain, err := url.PathUnescape(capability); err == nil && r.URL.RawPath != "" {
		capability = plain
	}
	var check core.Check
	capability = profile.CheckCapability(&check, "capability", capability)
	return address{t, capability}, check.Err()
}
