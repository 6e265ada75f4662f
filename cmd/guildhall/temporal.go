package main

import (
	"context"
	"log/slog"

	"guildhall/cmd/guildhall/app"
)

type temporalCommand struct {
	app.TemporalConfig `embed:""`
}

func (c *temporalCommand) Run(ctx context.Context, log *slog.Logger) error {
	start := func() (*app.App, error) { return app.StartTemporal(ctx, c.TemporalConfig, log) }
	return runUntilStopped(ctx, false, start)
}

type uiCommand struct {
	app.UIConfig `embed:""`
}

func (c *uiCommand) Run(ctx context.Context, log *slog.Logger) error {
	start := func() (*app.App, error) { return app.StartUI(ctx, c.UIConfig, log) }
	return runUntilStopped(ctx, false, start)
}
