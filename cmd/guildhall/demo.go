package main

import (
	"context"
	"log/slog"
	"os"

	"guildhall/internal/app"
	"guildhall/internal/demo"
)

type demoCommand struct{}

func (demoCommand) Run(ctx context.Context, log *slog.Logger) error {
	dir, err := os.MkdirTemp("", "guildhall-demo-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()

	// Parsed without the environment, whose variables may point at a real installation.
	const anyPort = "127.0.0.1:0"
	var config app.Config
	if _, err := newParser(&config).Parse([]string{
		"--data", dir, "--listen", anyPort, "--temporal-listen", anyPort, "--ui-listen", anyPort, "--minute", demo.Minute.String(),
	}); err != nil {
		return err
	}
	config.Log = log
	running, err := app.Start(ctx, config)
	if err != nil {
		return err
	}
	defer running.Stop()
	return demo.Run(ctx, demo.Stage{URL: running.URL, AdminKey: running.AdminKey, MailDir: running.MailDir, Out: os.Stdout})
}
