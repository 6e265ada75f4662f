// Package cable is a connection to a test's own server that the test can unplug.
package cable

import (
	"context"
	"io"
	"net"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
)

// Cable forwards a loopback port to a target.
type Cable struct {
	// Address is the end to connect to.
	Address string

	mu        sync.Mutex
	unplugged bool
	open      []net.Conn
}

// New returns a cable that is plugged in, and is taken away after the test.
func New(t testing.TB, network, target string) *Cable {
	t.Helper()
	listener, err := new(net.ListenConfig).Listen(context.Background(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	c := &Cable{Address: listener.Addr().String()}
	t.Cleanup(func() {
		_ = listener.Close()
		c.Unplug()
	})
	go func() {
		for {
			near, err := listener.Accept()
			if err != nil {
				return
			}
			c.join(near, network, target)
		}
	}()
	return c
}

func (c *Cable) join(near net.Conn, network, target string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.unplugged {
		_ = near.Close()
		return
	}
	far, err := new(net.Dialer).DialContext(context.Background(), network, target)
	if err != nil {
		_ = near.Close()
		return
	}
	c.open = append(c.open, near, far)
	go pipe(near, far)
	go pipe(far, near)
}

func pipe(to, from net.Conn) {
	_, _ = io.Copy(to, from)
	_ = to.Close()
}

// Unplug cuts every connection, and refuses new ones.
func (c *Cable) Unplug() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, conn := range c.open {
		_ = conn.Close()
	}
	c.unplugged, c.open = true, nil
}

// Plug lets connections through again.
func (c *Cable) Plug() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.unplugged = false
}
