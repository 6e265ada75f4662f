package oauth

import (
	"net/url"
	"regexp"
	"strings"
)

// Redirect is an address to which a browser is sent with the owner's answer.
type Redirect string

const longestRedirect = 500

// cursorRedirect is the one address allowed that is neither https nor loopback. Cursor registers it.
const cursorRedirect Redirect = "cursor://anysphere.cursor-mcp/oauth/callback"

var (
	loopback = regexp.MustCompile(`^(https?://(?:127\.0\.0\.1|\[::1\]|localhost))(?::\d{1,5})?([/?].*)?$`)
	// plainHTTPS has a host that a browser and a person read alike: ASCII, with no user before it.
	plainHTTPS = regexp.MustCompile(`^https://([\w.-]+|\[[\da-fA-F:]+\])(:\d{1,5})?([/?].*)?$`)
)

// usable leaves out fragments, and whatever a browser would have to repair.
func (r Redirect) usable() bool {
	odd := func(c rune) bool { return c <= ' ' || c > '~' || c == '#' || c == '\\' }
	if _, err := url.Parse(string(r)); err != nil || len(r) > longestRedirect || strings.ContainsFunc(string(r), odd) {
		return false
	}
	return r.Local() || plainHTTPS.MatchString(string(r))
}

// Local reports whether it leads to a program on the user's own computer. Any program there can claim it.
func (r Redirect) Local() bool { return r == cursorRedirect || loopback.MatchString(string(r)) }

// matches is equality, except that a loopback address takes any port: a program listens on whichever is free.
func (r Redirect) matches(other Redirect) bool {
	portless := func(r Redirect) string { return loopback.ReplaceAllString(string(r), "$1$2") }
	return portless(r) == portless(other)
}

// Host is what the owner is shown of it.
func (r Redirect) Host() string { return hostOf(string(r)) }

func hostOf(address string) string {
	parsed, err := url.Parse(address)
	if err != nil {
		return ""
	}
	return parsed.Host
}

// with adds parameters, and leaves the client's own query as it was written.
func (r Redirect) with(parameters url.Values) string {
	if strings.Contains(string(r), "?") {
		return string(r) + "&" + parameters.Encode()
	}
	return string(r) + "?" + parameters.Encode()
}
