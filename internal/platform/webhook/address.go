package webhook

import (
	"net/netip"
	"net/url"
	"strings"

	"guildhall/internal/platform/internet"
)

// Objection says why a URL can never be delivered to, or returns "". It resolves nothing:
// what a name points to is judged when connecting.
func (s *Sender) Objection(rawURL string) string {
	target, err := url.Parse(rawURL)
	switch {
	case err != nil || target.User != nil:
		return "must not hold a user name or password; check the signature instead"
	case s.allowPrivate:
		return ""
	case target.Scheme != "https":
		return "must be an https URL"
	}
	host := strings.TrimSuffix(strings.ToLower(target.Hostname()), ".")
	address, notLiteral := netip.ParseAddr(host)
	local := host == "localhost" || strings.HasSuffix(host, ".localhost")
	if local || notLiteral == nil && !internet.IsPublic(address) {
		return "must be a public address, not a private, loopback or link-local one"
	}
	return ""
}
