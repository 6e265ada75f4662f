package a2aworker

import (
	"errors"
	"net"
	"net/http"
	"time"

	"guildhall/internal/platform/internet"
)

var errPrivate = errors.New("it leads to a private address that is not the agent's own")

// publicOnly keeps an agent from having the worker read its own network, and deliver what it finds.
// It checks the address that is dialled, so no name can lead around it, and for that it uses no proxy.
func publicOnly() http.RoundTripper {
	dialer := &net.Dialer{Timeout: 30 * time.Second, Control: internet.RefusePrivate}
	direct := http.DefaultTransport.(*http.Transport).Clone()
	direct.Proxy, direct.DialContext = nil, dialer.DialContext
	return direct
}
