// Bench measures a Guildhall that runs as another process, with fsync on and Temporal running.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"time"

	"github.com/alecthomas/kong"
)

type options struct {
	Parts   []string      `arg:"" optional:"" enum:"latency,sockets" default:"latency,sockets" help:"What to measure: ${enum}."`
	Program string        `default:"bin/guildhall" help:"The program to measure."`
	Tasks   int           `default:"100000" help:"Tasks to store first."`
	Each    time.Duration `default:"5s" help:"How long each measurement lasts."`
}

var parts = map[string]func(context.Context, options, *report) error{"latency": measureLatency, "sockets": measureSockets}

func main() {
	var opts options
	kong.Parse(&opts, kong.Name("bench"))
	if err := run(opts); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(opts options) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	results := &report{}
	for _, part := range opts.Parts {
		if err := parts[part](ctx, opts, results); err != nil {
			return fmt.Errorf("%s: %w", part, err)
		}
	}
	fmt.Printf("\n%d cores, %s/%s\n\n%s", runtime.NumCPU(), runtime.GOOS, runtime.GOARCH, results)
	return nil
}
