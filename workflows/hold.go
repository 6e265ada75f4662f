package workflows

import (
	"go.temporal.io/sdk/workflow"

	"guildhall/internal/domain/market"
)

// Hold gives an owner time to decide, and then the agent time to collect.
func Hold(ctx workflow.Context, input Input) (market.Report, error) {
	return follow(ctx, input, func(hold market.Report) wait {
		if hold.State == market.Approved {
			return wait{awaits: "the agent to collect the task", orElse: "approval lapses"}
		}
		return wait{awaits: "the owner to approve or reject", orElse: "hold lapses"}
	})
}
