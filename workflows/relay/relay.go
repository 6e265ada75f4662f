// Package relay keeps workflows in step with the database. The relay sends what the outbox
// holds, and the reconciler refills the outbox for workflows that were lost. Any number of
// processes may run both.
package relay

import (
	"context"
	"errors"
	"log/slog"
	"sync/atomic"
	"time"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/api/serviceerror"
	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/temporal"
	"golang.org/x/sync/errgroup"

	"guildhall/internal/domain/market"
	"guildhall/internal/platform/wake"
	"guildhall/store"
	"guildhall/workflows"
)

const (
	// A batch is given up before its lease ends, so two relays never send one row at once.
	batchTimeout = 5 * time.Second
	leaseTime    = 8 * time.Second
	// idleInterval is how often the relay looks without being woken: for lingering rows,
	// lapsed leases and lost wake-ups.
	idleInterval = 500 * time.Millisecond
	retryDelay   = time.Second
)

// Relay holds what the relay and the reconciler need.
type Relay struct {
	Store    *store.Store
	Hub      *wake.Hub
	Temporal client.Client
	// SharesCores is set when Temporal runs in this process.
	SharesCores bool
	Clock       func() time.Time
	Log         *slog.Logger
}

// Run sends the outbox to Temporal until the context ends.
func (r *Relay) Run(ctx context.Context) {
	commits := r.Hub.Watch(wake.Outbox)
	defer commits.Stop()
	var load loadGauge
	failing := false
	for ctx.Err() == nil {
		pace := r.nextPace(ctx, &load)
		leased, err := r.sendBatch(ctx, pace)
		switch {
		case err != nil:
			if !failing && ctx.Err() == nil {
				r.Log.Warn("the relay cannot reach workflows; timers will catch up once it can", "error", err)
			}
			wake.Sleep(ctx, retryDelay)
		case leased == pace.batch:
		case pace.linger > 0:
			wake.Sleep(ctx, idleInterval)
		default:
			select {
			case <-commits.C:
			case <-time.After(idleInterval):
			case <-ctx.Done():
			}
		}
		failing = err != nil
	}
}

// sendBatch fails only if nothing could be sent, so one bad row does not slow the rest.
func (r *Relay) sendBatch(ctx context.Context, pace pace) (int, error) {
	rows, err := r.Store.LeaseOutbox(ctx, store.Lease{
		Limit: pace.batch, For: leaseTime, Linger: pace.linger, Urgent: r.Clock().Add(urgency),
	})
	if err != nil {
		return 0, err
	}
	sendCtx, cancel := context.WithTimeout(ctx, batchTimeout)
	defer cancel()
	// The outcome is recorded even while stopping, or the rows would stay leased.
	recordCtx, cancel := context.WithTimeout(context.WithoutCancel(ctx), leaseTime)
	defer cancel()

	var sent atomic.Bool
	var senders errgroup.Group
	senders.SetLimit(pace.senders)
	for _, row := range rows {
		senders.Go(func() error {
			version, err := r.send(sendCtx, row)
			if err != nil {
				return errors.Join(err, r.Store.Postpone(recordCtx, row.Subject, retryDelay))
			}
			sent.Store(true)
			return r.Store.MarkSent(recordCtx, row.Subject, version)
		})
	}
	if err := senders.Wait(); !sent.Load() {
		return len(rows), err
	}
	return len(rows), nil
}

// send merges everything that the workflow has not heard into one message, and returns the version sent.
func (r *Relay) send(ctx context.Context, row store.OutboxRow) (int, error) {
	report, err := r.Store.Report(ctx, row.Subject, row.SentVersion)
	if err != nil {
		return 0, err
	}
	options := client.StartWorkflowOptions{TaskQueue: workflows.TaskQueue, StaticSummary: workflows.Summary(report)}
	if report.Task.ID != 0 {
		task := workflows.TaskAttribute.ValueSet(report.Task.String())
		options.TypedSearchAttributes = temporal.NewSearchAttributes(task)
	}
	if report.Final {
		// A workflow whose own timer ended it has closed already, and needs no second run.
		options.WorkflowIDReusePolicy = enums.WORKFLOW_ID_REUSE_POLICY_ALLOW_DUPLICATE_FAILED_ONLY
	}
	if row.SentVersion == 0 && !row.Recheck {
		if err := r.start(ctx, options, report); !alreadyStarted(err) {
			return report.Version, err
		}
	}
	_, err = r.Temporal.SignalWithStartWorkflow(ctx, row.Subject.String(),
		workflows.ChangedSignal, workflows.Change{Report: report, Recheck: row.Recheck},
		options, workflows.TypeNames[row.Subject.Kind], workflows.Input{Subject: row.Subject})
	if alreadyStarted(err) && report.Final {
		err = nil
	}
	return report.Version, err
}

// start gives a new workflow its first report as input. Unlike a signal, a start can hand the first
// workflow task straight back to this process's worker, which spares Temporal a queue and a write.
func (r *Relay) start(ctx context.Context, options client.StartWorkflowOptions, report market.Report) error {
	options.ID = report.Subject.String()
	options.EnableEagerStart = true
	options.WorkflowExecutionErrorWhenAlreadyStarted = true
	input := workflows.Input{Subject: report.Subject, Known: &report}
	_, err := r.Temporal.ExecuteWorkflow(ctx, options, workflows.TypeNames[report.Subject.Kind], input)
	return err
}

func alreadyStarted(err error) bool {
	_, started := errors.AsType[*serviceerror.WorkflowExecutionAlreadyStarted](err)
	return started
}
