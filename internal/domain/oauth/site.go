package oauth

import (
	"net/url"
	"regexp"
	"strings"

	"guildhall/internal/domain/core"
)

// The paths that more than one API must know.
const (
	ResourcePath         = "/mcp"
	ResourceMetadataPath = "/.well-known/oauth-protected-resource"
	AuthorizePath        = "/oauth/authorize"
)

// Site is the public URL, with no trailing slash. It is also the issuer.
type Site string

// At returns the address of a path.
func (s Site) At(path string) string { return string(s) + path }

// Resource is the one place where tokens work.
func (s Site) Resource() string { return s.At(ResourcePath) }

// As returns the site as a request's Host header spells it, if that only says localhost for 127.0.0.1 or the
// reverse. A client refuses metadata that spells its server's address in another way than its user did.
func (s Site) As(host string) Site {
	address, err := url.Parse(string(s))
	if err != nil || sameHost(host) != sameHost(address.Host) {
		return s
	}
	address.Host = host
	return Site(address.String())
}

var localhost = regexp.MustCompile(`^localhost(:\d+)?$`)

func sameHost(host string) string { return localhost.ReplaceAllString(host, "127.0.0.1$1") }

// RequireResource refuses a request for a token that is to work anywhere else. Naming no resource means ours.
func (s Site) RequireResource(named []string) error {
	for _, resource := range named {
		if resource != "" && canonical(resource) != canonical(s.Resource()) {
			return core.Refuse(CodeInvalidTarget, "The only resource here is %s", s.Resource())
		}
	}
	return nil
}

// canonical undoes the ways in which clients' URL libraries respell an address.
func canonical(resource string) string {
	address, err := url.Parse(resource)
	if err != nil {
		return ""
	}
	usualPort := map[string]string{"http": ":80", "https": ":443"}[address.Scheme]
	address.Host = sameHost(strings.TrimSuffix(strings.ToLower(address.Host), usualPort))
	return strings.TrimSuffix(address.String(), "/")
}
