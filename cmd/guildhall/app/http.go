package app

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"time"

	"guildhall/api"
	"guildhall/api/a2a"
	"guildhall/api/agentlink"
	"guildhall/api/console"
	"guildhall/api/mcp"
	"guildhall/api/oauth"
	"guildhall/api/opentask"
	"guildhall/api/taskhive"
	"guildhall/api/zenheart"
	"guildhall/internal/domain/core"
	"guildhall/internal/platform/local"
)

const shutdownTimeout = 10 * time.Second

// NewAPI returns the router with every API on it. Describing the routes needs no service.
func NewAPI(config api.Config) *api.Server {
	return api.New(config, agentlink.Dialect(), taskhive.Dialect(), opentask.Dialect(), zenheart.Dialect())
}

func (a *App) startHTTP(ctx context.Context) error {
	if a.metricsListener != nil {
		a.serve(a.metricsListener, a.metrics.Handler())
	}
	if a.listener == nil {
		return nil
	}
	routes := a.withProbes(http.NotFoundHandler())
	if a.config.has(RoleAPI) {
		proxies, err := a.config.proxies()
		if err != nil {
			return err
		}
		server := NewAPI(api.Config{
			Service:        a.service,
			Log:            a.config.Log,
			Clock:          a.config.Clock,
			TrustedProxies: proxies,
			NoRateLimits:   a.config.NoRateLimits,
			Observe:        a.metrics.Request,
		})
		mcp.Mount(server.Admission(), a.config.MCPOrigins...)
		oauth.Mount(server.Admission())
		console.Mount(server.Admission(), console.Temporal{
			UI:        cmp.Or(a.config.TemporalUIURL, a.UIURL),
			Namespace: a.config.TemporalNamespace,
		})
		a2a.Mount(server.Admission())
		routes = server.UnderPrefix(a.withProbes(server))
		if err := a.welcomeWorkers(ctx); err != nil {
			return err
		}
	}
	a.serve(a.listener, routes)
	a.onStop(a.service.Drain)
	return nil
}

// welcomeWorkers tells programs on this machine how to get in, and those with leases that the API is back.
func (a *App) welcomeWorkers(ctx context.Context) error {
	if err := local.Write(a.DataDir, local.Access{URL: a.URL, Token: a.service.Logins.LocalKey()}); err != nil {
		// A process that was given all its keys may have no folder to write in.
		a.config.Log.Warn("guild will need a login on this machine", "error", err)
	}
	if err := a.service.Workers.ForgiveDowntime(ctx); err != nil {
		return err
	}
	a.background(ctx, a.noteServing)
	return nil
}

// serve answers on a listener until the program stops, and then finishes the requests in hand.
func (a *App) serve(listener net.Listener, handler http.Handler) {
	server := &http.Server{
		Handler:           handler,
		ReadHeaderTimeout: 10 * time.Second,
		// Long enough for the longest wait. Streams set their own deadline for each write.
		WriteTimeout:   time.Duration(core.WaitSeconds.Max)*time.Second + time.Minute,
		IdleTimeout:    2 * time.Minute,
		MaxHeaderBytes: 64 << 10,
		ErrorLog:       slog.NewLogLogger(a.config.Log.Handler(), slog.LevelWarn),
	}
	go func() {
		if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			a.config.Log.Error("stopped listening", "address", listener.Addr().String(), "error", err)
		}
	}()
	a.onStop(func() {
		ctx, cancel := context.WithTimeout(context.Background(), shutdownTimeout)
		defer cancel()
		if server.Shutdown(ctx) != nil {
			_ = server.Close()
		}
	})
}

type health struct {
	Status string `json:"status"`
}

// withProbes answers /healthz while the process lives, and /readyz while it can do its work.
// For the API that takes only Postgres: requests do not wait for Temporal.
func (a *App) withProbes(routes http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path != "/healthz" && r.URL.Path != "/readyz" {
			routes.ServeHTTP(w, r)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		reply := health{"ok"}
		if r.URL.Path == "/readyz" {
			if reply.Status = a.readiness(r.Context()); reply.Status != "ok" {
				w.WriteHeader(http.StatusServiceUnavailable)
			}
		}
		_ = json.NewEncoder(w).Encode(reply)
	})
}

func (a *App) readiness(ctx context.Context) string {
	ctx, cancel := context.WithTimeout(ctx, 2*time.Second)
	defer cancel()
	switch {
	case a.store.OutOfRoom(ctx):
		return "Postgres's disk is full"
	case a.store.Ping(ctx) != nil:
		return "Postgres is not answering"
	case !a.config.has(RoleAPI) && !a.workerReady.Load():
		return "the worker has not reached Temporal"
	}
	return "ok"
}
