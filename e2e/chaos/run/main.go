// Chaos kills Guildhall's processes under load, and checks that no promise was broken.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/alecthomas/kong"

	"guildhall/e2e/chaos"
)

func main() {
	config := chaos.Config{Progress: os.Stderr}
	kong.Parse(&config, kong.Name("chaos"))
	if err := run(config); err != nil {
		fmt.Fprintln(os.Stderr, "chaos:", err)
		os.Exit(1)
	}
}

func run(config chaos.Config) (err error) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	if config.Tasks < 1 || config.Faults < 0 {
		return errors.New("--tasks must be at least 1, and --faults at least 0")
	}
	if config.Dir, err = os.MkdirTemp("", "guildhall-chaos-"); err != nil {
		return err
	}
	if err := check(ctx, config); err != nil {
		return fmt.Errorf("%w\nThe logs and the database are kept in %s", err, config.Dir)
	}
	return os.RemoveAll(config.Dir)
}

func check(ctx context.Context, config chaos.Config) error {
	run, err := chaos.Start(ctx, config)
	if err != nil {
		return err
	}
	defer run.Close()
	problems, err := run.Check(ctx)
	if err != nil {
		return err
	}
	summary, err := run.Summary(ctx)
	fmt.Printf("\nSeed %d, %d tasks, %d faults.\n%s\n", config.Seed, config.Tasks, config.Faults, summary)
	if len(problems) > 0 {
		return fmt.Errorf("%d problems:\n%s", len(problems), strings.Join(problems, "\n"))
	}
	fmt.Println("No problems.")
	return err
}
