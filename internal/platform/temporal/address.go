package temporal

import (
	"context"
	"net"
	"strconv"
)

// FreeAddress picks an unused port on loopback.
func FreeAddress() (*net.TCPAddr, error) {
	listener, err := new(net.ListenConfig).Listen(context.Background(), "tcp", loopback+":0")
	if err != nil {
		return nil, err
	}
	defer func() { _ = listener.Close() }()
	return net.ResolveTCPAddr("tcp", listener.Addr().String())
}

// Dialable returns the address at which this machine reaches one of its own listeners.
func Dialable(address *net.TCPAddr) string {
	if address.IP == nil || address.IP.IsUnspecified() {
		return net.JoinHostPort(loopback, strconv.Itoa(address.Port))
	}
	return address.String()
}
