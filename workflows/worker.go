package workflows

import (
	"go.temporal.io/sdk/workflow"

	"guildhall/internal/domain/market"
)

// WorkerLease keeps the one timer of a worker, however many tasks it has. Heartbeats do not reach it:
// when the timer fires it asks the database, and waits again if the lease was renewed.
func WorkerLease(ctx workflow.Context, input Input) (market.Report, error) {
	return follow(ctx, input, func(market.Report) wait {
		return wait{awaits: "the worker to stop", orElse: "lease is checked"}
	})
}
