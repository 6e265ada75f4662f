package temporal

import (
	"context"
	"net"
	"time"

	uiserver "github.com/temporalio/ui-server/v2/server"
	uiconfig "github.com/temporalio/ui-server/v2/server/config"
	"github.com/temporalio/ui-server/v2/server/server_options"
)

// StartUI serves the Temporal UI, which has no login, and returns the function that stops it.
func StartUI(ctx context.Context, listen *net.TCPAddr, temporalAddress, namespace string) (stop func(), err error) {
	host := listen.IP.String()
	if listen.IP.To4() == nil {
		host = "[" + host + "]"
	}
	ui := uiserver.NewServer(server_options.WithConfigProvider(&uiconfig.Config{
		Host: host, Port: listen.Port, TemporalGRPCAddress: temporalAddress, DefaultNamespace: namespace,
		EnableUI: true, HideLogs: true, DisableNewsFetch: true, CORS: uiconfig.CORS{CookieInsecure: true},
		// Batch actions need the system worker, which the embedded server leaves out.
		BatchActionsDisabled: true,
	}))
	go func() { _ = ui.Start() }() // it returns nil or ends the process
	for {
		conn, err := new(net.Dialer).DialContext(ctx, "tcp", Dialable(listen))
		if err == nil {
			return ui.Stop, conn.Close()
		}
		select {
		case <-ctx.Done():
			return nil, err
		case <-time.After(10 * time.Millisecond):
		}
	}
}
