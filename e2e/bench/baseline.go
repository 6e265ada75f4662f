package main

import (
	"context"
	"fmt"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5"
	"go.temporal.io/sdk/client"
	sdklog "go.temporal.io/sdk/log"
	"go.temporal.io/sdk/worker"
	"go.temporal.io/sdk/workflow"
)

const baselineTables = `
	CREATE TABLE bare_rows AS SELECT id, 0 AS version FROM generate_series(0, 7) id;
	CREATE TABLE bare_log (id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, row_id integer, at timestamptz)`

// bareTransaction is a lock, an update and two inserts, straight to the server's own Postgres.
func (h *hall) bareTransaction(ctx context.Context, row int) error {
	const (
		lock   = `SELECT FROM bare_rows WHERE id = $1 FOR UPDATE`
		update = `UPDATE bare_rows SET version = version + 1 WHERE id = $1`
		insert = `INSERT INTO bare_log (row_id, at) VALUES ($1, now())`
	)
	return pgx.BeginFunc(ctx, h.db, func(tx pgx.Tx) error {
		for _, sql := range []string{lock, update, insert, insert} {
			if _, err := tx.Exec(ctx, sql, row); err != nil {
				return err
			}
		}
		return nil
	})
}

func (h *hall) bareTransactions(ctx context.Context, duration time.Duration) (samples, error) {
	return repeat(duration, func(int) error { return h.bareTransaction(ctx, 0) })
}

// signalBaseline is the cost of a signal that starts an empty workflow, until that has ended.
type signalBaseline struct {
	times     samples
	perSecond float64
}

func (b signalBaseline) String() string {
	return fmt.Sprintf("a signal: p95 %s, %.0f a second", milliseconds(b.times.p95()), b.perSecond)
}

func (h *hall) bareSignals(ctx context.Context, duration time.Duration) (bare signalBaseline, err error) {
	const name = "baseline"
	temporal, err := client.Dial(client.Options{
		HostPort:  h.Shown("Temporal"),
		Namespace: "guildhall",
		Logger:    sdklog.NewStructuredLogger(slog.New(slog.DiscardHandler)),
	})
	if err != nil {
		return bare, err
	}
	defer temporal.Close()
	runner := worker.New(temporal, name, worker.Options{LocalActivityWorkerOnly: true})
	awaitSignal := func(ctx workflow.Context) error {
		workflow.GetSignalChannel(ctx, name).Receive(ctx, nil)
		return nil
	}
	runner.RegisterWorkflowWithOptions(awaitSignal, workflow.RegisterOptions{Name: name})
	if err := runner.Start(); err != nil {
		return bare, err
	}
	defer runner.Stop()

	var count atomic.Int64
	signal := func(int) error {
		id, start := fmt.Sprint(name, count.Add(1)), client.StartWorkflowOptions{TaskQueue: name}
		run, err := temporal.SignalWithStartWorkflow(ctx, id, name, nil, start, name)
		if err != nil {
			return err
		}
		return run.Get(ctx, nil)
	}
	if bare.times, err = repeat(duration/2, signal); err != nil {
		return bare, err
	}
	bare.perSecond, err = load(pairs, 0, duration, func(_, i int) error { return signal(i) })
	if err != nil {
		return bare, err
	}
	return bare, h.settle(ctx)
}
