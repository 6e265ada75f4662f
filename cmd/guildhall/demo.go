package main

import (
	"context"
	"log/slog"
	"os"

	"guildhall/cmd/guildhall/app"
	"guildhall/cmd/guildhall/demo"
)

type demoCommand struct{}

func (demoCommand) Run(ctx context.Context, log *slog.Logger) error {
	// Parsed without the environment, whose variables may point at a real installation.
	const anyPort = "127.0.0.1:0"
	var config app.Config
	flags := []string{
		"--confirmations", "1",
		"--listen", anyPort,
		"--temporal-listen", anyPort,
		"--ui-listen", anyPort,
		"--minute", demo.Minute.String(),
	}
	if _, err := newParser(&config).Parse(flags); err != nil {
		return err
	}
	config.Log, config.Sandbox = log, true
	running, err := app.Start(ctx, config)
	if err != nil {
		return err
	}
	defer running.Stop()
	return demo.Run(ctx, demo.Stage{
		URL:      running.URL,
		AdminKey: running.AdminKey,
		MailDir:  running.MailDir,
		Chain:    running.Sandbox,
		Out:      os.Stdout,
	})
}

type demoWorker struct{}

func (demoWorker) Run(ctx context.Context) error { return demo.StuckWorker(ctx, os.Stdin) }
