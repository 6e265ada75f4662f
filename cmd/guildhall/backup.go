package main

import (
	"context"
	"fmt"
	"log/slog"
	"time"

	"guildhall/cmd/guildhall/app"
)

type backupCommand struct {
	File             string `arg:"" help:"The zip file to make. It will hold the keys, so keep it private."`
	app.Installation `embed:""`
}

func (c *backupCommand) Run(ctx context.Context, log *slog.Logger) error {
	err := app.Backup(ctx, c.Installation, c.File, log)
	if err == nil {
		fmt.Printf("Wrote %s. It holds the keys, so keep it private.\n", c.File)
	}
	return err
}

type restoreCommand struct {
	File             string `arg:"" help:"A file from guildhall backup."`
	app.Installation `embed:""`
}

func (c *restoreCommand) Run(ctx context.Context, log *slog.Logger) error {
	takenAt, err := app.Restore(ctx, c.Installation, c.File, log)
	if err == nil {
		fmt.Printf("Restored the market as of %s. Start it with guildhall serve and the same flags; "+
			"deadlines that have passed since then apply at once.\n", takenAt.Format(time.RFC3339))
	}
	return err
}
