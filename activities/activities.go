// Package activities is what workflows call to act on the market.
package activities

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"time"

	"go.temporal.io/sdk/activity"
	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/worker"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
	"guildhall/internal/service"
	"guildhall/workflows"
)

type activities struct {
	services *service.Services
	log      *slog.Logger
}

// Register adds the activities to a worker, under the names that histories record.
func Register(registry worker.ActivityRegistry, services *service.Services, log *slog.Logger) {
	a := activities{services: services, log: log}
	named := func(name string) activity.RegisterOptions { return activity.RegisterOptions{Name: name} }
	registry.RegisterActivityWithOptions(a.applyDeadline, named(workflows.ApplyDeadlineActivity))
	registry.RegisterActivityWithOptions(a.sendWebhook, named(workflows.SendWebhookActivity))
	registry.RegisterActivityWithOptions(a.scanChain, named(workflows.ScanChainActivity))
}

func (a activities) applyDeadline(
	ctx context.Context, input workflows.DeadlineInput,
) (report market.Report, err error) {
	switch input.Subject.Kind {
	case core.KindWorker:
		report, err = a.services.Workers.ApplyDeadline(ctx, input.Subject)
	case core.KindPlan:
		report, err = a.services.Plans.ApplyDeadline(ctx, input.Subject, input.KnownVersion)
	case core.KindSchedule:
		report, err = a.services.Schedules.ApplyDeadline(ctx, input.Subject, input.KnownVersion)
	case core.KindRoom:
		report, err = a.services.Rooms.ApplyDeadline(ctx, input.Subject)
	default:
		report, err = a.services.Jobs.ApplyDeadline(ctx, input.Subject, input.KnownVersion)
	}
	return report, a.conceal(ctx, input.Subject.String(), err)
}

func (a activities) sendWebhook(ctx context.Context, subject core.Ref) (workflows.WebhookOutcome, error) {
	delivery, err := a.services.Webhooks.Attempt(ctx, core.WebhookDeliveryID(subject.ID))
	outcome := workflows.WebhookOutcome{
		State: delivery.State, Attempts: delivery.Attempts, RetryAt: delivery.NextAttemptAt,
	}
	return outcome, a.conceal(ctx, subject.String(), err)
}

func (a activities) scanChain(ctx context.Context) (time.Duration, error) {
	defer beat(ctx)()
	pause, err := a.services.Payments.Scan(ctx)
	return pause, a.conceal(ctx, workflows.ScanID, err)
}

// BeatInterval is the time between an activity's heartbeats. One that ends sooner costs Temporal none.
const BeatInterval = workflows.ScanSilence / 5

// beat tells Temporal that the activity is alive, until the returned function is called.
func beat(ctx context.Context) (stop func()) {
	beating, cancel := context.WithCancel(ctx)
	var running sync.WaitGroup
	running.Go(func() {
		for {
			select {
			case <-beating.Done():
				return
			case <-time.After(BeatInterval):
				activity.RecordHeartbeat(ctx)
			}
		}
	})
	return func() {
		cancel()
		running.Wait()
	}
}

// conceal logs a failure and keeps its text, which may quote an address or a row, out of the history.
func (a activities) conceal(ctx context.Context, subject string, err error) error {
	if err == nil {
		return nil
	}
	if errors.Is(ctx.Err(), context.Canceled) {
		benign := temporal.ApplicationErrorOptions{Category: temporal.ApplicationErrorCategoryBenign}
		return temporal.NewApplicationErrorWithOptions("the worker stopped", "Interrupted", benign)
	}
	a.log.WarnContext(ctx, "an activity failed and will be retried", "subject", subject, "error", err)
	return temporal.NewApplicationError("the database call failed; the worker's log has the cause", "DatabaseError")
}
