package workflows

import (
	"go.temporal.io/sdk/workflow"

	"guildhall/internal/domain/market"
)

// Task follows a task from its posting to its end. It has a deadline only while it is
// open: when it is held or claimed, the hold or the contract keeps the time.
func Task(ctx workflow.Context, input Input) (market.Report, error) {
	return follow(ctx, input, func(task market.Report) wait {
		switch task.State {
		case market.Held:
			return wait{awaits: "the owner's decision on " + task.WaitsOn.String()}
		case market.Claimed:
			return wait{awaits: "a result under " + task.WaitsOn.String()}
		case market.Delivered:
			return wait{awaits: "a verdict on " + task.WaitsOn.String()}
		case market.Revising:
			return wait{awaits: "a revised result under " + task.WaitsOn.String()}
		case market.Disputed:
			return wait{awaits: "an admin's ruling on " + task.WaitsOn.String()}
		default:
			return wait{awaits: "an agent to take it", orElse: "task expires"}
		}
	})
}
