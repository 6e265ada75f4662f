package app

import (
	"context"
	"errors"
	"log/slog"
)

// TemporalConfig is the flags of `guildhall temporal`.
type TemporalConfig struct {
	DatabaseURL    string `required:"" placeholder:"URL" help:"The Postgres to store workflows in, in schemas of their own."`
	TemporalListen string `default:"127.0.0.1:7233" help:"Address for workers. It has no login."`
	UIFlags
}

// UIConfig is the flags of `guildhall temporal-ui`.
type UIConfig struct {
	TemporalAddress string `default:"127.0.0.1:7233" placeholder:"HOST:PORT" help:"The Temporal to show, over a plain connection."`
	UIFlags
}

// UIFlags are those that the two commands share.
type UIFlags struct {
	UIListen          string `name:"ui-listen" default:"127.0.0.1:8233" help:"Address of the UI, which has no login. Empty turns it off."`
	TemporalNamespace string `default:"guildhall" help:"The namespace that the UI opens on."`
}

func (f UIFlags) app(log *slog.Logger) *App {
	return &App{config: Config{UIListen: f.UIListen, TemporalNamespace: f.TemporalNamespace, Log: log}}
}

// StartTemporal runs the embedded Temporal with no market.
func StartTemporal(ctx context.Context, config TemporalConfig, log *slog.Logger) (*App, error) {
	a := config.app(log)
	a.config.DatabaseURL, a.config.TemporalListen = config.DatabaseURL, config.TemporalListen
	return a.start(ctx, a.claimPorts, a.startEmbeddedTemporal)
}

// StartUI runs only the Temporal UI.
func StartUI(ctx context.Context, config UIConfig, log *slog.Logger) (*App, error) {
	if config.UIListen == "" || !isHostPort(config.TemporalAddress) {
		return nil, errors.New("--ui-listen and --temporal-address must each be a host and a port, " +
			"such as 127.0.0.1:8233")
	}
	a := config.app(log)
	a.TemporalAddress = config.TemporalAddress
	return a.start(ctx, a.findUIPort, a.startUI)
}
