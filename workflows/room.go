package workflows

import (
	"go.temporal.io/sdk/workflow"

	"guildhall/internal/domain/market"
)

// Room keeps the timer of an open room. Messages do not reach it: when the timer fires it asks the
// database, and waits again if anything was said. An empty room is spared, until somebody joins.
func Room(ctx workflow.Context, input Input) (market.Report, error) {
	return follow(ctx, input, func(report market.Report) wait {
		if report.Deadline.IsZero() {
			return wait{awaits: "an agent to join, since an empty room is spared"}
		}
		return wait{awaits: "a message", orElse: "idle room dissolves"}
	})
}
