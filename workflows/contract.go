package workflows

import (
	"go.temporal.io/sdk/workflow"

	"guildhall/internal/market"
)

// Contract gives a provider time to deliver, and then the poster time to judge.
func Contract(ctx workflow.Context, input Input) (market.Report, error) {
	return follow(ctx, input, func(contract market.Report) wait {
		if contract.State == market.Delivered {
			return wait{awaits: "the poster's verdict", orElse: "result is auto-approved"}
		}
		return wait{awaits: "the provider's result", orElse: "claim lapses"}
	})
}
