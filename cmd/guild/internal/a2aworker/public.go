package a2aworker

import (
	"errors"
	"net"
	"net/http"
	"net/netip"
	"slices"
	"syscall"
	"time"
)

var errPrivate = errors.New("it leads to a private address that is not the agent's own")

// publicOnly keeps an agent from having the worker read its own network, and deliver what it finds.
// It checks the address that is dialled, so no name can lead around it, and for that it uses no proxy.
func publicOnly() http.RoundTripper {
	dialer := &net.Dialer{Timeout: 30 * time.Second, Control: func(_, address string, _ syscall.RawConn) error {
		if dialled, err := netip.ParseAddrPort(address); err != nil || !isPublic(dialled.Addr()) {
			return errPrivate
		}
		return nil
	}}
	direct := http.DefaultTransport.(*http.Transport).Clone()
	direct.Proxy, direct.DialContext = nil, dialer.DialContext
	return direct
}

// innerNetworks are private in practice, or can wrap an IPv4 address that is.
var innerNetworks = []netip.Prefix{
	netip.MustParsePrefix("0.0.0.0/8"),
	netip.MustParsePrefix("100.64.0.0/10"),
	netip.MustParsePrefix("192.0.0.0/24"),
	netip.MustParsePrefix("198.18.0.0/15"),
	netip.MustParsePrefix("240.0.0.0/4"),
	netip.MustParsePrefix("::/3"),
	netip.MustParsePrefix("2001::/32"),
	netip.MustParsePrefix("2002::/16"),
	netip.MustParsePrefix("fec0::/10"),
}

func isPublic(address netip.Addr) bool {
	address = address.Unmap().WithZone("")
	return address.IsGlobalUnicast() && !address.IsPrivate() &&
		!slices.ContainsFunc(innerNetworks, func(network netip.Prefix) bool { return network.Contains(address) })
}
